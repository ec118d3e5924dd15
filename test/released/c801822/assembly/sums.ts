export function sum(a: Int32Array): i32 {
  return a.reduce((all, n) => all + n, 0);
}
export function total(a: i32[], start: i32 = 0): i32 {
  return a.reduce((all, n) => all + n, start);
}
