import { random, seed } from "./random";

class Tree {
  left: Tree | null = null;
  right: Tree | null = null;
  constructor(public key: i32) {}
}

function insert(tree: Tree | null, key: i32): Tree {
  if (!tree) return new Tree(key);
  if (key < tree.key) tree.left = insert(tree.left, key);
  else if (key > tree.key) tree.right = insert(tree.right, key);
  return tree;
}

function contains(root: Tree | null, key: i32): bool {
  let tree = root;
  while (tree && tree.key != key) tree = key < tree.key ? tree.left : tree.right;
  return tree != null;
}

function size(tree: Tree | null): i32 {
  return tree ? 1 + size(tree.left) + size(tree.right) : 0;
}

export function run(): f64 {
  seed(6);
  let root: Tree | null = null;
  for (let i = 0; i < 2000; i++) root = insert(root, random(10000));
  let total = 0;
  for (let i = 0; i < 150000; i++) if (contains(root, random(10000))) total++;
  for (let i = 0; i < 300; i++) total += size(root);
  return total;
}
