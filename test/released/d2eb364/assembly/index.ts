@external("log", "note") declare function note(text: string): void;
@external("env", "currentYear") declare function currentYear(): i32;

class Bad extends Error {
  constructor(reason: string) {
    super("bad: " + reason);
    note(reason);
  }
}
export function fail(reason: string): void {
  throw new Bad(reason);
}
export function year(): i32 {
  return currentYear();
}

class Point {
  x: i32;
}
export function move(@js.inout points: Point[]): void {
  points[0].x++;
}
export function sum(a: Int32Array): i32 {
  return a.reduce((all, n) => all + n, 0);
}
