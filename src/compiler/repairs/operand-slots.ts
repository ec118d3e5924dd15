// Gives a slot to an object that is an operand of `==`, `!=` or `select`, if a call follows it.
//
// asc leaves such an object on WebAssembly's stack, where the collector cannot see it. The locals are
// added once all code is generated: asc evaluates constants from its own instructions, and gives the
// locals of a `@lazy` initializer to the wrong function.
import { apiOf } from "../ir/binaryen-api.js";
import { addLocals } from "../ir/functions.js";
import { forEachExpression } from "../ir/walk.js";
import type { ProgramContext } from "../program-context.js";

export class OperandSlots {
  private readonly operands = new Set<number>();
  /** What `changetype` returns may be no object, which the collector must not see. */
  private readonly casts = new Set<number>();

  /** Make this before any code is generated. */
  constructor(private readonly context: ProgramContext) {
    const { generator, hooks, toolchain, program } = context;
    const { as } = toolchain;
    if (!program.options.stackSize) return;
    for (const event of ["equal", "unequal"] as const) {
      hooks.on(event, (next, left, right, type, node) => {
        if (type.isManaged) this.note(left, right);
        return next(left, right, type, node);
      });
    }
    hooks.on("builtInCall", (next, builtIn, ...rest) => {
      const compiled = next(builtIn, ...rest);
      if (builtIn.name === "changetype") this.casts.add(compiled);
      if (builtIn.name !== "select" || !generator.currentType.isManaged) return compiled;
      if ((as.getExpressionId(compiled) as number) === as.ExpressionId.Select) {
        const [second, condition] = [as.getSelectElse(compiled), as.getSelectCondition(compiled)];
        this.note(as.getSelectThen(compiled), second, condition);
        this.note(second, condition);
      }
      return compiled;
    });
  }

  private note(operand: number, ...later: number[]): void {
    const { as } = this.context.toolchain;
    const { module } = this.context.generator;
    const effects = later.reduce((all, each) => all | as.getSideEffects(each, module.ref), 0);
    const id = as.getExpressionId(operand) as number;
    const isHeld = id === as.ExpressionId.LocalGet && !(effects & as.SideEffects.WritesLocal);
    const needsNone = isHeld || id === as.ExpressionId.Const || this.casts.has(operand);
    if (effects & as.SideEffects.Calls && !needsNone) this.operands.add(operand);
  }

  /** Call this once all code is generated. */
  add(): void {
    const { context, operands } = this;
    if (operands.size === 0) return;
    const { I32 } = context.toolchain.as.TypeRef;
    const added = new Map<number, number[]>();
    forEachExpression(context, (expression, func) => {
      if (!operands.has(expression)) return undefined;
      const types = added.get(func) ?? [];
      added.set(func, types);
      const local =
        apiOf(context.toolchain)._BinaryenFunctionGetNumLocals(func) + types.push(I32) - 1;
      return context.generator.module.local_tee(local, expression, true, I32);
    });
    for (const [func, types] of added) addLocals(context, func, types);
  }
}
