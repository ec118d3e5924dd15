// Inlines the usual path of our collector's allocator, where the size is constant and the code repeats.
//
//   before: point = __new(16, id)
//   after:  if (48 > limit - cursor) block = findRoom(16); else { block = cursor; cursor += 48 } …
//
// Soundness: this is inlining. It comes last, so that other passes see each allocation as one call.
import { OUR_NEW } from "../asc/names.js";
import type { Code } from "../ir/code.js";
import { Type } from "../ir/nodes.js";
import { findRepeated, inlineCalls, sitesIn } from "./inlining.js";

/** Of the copies in one function. Those in the innermost loops come first. */
const MAX_COPIES = 12;

export function inlineAllocations(code: Code): void {
  if (!code.trees.has(OUR_NEW)) return;
  const repeated = findRepeated(code);
  for (const [name, tree] of code.trees) {
    const sites = sitesIn(tree).filter(
      ({ node, depth }) =>
        node.target === OUR_NEW &&
        node.type === Type.i32 &&
        node.children[0].kind === "i32" &&
        (depth > 0 || repeated.has(name)),
    );
    const chosen = sites.sort((a, b) => b.depth - a.depth).slice(0, MAX_COPIES);
    inlineCalls(code, tree, new Set(chosen.map(({ node }) => node)));
  }
}
