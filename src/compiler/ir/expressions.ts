// Reads generated code into plain trees, which the analyses can walk many times at little cost.
//
// Relies on asc's `Pass` visiting an expression's operands through `visit`, in the order that they
// run, except for the two cases that `readTree` reorders.
import type { ProgramContext } from "../program-context.js";
import { apiOf } from "./binaryen-api.js";
import { type GeneratedFunction, MARKER, signatureOf, targetOf } from "./functions.js";
import { createPass } from "./walk.js";

interface Common {
  /** The expression in Binaryen. */
  ref: number;
  /** In the order that they run. */
  children: Expression[];
}

/** Labels are the addresses of their names. */
type Details =
  | { kind: "marker" | "if" | "return" | "unreachable" | "callRef" | "other" }
  | { kind: "call"; target: string }
  | { kind: "callIndirect"; signature: string }
  | { kind: "localGet" | "localSet"; index: number }
  | { kind: "globalGet"; name: string }
  | { kind: "constant"; isZero: boolean }
  | { kind: "block" | "loop"; label: number }
  | { kind: "branch"; labels: number[]; isConditional: boolean };

export type Expression = Common & Details;

export interface Tree {
  body: Expression;
  /** Every expression of the body, each before its operands. */
  expressions: Expression[];
}

/** The value inside a marker, or the expression itself. */
export function unmarked(expression: Expression): Expression {
  return expression.kind === "marker" ? unmarked(expression.children[0]) : expression;
}

/** Whether asc would store this value in a slot. It stores no null. */
export function asksForSlot(expression: Expression): boolean {
  const value = unmarked(expression);
  return value !== expression && !(value.kind === "constant" && value.isZero);
}

function createReader(context: ProgramContext): (ref: number) => Expression {
  const { toolchain } = context;
  const { as } = toolchain;
  const api = apiOf(toolchain);
  const Id = as.ExpressionId;
  return (ref) => {
    const children: Expression[] = [];
    switch (as.getExpressionId(ref) as number) {
      case Id.Call: {
        const target = targetOf(context, ref);
        return { ref, children, kind: target === MARKER ? "marker" : "call", target };
      }
      case Id.CallIndirect:
        return { ref, children, kind: "callIndirect", signature: signatureOf(context, ref) };
      case Id.LocalGet:
        return { ref, children, kind: "localGet", index: as.getLocalGetIndex(ref) };
      case Id.LocalSet:
        return { ref, children, kind: "localSet", index: as.getLocalSetIndex(ref) };
      case Id.GlobalGet:
        return { ref, children, kind: "globalGet", name: as.getGlobalGetName(ref) as string };
      case Id.Const:
        return { ref, children, kind: "constant", isZero: as.isConstZero(ref) };
      case Id.Block:
        return { ref, children, kind: "block", label: api._BinaryenBlockGetName(ref) };
      case Id.Loop:
        return { ref, children, kind: "loop", label: api._BinaryenLoopGetName(ref) };
      case Id.Break: {
        const labels = [api._BinaryenBreakGetName(ref)];
        const isConditional = as.getBreakCondition(ref) !== 0;
        return { ref, children, kind: "branch", labels, isConditional };
      }
      case Id.Switch: {
        const labels = Array.from({ length: api._BinaryenSwitchGetNumNames(ref) }, (_, index) =>
          api._BinaryenSwitchGetNameAt(ref, index),
        );
        labels.push(api._BinaryenSwitchGetDefaultName(ref));
        return { ref, children, kind: "branch", labels, isConditional: false };
      }
      case Id.If:
        return { ref, children, kind: "if" };
      case Id.Return:
        return { ref, children, kind: "return" };
      case Id.Unreachable:
        return { ref, children, kind: "unreachable" };
      case Id.CallRef:
        return { ref, children, kind: "callRef" };
      default:
        return { ref, children, kind: "other" };
    }
  };
}

/** Reads the code of a function that is not an import. */
export function readTree(context: ProgramContext, func: GeneratedFunction): Tree {
  const read = createReader(context);
  const pass = createPass(context);
  const visitOperands = pass.visit.bind(pass);
  const expressions: Expression[] = [];
  let siblings: Expression[] = [];
  pass.visit = (ref) => {
    const expression = read(ref);
    const { kind, children } = expression;
    expressions.push(expression);
    siblings.push(expression);
    if (kind === "localGet" || kind === "constant") return;
    const outer = siblings;
    siblings = children;
    visitOperands(ref);
    siblings = outer;
    // asc visits a table index or a branch's condition first, but each runs last.
    if (children.length > 1 && (kind === "callIndirect" || kind === "branch"))
      children.push(children.shift() as Expression);
  };
  pass.walkFunction(func.ref);
  return { body: expressions[0], expressions };
}
