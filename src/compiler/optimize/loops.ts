// Loads the length and the data of an array once before a loop, and not in each round.
//
//   before: loop { if (i >= load(a + 12)) abort(); sum += load(load(a + 4) + 4 * i) }
//   after:  length = load(a + 12); data = load(a + 4); loop { if (i >= length) abort(); sum += load(data + 4 * i) }
//
// Soundness: the local with the array is not assigned in the loop, and is held throughout. The fields of
// a typed array never change. Those of an `Array` change only through its setters and the function that
// makes it grow, as long as the program has no raw pointers. So the loop must reach none of those,
// except where `a[i] = x` grows an array, and there the values are loaded again. Loading early does no
// harm even if the local is null.
import { ARRAY, ARRAY_VIEW, GROW_ARRAY } from "../asc/names.js";
import { OWN_LIBRARY } from "../asc/toolchain.js";
import type { Code } from "../ir/code.js";
import {
  block,
  get,
  type Local,
  type Node,
  rewrite,
  set,
  some,
  temporary,
  Type,
  walk,
} from "../ir/nodes.js";
import { isRare } from "./rare-calls.js";

/** More values than this would not stay in registers. */
const MAX_HOISTED = 6;

/** Whose length or data a load or a store is for. Our correction of `pop` stores the length itself. */
function ownerOf(node: Node): "array" | "view" | undefined {
  const origin = (node.kind === "load" || node.kind === "store") && node.origin;
  const pattern = node.kind === "load" ? /#get:(dataStart|byteLength|length_)$/ : /#(set:\w+|pop)$/;
  if (!origin || !pattern.test(origin)) return undefined;
  return origin.startsWith(ARRAY) ? "array" : origin.startsWith(ARRAY_VIEW) ? "view" : undefined;
}

/** The branch of `a[i] = x` that makes the array longer. */
function isGrowth({ kind, children }: Node): boolean {
  if (kind !== "if" || children.length !== 2) return false;
  return (
    children[1].children.some(isRare) &&
    !some(children[1], (node) => node.kind === "break" || node.kind === "switch")
  );
}

function hoist(loop: Node, changesArrays: (node: Node) => boolean): Node | undefined {
  if (some(loop.children[0], ({ kind }) => kind === "loop")) return undefined;
  const assigned = new Set<Local>();
  walk(loop, (node) => node.kind === "localSet" && assigned.add(node.local));
  const growths: Node[] = [];
  const isStable = (node: Node): boolean =>
    isGrowth(node)
      ? growths.push(node) > 0 && isStable(node.children[0])
      : !changesArrays(node) && node.children.every(isStable);
  const hasStableArrays = isStable(loop);

  const hoisted: { array: Local; load: Node & { offset: number }; value: Local }[] = [];
  const inGrowth = new Set<Node>();
  for (const growth of growths) walk(growth.children[1], (node) => inGrowth.add(node));
  rewrite(loop, (node) => {
    const [array] = node.children;
    if (
      node.kind !== "load" ||
      !ownerOf(node) ||
      array.kind !== "localGet" ||
      !array.local.isObject
    )
      return undefined;
    if (
      assigned.has(array.local) ||
      inGrowth.has(node) ||
      (ownerOf(node) === "array" && !hasStableArrays)
    )
      return undefined;
    let found = hoisted.find(
      (each) => each.array === array.local && each.load.offset === node.offset,
    );
    if (!found && hoisted.length < MAX_HOISTED)
      hoisted.push((found = { array: array.local, load: node, value: temporary(Type.i32) }));
    return found && get(found.value);
  });
  if (hoisted.length === 0) return undefined;
  const loads = (all: typeof hoisted): Node[] =>
    all.map(({ array, load, value }) => set(value, { ...load, children: [get(array)] }));
  for (const { children } of growths)
    children[1] = block([
      children[1],
      ...loads(hoisted.filter(({ load }) => ownerOf(load) === "array")),
    ]);
  return {
    ...block([...loads(hoisted), loop], loop.type),
    holds: hoisted.map(({ array }) => array),
  };
}

export function hoistArrayFields(code: Code): void {
  const { graph, trees } = code;
  const isSetter = (node: Node): boolean => node.kind === "store" && ownerOf(node) === "array";
  // The standard library also changes arrays through raw pointers.
  const changers = [...graph.functions.keys()].filter(
    (name) =>
      name === GROW_ARRAY ||
      name.startsWith(ARRAY) ||
      name.startsWith(OWN_LIBRARY) ||
      some(trees.get(name)?.body ?? block([]), isSetter) ||
      !trees.has(name),
  );
  const changing = graph.withCallers(changers);
  const changesArrays = (node: Node): boolean =>
    isSetter(node) || (graph.targetsOf(node)?.some((target) => changing.has(target)) ?? true);
  for (const [name, tree] of trees) {
    if (!name.startsWith("~lib/"))
      tree.body = rewrite(tree.body, (node) =>
        node.kind === "loop" ? hoist(node, changesArrays) : undefined,
      );
  }
}
