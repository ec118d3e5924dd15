// Inlines the usual path of our collector's allocator, where the size is constant and the code repeats.
//
//   before: point = __new(16, id)
//   after:  if (48 > limit - cursor) block = findRoom(16); else { block = cursor; cursor += 48 } …
//
// Soundness: this is inlining. It comes last, so that other passes see each allocation as one call.
import { OUR_NEW } from "../asc/names.js";
import type { Code } from "../ir/code.js";
import { type Node, rewrite, Type, walk } from "../ir/nodes.js";
import { expand, findRepeated } from "./inlining.js";

/** Of the copies in one function. Those in the innermost loops come first. */
const MAX_COPIES = 12;

export function inlineAllocations(code: Code): void {
  if (!code.trees.has(OUR_NEW)) return;
  const repeated = findRepeated(code);
  for (const [name, tree] of code.trees) {
    const sites: [Node, number][] = [];
    walk(tree.body, (node, depth) => {
      const isAllocation =
        node.kind === "call" && node.target === OUR_NEW && node.type === Type.i32;
      if (isAllocation && node.children[0].kind === "i32" && (depth > 0 || repeated.has(name)))
        sites.push([node, depth]);
    });
    const chosen = new Set(
      sites
        .sort((a, b) => b[1] - a[1])
        .slice(0, MAX_COPIES)
        .map(([node]) => node),
    );
    if (chosen.size > 0)
      tree.body = rewrite(tree.body, (node) =>
        node.kind === "call" && chosen.has(node) ? expand(code, node) : undefined,
      );
  }
}
