// Which values of a function something else keeps alive, so that a second slot would add nothing.
//
// Soundness: in asc a caller keeps its operands alive until the call returns, and the collector scans
// every global of a class type. So a parameter that is never assigned and a constant global stay
// alive throughout the function. A local is alive while its own slot holds it.
import { asksForSlot, type Expression, type Tree, unmarked } from "../ir/expressions.js";

type Assignment = Extract<Expression, { index: number }>;

export interface Holders {
  parameterCount: number;
  /** The parameters that every caller keeps alive. */
  heldParameters: number[];
  isConstantGlobal(name: string): boolean;
}

export function descendantsOf(expression: Expression): Expression[] {
  const all = [expression];
  for (const { children } of all) for (const child of children) all.push(child);
  return all;
}

export class HeldValues {
  private readonly assignments = new Map<number, Assignment[]>();
  private readonly permanentLocals = new Map<number, boolean>();
  private inLoops?: Set<Expression>;

  constructor(
    private readonly tree: Tree,
    private readonly holders: Holders,
  ) {
    for (const expression of tree.expressions) {
      if (expression.kind !== "localSet") continue;
      const others = this.assignments.get(expression.index);
      if (others) others.push(expression);
      else this.assignments.set(expression.index, [expression]);
    }
  }

  /** Whether a value stays alive until the function returns, with no slot of this function. */
  isPermanent(expression: Expression): boolean {
    const value = unmarked(expression);
    if (value.kind === "globalGet") return this.holders.isConstantGlobal(value.name);
    return value.kind === "localGet" && this.isPermanentLocal(value.index);
  }

  /** Whether a local only ever has permanent values. */
  isPermanentLocal(index: number): boolean {
    if (!this.permanentLocals.has(index)) {
      // Two locals can be assigned to each other.
      this.permanentLocals.set(index, false);
      const permanent =
        this.startsHeld(index) &&
        this.assignmentsTo(index).every(({ children }) => this.isPermanent(children[0]));
      this.permanentLocals.set(index, permanent);
    }
    return this.permanentLocals.get(index) as boolean;
  }

  /** Whether each value of a local can be kept alive by that local's slot, or by the caller. */
  hasSlot(index: number): boolean {
    return (
      this.startsHeld(index) &&
      this.assignmentsTo(index).every(({ children: [value] }) => value.kind === "marker")
    );
  }

  /** Whether a local's slot is written at most once in a call of the function. */
  isAssignedOnce(index: number): boolean {
    const stores = this.assignmentsTo(index).filter(({ children }) => asksForSlot(children[0]));
    if (!this.inLoops) {
      const inLoops = (this.inLoops = new Set());
      for (const expression of this.tree.expressions) {
        if (expression.kind === "loop" || inLoops.has(expression))
          for (const child of expression.children) inLoops.add(child);
      }
    }
    return stores.length === 0 || (stores.length === 1 && !this.inLoops.has(stores[0]));
  }

  private assignmentsTo(index: number): Assignment[] {
    return this.assignments.get(index) ?? [];
  }

  /** A local that is no parameter starts as null. */
  private startsHeld(index: number): boolean {
    return index >= this.holders.parameterCount || this.holders.heldParameters.includes(index);
  }
}
