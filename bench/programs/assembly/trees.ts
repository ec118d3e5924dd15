class Tree {
  constructor(public left: Tree | null, public right: Tree | null) {}
}

function grow(depth: i32): Tree {
  return depth == 0 ? new Tree(null, null) : new Tree(grow(depth - 1), grow(depth - 1));
}

function count(tree: Tree | null): i32 {
  return tree ? 1 + count(tree.left) + count(tree.right) : 0;
}

export function run(): f64 {
  const lasting = grow(13);
  let total = 0;
  for (let round = 0; round < 100; round++) total += count(grow(10));
  return total + count(lasting);
}
