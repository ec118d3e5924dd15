// Gives the operands of the built-in `select` slots of their own.
//
// asc leaves them on WebAssembly's stack, where the collector cannot see them, while it evaluates the
// later operands. In plain asc such an object often survives because an old slot still refers to it.
// Those are the slots that `shadow-stack.ts` removes. Soundness: the order of evaluation is the same.
//
// Relies on the built-in calling `Module#select` last, with the operands that it has compiled.
import type { ProgramContext } from "../program-context.js";

export function keepSelectOperands({ generator, toolchain }: ProgramContext): void {
  const { module } = generator;
  const select = module.select.bind(module);
  let latest: { result: number; operands: Parameters<typeof select> } | undefined;
  module.select = (...operands) => (latest = { result: select(...operands), operands }).result;

  const compileBuiltIn = generator.compileCallExpressionBuiltin.bind(generator);
  generator.compileCallExpressionBuiltin = (builtIn, ...rest) => {
    const compiled = compileBuiltIn(builtIn, ...rest);
    const { currentType: type, currentFlow: flow } = generator;
    if (builtIn.name !== "select" || !type.isManaged || latest?.result !== compiled)
      return compiled;

    const [ifTrue, ifFalse, condition, ...more] = latest.operands;
    const [first, second, choice] = [type, type, toolchain.as.Type.i32].map(
      (each) => flow.getTempLocal(each).index,
    );
    const get = (local: number): number => module.local_get(local, type.toRef());
    const statements = [
      module.local_set(first, ifTrue, true),
      module.local_set(second, ifFalse, true),
      module.local_set(choice, condition, false),
      select(get(first), get(second), module.local_get(choice, toolchain.as.TypeRef.I32), ...more),
    ];
    return module.block(null, statements, type.toRef());
  };
}
