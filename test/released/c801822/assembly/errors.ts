declare function note(text: string): void;
declare function now(): f64;
declare function user(): string;
@external("env", "currentYear") declare function currentYear(): i32;

class Bad extends Error {
  time: f64 = now();
  constructor(public reason: string) {
    super();
    note(reason + user());
  }
}
class Worse extends Bad {}

let count = 0;
function describe(): string {
  return "call " + (++count).toString();
}

export function fail(reason: string): void {
  throw new Bad(reason);
}
export function failOnce(): void {
  throw new Worse(describe());
}
export function calls(): i32 {
  return count;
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
export function bumpSecond(@js.inout first: Uint8Array, @js.inout second: Uint8Array): void {
  second[0]++;
}
