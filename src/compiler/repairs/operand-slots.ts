// Gives a slot to an object that is an operand of `==`, `!=` or `select`, if a call follows it.
//
// asc leaves such an object on WebAssembly's stack, where the collector cannot see it. The locals are
// added once all code is generated: asc evaluates constants from its own instructions, and gives the
// locals of a `@lazy` initializer to the wrong function.
import { apiOf } from "../ir/binaryen-api.js";
import { addLocals } from "../ir/functions.js";
import { forEachExpression } from "../ir/walk.js";
import type { ProgramContext } from "../program-context.js";

/** Call this before any code is generated. */
export function giveOperandsSlots(context: ProgramContext): void {
  const { generator, toolchain } = context;
  const { module, shadowStack } = generator;
  const { as } = toolchain;
  const operands = new Set<number>();
  /** What `changetype` returns may be no object, which the collector must not see. */
  const casts = new Set<number>();
  const note = (operand: number, ...later: number[]): void => {
    const effects = later.reduce((all, each) => all | as.getSideEffects(each, module.ref), 0);
    const id = as.getExpressionId(operand) as number;
    const isHeld = id === as.ExpressionId.LocalGet && !(effects & as.SideEffects.WritesLocal);
    if (effects & as.SideEffects.Calls && !isHeld && id !== as.ExpressionId.Const)
      if (!casts.has(operand)) operands.add(operand);
  };

  for (const method of ["makeEq", "makeNe"] as const) {
    const make = generator[method].bind(generator);
    generator[method] = (left, right, type, node) => {
      if (type.isManaged) note(left, right);
      return make(left, right, type, node);
    };
  }
  const compileBuiltIn = generator.compileCallExpressionBuiltin.bind(generator);
  generator.compileCallExpressionBuiltin = (builtIn, ...rest) => {
    const compiled = compileBuiltIn(builtIn, ...rest);
    if (builtIn.name === "changetype") casts.add(compiled);
    const isSelect = (as.getExpressionId(compiled) as number) === as.ExpressionId.Select;
    if (builtIn.name === "select" && isSelect && generator.currentType.isManaged) {
      const [second, condition] = [as.getSelectElse(compiled), as.getSelectCondition(compiled)];
      note(as.getSelectThen(compiled), second, condition);
      note(second, condition);
    }
    return compiled;
  };

  const walkModule = shadowStack.walkModule.bind(shadowStack);
  shadowStack.walkModule = () => {
    const added = new Map<number, number[]>();
    if (operands.size > 0)
      forEachExpression(context, (expression, func) => {
        if (!operands.has(expression)) return undefined;
        const types = added.get(func) ?? [];
        added.set(func, types);
        const local = apiOf(toolchain)._BinaryenFunctionGetNumLocals(func) + types.length;
        types.push(as.TypeRef.I32);
        return module.local_tee(local, expression, true, as.TypeRef.I32);
      });
    for (const [func, types] of added) addLocals(context, func, types);
    walkModule();
  };
}
