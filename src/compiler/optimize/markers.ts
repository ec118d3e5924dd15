// Takes the slots from functions that cannot run the collector, without reading them into trees. A
// development build does this in place of `roots.ts` and `frames.ts`, which would slow down every rebuild.
//
//   before: get(box) { frame[0] = box; return load(box) }
//   after:  get(box) { return load(box) }
//
// Soundness: only the collector reads slots. A recursive function keeps a frame, so that endless
// recursion still fails asc's check for stack overflow.
import { MARKER } from "../asc/names.js";
import type { CallGraph } from "../ir/call-graph.js";
import { readExports, targetOf } from "../ir/functions.js";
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
  const { exportMap } = context.generator.shadowStack;
  for (const [name, target] of readExports(context))
    if (!graph.collecting.has(target)) exportMap.delete(name);
}
