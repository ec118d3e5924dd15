// The usual backward analysis of which locals have a value that is used later.
import type { Label, Local, Node } from "./nodes.js";

/** A set of locals, as bits. */
export type LocalSet = bigint;

export class Liveness {
  /** The locals that can be read before they are assigned. */
  readonly atEntry: LocalSet;
  private readonly bits = new Map<Local, LocalSet>();
  private readonly locals: Local[] = [];
  /** What is live where a branch to each label arrives. */
  private readonly atLabel = new Map<Label, LocalSet>();
  private readonly after = new Map<Node, LocalSet>();
  /** What the blocks around the current node hold. */
  private held = 0n;
  private loopChanged = false;

  /**
   * Records what is live just after each node that `isWanted` accepts. With `countsHolds`, such a node
   * uses what it holds and what the blocks around it hold, and those count as live after it.
   */
  constructor(
    body: Node,
    private readonly isTracked: (local: Local) => boolean,
    private readonly isWanted: (node: Node) => boolean,
    private readonly countsHolds: boolean,
  ) {
    do {
      this.loopChanged = false;
      this.atEntry = this.before(body, 0n);
    } while (this.loopChanged);
  }

  isLiveAfter(node: Node, local: Local): boolean {
    return ((this.after.get(node) ?? 0n) & this.bitOf(local)) !== 0n;
  }

  liveAfter(node: Node): Local[] {
    const digits = (this.after.get(node) ?? 0n).toString(2);
    const live: Local[] = [];
    for (let at = digits.indexOf("1"); at >= 0; at = digits.indexOf("1", at + 1))
      live.push(this.locals[digits.length - 1 - at]);
    return live;
  }

  private bitOf(local: Local): LocalSet {
    let bit = this.bits.get(local);
    if (bit === undefined) {
      bit = this.isTracked(local) ? 1n << BigInt(this.locals.push(local) - 1) : 0n;
      this.bits.set(local, bit);
    }
    return bit;
  }

  /** What is live before a node runs, given what is live after it. */
  private before(node: Node, after: LocalSet): LocalSet {
    const { children } = node;
    const holds =
      (this.countsHolds && node.holds?.reduce((all, local) => all | this.bitOf(local), 0n)) || 0n;
    let live = holds && node.kind !== "block" ? after | holds : after;
    if (this.isWanted(node)) this.after.set(node, (live |= this.held));
    switch (node.kind) {
      case "localGet": {
        const bit = this.bitOf(node.local);
        return bit ? live | bit : live;
      }
      case "localSet": {
        const bit = this.bitOf(node.local);
        return this.before(children[0], bit ? live & ~bit : live);
      }
      case "block": {
        const outer = this.held;
        if (holds) this.held |= holds;
        if (node.label) this.atLabel.set(node.label, live);
        live = this.beforeAll(children, live);
        this.held = outer;
        return live;
      }
      case "loop": {
        const known = this.atLabel.get(node.label) ?? 0n;
        this.atLabel.set(node.label, known);
        const start = known | this.before(children[0], live);
        if (start !== known) this.loopChanged = true;
        this.atLabel.set(node.label, start);
        return start;
      }
      case "if": {
        const otherwise = children[2] ? this.before(children[2], live) : live;
        return this.before(children[0], this.before(children[1], live) | otherwise);
      }
      case "break":
        return this.beforeAll(children, this.at(node.label) | (node.isConditional ? live : holds));
      case "switch":
        return this.beforeAll(
          children,
          node.labels.reduce<LocalSet>((all, to) => all | this.at(to), 0n),
        );
      case "unreachable":
        return 0n;
      default:
        return this.beforeAll(children, live);
    }
  }

  private at(label: Label): LocalSet {
    return this.atLabel.get(label) as LocalSet;
  }

  private beforeAll(nodes: Node[], after: LocalSet): LocalSet {
    return nodes.reduceRight((live, node) => this.before(node, live), after);
  }
}
