export function half(n: i32): i32 {
  return n / 2;
}
export function greet(name: string): string {
  return "Hello, " + name;
}
