// Removes the stores to the shadow stack that the collector cannot need. A function that is left with
// none gets no frame, which makes `a[i]` and field access small enough to inline.
//
// Soundness: a function that cannot run the collector needs no slot, and `liveness.ts` decides for
// the others. Two things stay as in asc. Each remaining store has the slot that asc would give it, so
// no value is overwritten sooner. And a recursive function keeps a frame, so that endless recursion
// still fails asc's check for stack overflow.
//
// Relies on asc's shadow stack pass: it runs once all code is generated, turns markers into stores,
// and numbers the slots of operands in `updateCallOperands`.
import type { ProgramContext } from "../program-context.js";
import { apiOf } from "../ir/binaryen-api.js";
import { CallGraph } from "../ir/call-graph.js";
import { asksForSlot, type Expression, readTree, type Tree, unmarked } from "../ir/expressions.js";
import { type GeneratedFunction, MARKER, targetOf } from "../ir/functions.js";
import { createPass } from "../ir/walk.js";
import { HeldValues } from "./held-values.js";
import { findNeededMarkers, type LivenessInput } from "./liveness.js";
import { functionNamed, RawPointers } from "./raw-pointers.js";

/** No local has this index. */
const EMPTY_SLOT = -1;

function countCollectingCalls(graph: CallGraph): Map<string, number> {
  return new Map(
    [...graph.functions.values()].map(({ name, isImport, calls }) => [
      name,
      isImport ? Infinity : calls.filter((call) => graph.canCollect(call)).length,
    ]),
  );
}

export class ShadowStackOptimizer {
  /** Absent if the functions that can run the collector keep all their slots. */
  private readonly rawPointers?: RawPointers;
  private graph?: CallGraph;
  /** The functions that asc's pass still has to visit. */
  private readonly withMarkers = new Set<number>();
  /** The marked operands that lose their slots, and their values. */
  private readonly removedOperands = new Map<number, number>();

  /** Make this before any code is generated. The liveness analysis is too slow for every rebuild. */
  constructor(
    private readonly context: ProgramContext,
    { analyseLiveness }: { analyseLiveness: boolean },
  ) {
    if (analyseLiveness) this.rawPointers = new RawPointers(context);
    const { shadowStack } = context.generator;
    const walkModule = shadowStack.walkModule.bind(shadowStack);
    const walkFunction = shadowStack.walkFunction.bind(shadowStack);
    shadowStack.walkFunction = (func) => this.withMarkers.has(func) && walkFunction(func);
    shadowStack.walkModule = () => {
      this.graph = new CallGraph(context);
      this.removeSlots(this.graph);
      this.removeExportFrames(this.graph);
      if (this.removedOperands.size > 0) this.skipRemovedOperands();
      walkModule();
    };
  }

  /** Whether the module has since got calls that can run the collector, as a transform may add. */
  hasNewCollectingCalls(): boolean {
    if (!this.graph) return false;
    const before = countCollectingCalls(this.graph);
    const after = countCollectingCalls(new CallGraph(this.context));
    return [...before].some(([name, count]) => (after.get(name) ?? 0) > count);
  }

  private removeSlots(graph: CallGraph): void {
    const { context, rawPointers } = this;
    const recursive = graph.findRecursive();
    const rawPointerUsers = rawPointers?.findUsers(graph);
    const unmark = createPass(context);
    unmark.visitCall = (call) => {
      if (targetOf(context, call) === MARKER)
        unmark.replaceCurrent(context.toolchain.as.getCallOperandAt(call, 0));
    };

    for (const func of graph.functions.values()) {
      if (!func.hasMarkers) continue;
      let keepsSlots = graph.collecting.has(func.name);
      if (keepsSlots) this.withMarkers.add(func.ref);
      else unmark.walkFunction(func.ref);
      if (keepsSlots && rawPointerUsers) {
        const tree = readTree(context, func);
        const kept = this.findKept(func, tree, graph, rawPointerUsers.has(func.name));
        this.removeMarkers(tree, kept);
        keepsSlots = kept.size > 0;
      }
      if (!keepsSlots && func.hasFrame && recursive.has(func.name))
        context.generator.shadowStack.noteSlot(func.ref, EMPTY_SLOT);
    }
  }

  private removeMarkers({ expressions }: Tree, kept: Set<Expression>): void {
    const api = apiOf(this.context.toolchain);
    for (const { kind, ref, children } of expressions) {
      for (const child of kind === "marker" ? [] : children) {
        if (!asksForSlot(child) || kept.has(child)) continue;
        if (kind === "localSet") api._BinaryenLocalSetSetValue(ref, unmarked(child).ref);
        else this.removedOperands.set(child.ref, unmarked(child).ref);
      }
    }
  }

  private findKept(
    func: GeneratedFunction,
    tree: Tree,
    graph: CallGraph,
    isRawUser: boolean,
  ): Set<Expression> {
    const { context } = this;
    const rawPointers = this.rawPointers as RawPointers;
    const { program, toolchain } = context;
    const { as } = toolchain;
    const objectsOf = (name: string): number[] =>
      functionNamed(context, name)?.signature.getManagedOperandIndices() ?? [];
    // Neither asc's calls of `abort` nor JavaScript's calls through the table hold their operands.
    const callersHold =
      func.name !== program.abortInstance?.internalName && !graph.sharedTable?.has(func.name);
    const input: LivenessInput = {
      held: new HeldValues(tree, {
        parameterCount: as.expandType(as.getFunctionParams(func.ref)).length,
        heldParameters: callersHold ? objectsOf(func.name) : [],
        isConstantGlobal(name) {
          const global = program.elementsByName.get(name);
          return (
            global instanceof as.Global &&
            global.is(as.CommonFlags.Const) &&
            global.type.isManaged &&
            global.type.isClass
          );
        },
      }),
      canCollect: (expression) => graph.canCollect(expression),
      objectOperands: (call) => (call.kind === "call" ? objectsOf(call.target) : []),
      usesRawPointers: isRawUser || rawPointers.isStandard(func.name),
      lastingLocals: rawPointers.templateLocals.get(func.name) ?? [],
    };
    const kept = findNeededMarkers(tree, input);
    if (!isRawUser || rawPointers.isStandard(func.name)) return kept;

    // A cast can put an address that is no object into an operand's slot. That is harmless in asc if
    // another operand overwrites it in time, so the operands keep their slots all together.
    const keepsOperand = tree.expressions.some(
      ({ kind, children }) => kind !== "localSet" && children.some((child) => kept.has(child)),
    );
    return keepsOperand ? findNeededMarkers(tree, { ...input, keepsHeldOperands: true }) : kept;
  }

  /** asc wraps an export that takes objects in a function that stores them. */
  private removeExportFrames(graph: CallGraph): void {
    const { module, shadowStack } = this.context.generator;
    const api = apiOf(this.context.toolchain);
    for (const name of shadowStack.exportMap.keys()) {
      const exported = api._BinaryenGetExport(module.ref, module.allocStringCached(name));
      const target = module.readStringCached(api._BinaryenExportGetValue(exported)) as string;
      if (!graph.collecting.has(target)) shadowStack.exportMap.delete(name);
    }
  }

  /** Has asc count a slot for each removed operand, but neither fill it nor make room for it. */
  private skipRemovedOperands(): void {
    const { shadowStack } = this.context.generator;
    const updateCallOperands = shadowStack.updateCallOperands.bind(shadowStack);
    shadowStack.updateCallOperands = (operands) => {
      const first = shadowStack.callSlotOffset;
      operands.forEach((operand, position) => {
        const value = this.removedOperands.get(operand);
        const single = [value ?? operand];
        const slots = value === undefined ? updateCallOperands(single) : 1;
        shadowStack.callSlotOffset += slots;
        operands[position] = single[0];
      });
      const count = shadowStack.callSlotOffset - first;
      shadowStack.callSlotOffset = first;
      return count;
    };
  }
}
