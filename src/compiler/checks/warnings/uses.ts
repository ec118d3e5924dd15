// Follows a value to the places that use it, also through variables whose type is inferred.
import type { Asc } from "../../asc/types.js";
import type { Advice } from "../advice.js";
import type { Code, Operation, Variable } from "../code.js";
import type { Ranges } from "./ranges.js";

/** Its text says what happens. Its place is `at`, or else the expression that was checked. */
export type Finding = Advice & { at?: Asc.Node };

/** Looks at one expression that asc has compiled. */
export type Check = (node: Asc.Node, code: Code, ranges: Ranges) => Finding | Finding[] | undefined;

export interface Use {
  value: Asc.Node;
  /** The type that the value is converted to. */
  type: Asc.Type;
  /** The node around the value. */
  user: Asc.Node;
  /** What the user does, if it is an operation and the value is not stored first. */
  operation?: Operation;
  /** Where the value is stored, unless that is a variable whose type is inferred. */
  target?: Asc.Node;
  /** Whether the value only moves on: into such a variable, or out of a branch. */
  moves: boolean;
  /** The variables that it has been assigned to after their declaration, whose type it has not decided. */
  through: Variable[];
}

/** With "passes", the difference from JavaScript is now in the user's result. */
export type Verdict = "wrong" | "fine" | "passes";

/** The first use that `judge` finds wrong. */
export function findWrongUse(
  code: Code,
  start: Asc.Node,
  judge: (use: Use) => Verdict,
): Use | undefined {
  const values = new Map<Asc.Node, Variable[]>([[start, []]]);
  for (const [value, through] of values) {
    const [user, recorded] = [code.parentOf(value), code.types.get(value)];
    if (!user || !recorded) continue;
    const stored = code.targetOf(value);
    const variable = code.inferredVariableOf(stored);
    if (!stored && recorded.expected === code.as.Type.void) continue;
    const own = code.operationOf(value);
    const use: Use = {
      value,
      type: (own?.assigns && code.typeOf(own.left)) || recorded.usedAs,
      user,
      operation: stored ? undefined : code.operationOf(user),
      target: variable ? undefined : stored,
      moves: Boolean(variable) || code.sourcesOf(user).some((each) => code.inner(each) === value),
      through,
    };
    const verdict = judge(use);
    if (verdict === "wrong") return use;
    if (verdict === "fine") continue;
    const assigned = variable && variable !== stored ? [...through, variable] : through;
    for (const next of variable ? code.mentionsOf(variable) : [user])
      if (!values.has(next)) values.set(next, assigned);
  }
  return undefined;
}

/** The array, if a value is stored in an element of one. */
export function arrayOf(code: Code, { target }: Use): Asc.Node | undefined {
  return target instanceof code.as.ElementAccessExpression ? target.expression : undefined;
}
