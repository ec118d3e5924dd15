// Makes `throw` report the error's real message.
//
// asc never evaluates what is thrown. For `throw new X(a)` it takes `a` as the message, which is right
// only for the standard error classes, and for any other operand it reports no message. If the
// error turns out to have no message, `a` is still reported.
//
// Relies on `compileThrowStatement` compiling the first argument of a `new` expression, and no more.
import { isFromStandardLibrary, isStandard } from "../../asc/toolchain.js";
import type { Asc } from "../../asc/types.js";
import type { ProgramContext } from "../../program-context.js";
import type { OptionalExports } from "../generate/optional-exports.js";

/** A global function of `library/assembly/support.ts`. */
const MESSAGE_OF = "__asc_messageOf";

/** `isolate` runs the compiling of an operand that plain asc would leave out. */
export function evaluateThrownErrors(
  context: ProgramContext,
  optional: OptionalExports,
  isolate: (compile: () => number) => number,
): void {
  const { generator, program, toolchain } = context;
  const { as } = toolchain;

  const needsEvaluation = (thrown: Asc.Expression): boolean => {
    const { currentFlow } = generator;
    const quietly = as.ReportMode.Swallow;
    const { resolver } = program;
    // Resolving the type of `new Error()` would give that class an id, and change the binary.
    if (thrown instanceof as.NewExpression) {
      const named = resolver.resolveTypeName(
        thrown.typeName,
        currentFlow,
        currentFlow.sourceFunction,
        quietly,
      );
      if (named instanceof as.ClassPrototype && isFromStandardLibrary(toolchain, named))
        return false;
    }
    const type = resolver.resolveExpression(thrown, currentFlow, as.Type.auto, quietly);
    return (
      type?.getClass()?.extendsPrototype(program.lookup("Error") as Asc.ClassPrototype) ?? false
    );
  };

  /** The arguments for `MESSAGE_OF`: what asc would report, and the error. Each is evaluated once. */
  const operandsFor = (thrown: Asc.Expression): Asc.Expression[] => {
    const { Node } = as;
    const { currentFlow } = generator;
    const { range } = thrown;
    const [first, ...rest] = thrown instanceof as.NewExpression ? thrown.args : [];
    const type =
      first &&
      program.resolver.resolveExpression(first, currentFlow, as.Type.auto, as.ReportMode.Swallow);
    if (type?.getClass() !== program.stringInstance)
      return [Node.createNullExpression(range), thrown];
    const name = `~message${range.start}`;
    if (!currentFlow.getScopedLocal(name)) currentFlow.addScopedLocal(name, type);
    const local = Node.createIdentifierExpression(name, first.range);
    const { typeName, typeArguments } = thrown as Asc.NewExpression;
    return [
      Node.createBinaryExpression(as.Token.Equals, local, first, first.range),
      Node.createNewExpression(typeName, typeArguments, [local, ...rest], range),
    ];
  };

  context.hooks.on("throw", (compileThrow, statement) => {
    const { value, range } = statement;
    if (isStandard(toolchain, range.source.internalPath) || !needsEvaluation(value))
      return compileThrow(statement);
    const { Node } = as;
    const callee = Node.createIdentifierExpression(MESSAGE_OF, range);
    const message = Node.createCallExpression(callee, null, operandsFor(value), range);
    const error = Node.createSimpleTypeName("Error", range);
    const replacement = Node.createThrowStatement(
      Node.createNewExpression(error, null, [message], range),
      range,
    );
    const compiled = optional.tryCompile(
      `error thrown at ${range.source.internalPath}:${range.start}`,
      value,
      "The message of this error cannot be read",
      () => isolate(() => compileThrow(replacement)),
    );
    return compiled ?? compileThrow(statement);
  });
}
