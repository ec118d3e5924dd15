// Which calls can run the garbage collector.
//
// Soundness: a collector finds objects only through asc's two visitors, so a call can run it only
// by reaching one of them, or by reaching JavaScript, which may call back in. A virtual call is a
// direct call of a function that chooses among the overrides. An indirect call reaches only the
// table's functions of its type, unless JavaScript can change the table.
import { VISITORS } from "../asc/names.js";
import type { ProgramContext } from "../program-context.js";
import { apiOf } from "./binaryen-api.js";
import { type Call, type GeneratedFunction, readFunctions } from "./functions.js";
import type { Node } from "./nodes.js";

function readTable({ generator: { module }, toolchain }: ProgramContext): string[] {
  const api = apiOf(toolchain);
  return Array.from({ length: api._BinaryenGetNumElementSegments(module.ref) }, (_, index) => {
    const segment = api._BinaryenGetElementSegmentByIndex(module.ref, index);
    return Array.from({ length: api._BinaryenElementSegmentGetLength(segment) }, (_, entry) =>
      module.readStringCached(api._BinaryenElementSegmentGetData(segment, entry)),
    ) as string[];
  }).flat();
}

export class CallGraph {
  /** The functions that can run the collector. */
  readonly collecting: Set<string>;
  /** The table's functions, if JavaScript can call or replace them. */
  readonly sharedTable?: Set<string>;
  private readonly tableBySignature = new Map<string, string[]>();
  private readonly callees = new Map<string, Set<string>>();
  private readonly callers = new Map<string, string[]>();

  /** `followsSharedTable`: a call whose targets are not known counts as a call of each function in `sharedTable`. */
  constructor(
    context: ProgramContext,
    readonly functions: Map<string, GeneratedFunction> = readFunctions(context),
    { followsSharedTable = false } = {},
  ) {
    const { options } = context.program;
    const table = readTable(context);
    if (options.importTable || options.exportTable) this.sharedTable = new Set(table);
    for (const name of table) {
      const signature = this.functions.get(name)?.signature ?? "";
      const alike = this.tableBySignature.get(signature) ?? [];
      this.tableBySignature.set(signature, alike);
      alike.push(name);
    }

    const sources = [...VISITORS];
    const unknownTargets = (followsSharedTable && this.sharedTable) || [];
    for (const name of this.functions.keys()) this.callers.set(name, []);
    for (const { name, isImport, calls } of this.functions.values()) {
      const callees = new Set<string>();
      if (isImport) sources.push(name);
      for (const call of calls) {
        const targets = this.targetsOf(call);
        if (!targets) sources.push(name);
        for (const target of targets ?? unknownTargets) callees.add(target);
      }
      this.callees.set(name, callees);
      for (const callee of callees) this.callers.get(callee)?.push(name);
    }
    this.collecting = this.withCallers(sources);
  }

  /** Whether this expression itself, apart from its operands, can run the collector. */
  canCollect(expression: Node | Call): boolean {
    if (!expression.kind.startsWith("call")) return false;
    return this.targetsOf(expression)?.some((target) => this.collecting.has(target)) ?? true;
  }

  /** The functions that an expression can call, or undefined if they are not known. */
  targetsOf(expression: Node | Call): string[] | undefined {
    switch (expression.kind) {
      case "call":
        return expression.isFinal ? [] : [expression.target];
      case "callIndirect":
        return this.sharedTable
          ? undefined
          : (this.tableBySignature.get(expression.signature) ?? []);
      case "callRef":
        return undefined;
      default:
        return [];
    }
  }

  /** These functions and all that they call, directly or not. */
  withCallees(names: Iterable<string>): Set<string> {
    const found = new Set(names);
    for (const name of found) for (const callee of this.callees.get(name) ?? []) found.add(callee);
    return found;
  }

  /** These functions and all that call them, directly or not. */
  withCallers(names: Iterable<string>): Set<string> {
    const found = new Set(names);
    for (const name of found) for (const caller of this.callers.get(name) ?? []) found.add(caller);
    return found;
  }

  /** All functions, each after those that it calls, as far as recursion allows. */
  calleesFirst(): GeneratedFunction[] {
    const seen = new Set<string>();
    const sorted: GeneratedFunction[] = [];
    const visit = (name: string): void => {
      const func = this.functions.get(name);
      if (!func || seen.has(name)) return;
      seen.add(name);
      this.callees.get(name)?.forEach(visit);
      sorted.push(func);
    };
    for (const name of this.functions.keys()) visit(name);
    return sorted;
  }

  /** The functions that can call themselves, directly or not. This is Tarjan's algorithm. */
  findRecursive(): Set<string> {
    const recursive = new Set<string>();
    const order = new Map<string, number>();
    const open: string[] = [];
    const visit = (name: string): number => {
      const known = order.get(name);
      if (known !== undefined) return known;
      const position = open.push(name) - 1;
      order.set(name, position);
      let earliest = Infinity;
      for (const callee of this.callees.get(name) ?? [])
        earliest = Math.min(earliest, visit(callee));
      if (earliest <= position) recursive.add(name);
      if (earliest < position) return earliest;
      for (const done of open.splice(position)) order.set(done, Infinity);
      return Infinity;
    };
    for (const name of this.functions.keys()) visit(name);
    return recursive;
  }
}
