// Decides which of a function's values need their slot on the shadow stack.
//
// Soundness: only the collector reads slots. So a slot is needed only if the collector can run after
// the value is stored and before its last use. This is the usual backward liveness analysis, over the
// locals and the marked operands. An operand is in use until its call returns, as the callee does not
// store its parameters. A value that waits for another operand, as `a.b` does in `a.b == make()`, has
// no slot in asc, so all that it was computed from stays in use while it waits.
//
// With raw pointers the last use is not known. Every value then counts as used until the function
// returns, and loses its slot only if no collection follows or something else holds it that long.
import { asksForSlot, type Expression, type Tree, unmarked } from "../ir/expressions.js";
import { descendantsOf, type HeldValues } from "./held-values.js";

export interface LivenessInput {
  held: HeldValues;
  /** Whether an expression itself, apart from its operands, can run the collector. */
  canCollect(expression: Expression): boolean;
  /** The positions of a call's operands that are objects. */
  objectOperands(call: Expression): number[];
  usesRawPointers: boolean;
  /** Keeps an operand's slot even if something else holds its value. */
  keepsHeldOperands?: boolean;
  /** Locals that count as used until the function returns, even without raw pointers. */
  lastingLocals: number[];
}

/** Two sets of variables, as bits, at one point of the function. */
interface State {
  /** Those whose value is used later. */
  live: bigint;
  /** Those whose value is used after a later collection. */
  needed: bigint;
}

const AT_EXIT: State = { live: 0n, needed: 0n };
const ALL = -1n;

function merge(a: State, b: State): State {
  return { live: a.live | b.live, needed: a.needed | b.needed };
}

function use(state: State, variables: bigint): State {
  return variables ? { live: state.live | variables, needed: state.needed } : state;
}

class Liveness {
  /** The markers that keep their slots. */
  readonly kept = new Set<Expression>();
  /** A variable is a local, by its index, or a marked operand. */
  private readonly bits = new Map<number | Expression, bigint>();
  /** The expressions that can run the collector, themselves or through their operands. */
  private readonly collecting = new Set<Expression>();
  private readonly variablesInside = new Map<Expression, bigint>();
  /** The state where a branch to each label arrives. */
  private readonly atLabel = new Map<number, State>();
  private readonly lasting: bigint;
  private loopChanged = false;

  constructor(
    { body, expressions }: Tree,
    private readonly input: LivenessInput,
  ) {
    for (const expression of expressions.toReversed()) {
      const { kind, children } = expression;
      if (input.canCollect(expression) || children.some((child) => this.collecting.has(child)))
        this.collecting.add(expression);
      if (kind === "localSet" && asksForSlot(children[0])) this.addVariable(expression.index);
      else if (kind !== "marker")
        for (const child of children) if (asksForSlot(child)) this.addVariable(child);
    }
    this.lasting = input.usesRawPointers
      ? ALL
      : input.lastingLocals.reduce((all, index) => all | this.bitOf(index), 0n);
    do {
      this.loopChanged = false;
      this.before(body, AT_EXIT);
    } while (this.loopChanged);
  }

  private addVariable(variable: number | Expression): void {
    if (!this.bits.has(variable)) this.bits.set(variable, 1n << BigInt(this.bits.size));
  }

  private bitOf(variable: number | Expression): bigint {
    return this.bits.get(variable) ?? 0n;
  }

  /** The state before an expression runs, given the state after it. */
  private before(expression: Expression, after: State): State {
    const { children } = expression;
    switch (expression.kind) {
      case "localGet":
        return use(after, this.bitOf(expression.index));
      case "localSet": {
        const needless = this.input.held.isPermanentLocal(expression.index);
        return this.beforeStore(children[0], this.bitOf(expression.index), needless, after);
      }
      case "call":
      case "callIndirect":
      case "callRef":
        return this.beforeCall(expression, after);
      case "block":
        this.atLabel.set(expression.label, after);
        return children.reduceRight((state, child) => this.before(child, state), after);
      case "loop": {
        const known = this.atLabel.get(expression.label) ?? AT_EXIT;
        this.atLabel.set(expression.label, known);
        const start = merge(known, this.before(children[0], after));
        if (start.live !== known.live || start.needed !== known.needed) this.loopChanged = true;
        this.atLabel.set(expression.label, start);
        return start;
      }
      case "if": {
        const [condition, ifTrue, ifFalse] = children;
        const otherwise = ifFalse ? this.before(ifFalse, after) : after;
        return this.before(condition, merge(this.before(ifTrue, after), otherwise));
      }
      case "branch": {
        const targets = expression.labels.map((label) => this.atLabel.get(label) as State);
        const state = targets.reduce(merge, expression.isConditional ? after : AT_EXIT);
        return this.beforeOperands(children, state);
      }
      case "return":
      case "unreachable":
        return this.beforeOperands(children, AT_EXIT);
      default:
        return this.beforeOperands(children, after);
    }
  }

  private beforeStore(value: Expression, variable: bigint, needless: boolean, after: State): State {
    if (asksForSlot(value) && !needless && after.needed & variable) this.kept.add(value);
    const others = ~(variable & ~this.lasting);
    return this.before(unmarked(value), {
      live: after.live & others,
      needed: after.needed & others,
    });
  }

  /** The operands of anything but a call. asc gives them no slots. */
  private beforeOperands(operands: Expression[], after: State): State {
    const last = operands.findLastIndex((operand) => this.collecting.has(operand));
    let state = after;
    for (const waiting of last > 0 ? operands.slice(0, last) : [])
      state = use(state, this.variablesIn(waiting));
    return operands.reduceRight((next, operand) => this.before(operand, next), state);
  }

  private beforeCall(call: Expression, after: State): State {
    const operands = call.children;
    const holders = operands.map((_, position) => this.holderOf(operands, position));
    let state = after;
    if (this.collecting.has(call)) {
      const objects = this.input.objectOperands(call);
      operands.forEach((operand, position) => {
        // asc does not mark the operands of the calls that it makes for array literals and `abort`.
        if (operand.kind === "marker") state = use(state, holders[position] ?? this.bitOf(operand));
        else if (objects.includes(position)) state = use(state, this.variablesIn(operand));
      });
    }
    if (this.input.canCollect(call))
      state = { live: state.live, needed: state.needed | state.live | this.lasting };
    return operands.reduceRight(
      (next, operand, position) =>
        this.beforeStore(operand, this.bitOf(operand), holders[position] !== undefined, next),
      state,
    );
  }

  /** The variable that can keep a marked operand alive in place of its own slot, or 0 if none has to. */
  private holderOf(operands: Expression[], position: number): bigint | undefined {
    const { held, usesRawPointers, keepsHeldOperands } = this.input;
    if (keepsHeldOperands || operands[position].kind !== "marker") return undefined;
    const value = unmarked(operands[position]);
    if (held.isPermanent(value)) return 0n;
    if (value.kind !== "localGet" || !held.hasSlot(value.index)) return undefined;
    if (usesRawPointers && !held.isAssignedOnce(value.index)) return undefined;
    const isReassigned = operands
      .slice(position + 1)
      .flatMap(descendantsOf)
      .some((later) => later.kind === "localSet" && later.index === value.index);
    return isReassigned ? undefined : this.bitOf(value.index);
  }

  private variablesIn(expression: Expression): bigint {
    let variables = this.variablesInside.get(expression);
    if (variables === undefined) {
      variables = this.bitOf("index" in expression ? expression.index : expression);
      for (const child of expression.children) variables |= this.variablesIn(child);
      this.variablesInside.set(expression, variables);
    }
    return variables;
  }
}

/** The markers of a function that have to keep their slots. */
export function findNeededMarkers(tree: Tree, input: LivenessInput): Set<Expression> {
  return new Liveness(tree, input).kept;
}
