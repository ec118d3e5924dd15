// Takes the slots from functions that cannot run the collector, without reading them into trees. This
// is all that a development build does, where the other passes would slow down every rebuild.
//
//   before: get(box) { frame[0] = box; return load(box) }
//   after:  get(box) { return load(box) }
//
// Soundness: only the collector reads slots. A recursive function keeps a frame, so that endless
// recursion still fails asc's check for stack overflow.
import { MARKER } from "../asc/names.js";
import { apiOf } from "../ir/binaryen-api.js";
import type { CallGraph } from "../ir/call-graph.js";
import { targetOf } from "../ir/functions.js";
import { createPass } from "../ir/walk.js";
import type { ProgramContext } from "../program-context.js";

/** No local has this index. */
const EMPTY_SLOT = -1;

/** Returns the functions that still have markers. */
export function removeUnusedMarkers(context: ProgramContext, graph: CallGraph): Set<number> {
  const recursive = graph.findRecursive();
  const unmark = createPass(context);
  unmark.visitCall = (call) => {
    if (targetOf(context, call) === MARKER)
      unmark.replaceCurrent(context.toolchain.as.getCallOperandAt(call, 0));
  };
  const marked = new Set<number>();
  for (const { name, ref, hasMarkers, hasFrame } of graph.functions.values()) {
    if (!hasMarkers) continue;
    if (graph.collecting.has(name)) marked.add(ref);
    else {
      unmark.walkFunction(ref);
      if (hasFrame && recursive.has(name)) context.generator.shadowStack.noteSlot(ref, EMPTY_SLOT);
    }
  }
  return marked;
}

/** asc wraps an export that takes objects in a function that stores them. */
export function removeExportFrames(context: ProgramContext, graph: CallGraph): void {
  const { module, shadowStack } = context.generator;
  const api = apiOf(context.toolchain);
  for (const name of shadowStack.exportMap.keys()) {
    const exported = api._BinaryenGetExport(module.ref, module.allocStringCached(name));
    const target = module.readStringCached(api._BinaryenExportGetValue(exported)) as string;
    if (!graph.collecting.has(target)) shadowStack.exportMap.delete(name);
  }
}
