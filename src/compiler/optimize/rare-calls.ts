import { FIND_ROOM, GROW_ARRAY } from "../asc/names.js";
import type { Node } from "../ir/nodes.js";

/** The slow paths of operations that are otherwise quick. */
const RARE = [GROW_ARRAY, FIND_ROOM];

/** Whether this is a call that seldom runs. It is not inlined, and nothing is prepared for it ahead. */
export function isRare(node: Node): boolean {
  return node.kind === "call" && RARE.includes(node.target);
}
