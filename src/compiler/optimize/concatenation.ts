// Makes `a + b + c` one allocation.
//
//   before: concat(concat(a, b), c)
//   after:  concat3(a, b, c)
//
// Soundness: the parts are evaluated in the same order, and a string never changes once it is read.
// Concatenating has no other effect, unless the result is too large, which is still an error.
import { CONCAT } from "../asc/names.js";
import { OWN_LIBRARY } from "../asc/toolchain.js";
import type { Code } from "../ir/code.js";
import {
  binary,
  block,
  call,
  get,
  i32,
  load,
  type Node,
  set,
  temporary,
  Type,
  walk,
} from "../ir/nodes.js";

const NEW_STRING = `${OWN_LIBRARY}speed/newString`;
const COPY_STRING = `${OWN_LIBRARY}speed/copyString`;
const MAX_PARTS = 10;

export function isConcat(node: Node): boolean {
  return node.kind === "call" && CONCAT.includes(node.target) && node.type === Type.i32;
}

/** In bytes. */
export function sizeOfString(string: Node): Node {
  return load(binary("SubI32", string, i32(4)));
}

function functionFor(code: Code, count: number): string {
  const name = `~asc-loader/concat${count}`;
  if (code.trees.has(name)) return name;
  const parts = Array.from({ length: count }, () => temporary(Type.i32, true));
  const result = temporary(Type.i32);
  const size = parts
    .map((part): Node => ({
      kind: "unary",
      type: Type.i64,
      children: [sizeOfString(get(part))],
      operator: "ExtendU32ToU64",
    }))
    .reduce((sum, next) => ({ ...binary("AddI64", sum, next), type: Type.i64 }));
  const copies = parts.reduce(
    (end, part) => call(COPY_STRING, [end, get(part)], Type.i32),
    get(result),
  );
  const copyAll: Node = { kind: "drop", type: Type.none, children: [copies] };
  const body = block(
    [set(result, call(NEW_STRING, [size], Type.i32)), copyAll, get(result)],
    Type.i32,
  );
  code.trees.set(name, { parameters: parts, variables: [], body });
  return name;
}

export function joinConcatenations(code: Code): void {
  if (!code.graph.functions.has(NEW_STRING)) return;
  for (const { body } of [...code.trees.values()]) {
    walk(body, (node) => {
      if (node.kind !== "call" || !isConcat(node)) return;
      const parts = node.children;
      for (let at: number; parts.length < MAX_PARTS && (at = parts.findIndex(isConcat)) >= 0;)
        parts.splice(at, 1, ...parts[at].children);
      if (parts.length > 2)
        Object.assign(node, {
          target: functionFor(code, parts.length),
          objects: [...parts.keys()],
        });
    });
  }
  code.updateGraph();
}
