// Visits generated code with asc's `Pass`.
//
// Relies on `Pass` visiting an expression's operands through `visit`, and on `replaceCurrent` replacing
// the expression in `_currentExpression`.
import type { Pass } from "../asc/internals.js";
import type { ProgramContext } from "../program-context.js";

/** A pass that does nothing until its `visit…` methods are replaced. */
export function createPass({ generator }: ProgramContext): Pass {
  const Base = Object.getPrototypeOf(generator.shadowStack.constructor) as new (of: object) => Pass;
  return new Base(generator.module);
}

/**
 * Calls `visit` with each expression of `func`, or of all functions, after its operands. If `visit`
 * returns an expression, that replaces the visited one.
 */
export function forEachExpression(
  context: ProgramContext,
  visit: (expression: number, func: number) => number | undefined,
  func?: number,
): void {
  const pass = createPass(context);
  const visitOperands = pass.visit.bind(pass);
  pass.visit = (expression) => {
    visitOperands(expression);
    const replacement = visit(expression, pass.currentFunction);
    if (replacement === undefined) return;
    const outer = pass._currentExpression;
    pass._currentExpression = expression;
    pass.replaceCurrent(replacement);
    pass._currentExpression = outer;
  };
  if (func === undefined) pass.walkFunctions();
  else pass.walkFunction(func);
}
