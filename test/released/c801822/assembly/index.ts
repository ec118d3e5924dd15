import { input as libraryInput } from "./library";

@external("env", "parseFloat")
declare function parseFloat(text: string): f64;

class Server {
  host: string = "localhost";
  port: i32 = 80;
}

@js.view
export const input = libraryInput;

export function firstInput(): u8 {
  return libraryInput[0];
}
export function sum(values: i32[]): i32 {
  return values.reduce((total, value) => total + value, 0);
}
export function address(server: Server): string {
  return server.host + ":" + server.port.toString();
}
export function byteLength(buffer: ArrayBuffer | null): i32 {
  return buffer ? buffer.byteLength : -1;
}
export function append(@js.inout words: string[]): void {
  words.push("end");
}
export function apply(f: (n: i32) => i32, n: i32): i32 {
  return f(n);
}
export function yearOf(date: Date): i32 {
  return date.getUTCFullYear();
}
export function parse(text: string): f64 {
  return parseFloat(text);
}

export class Image {
  @js.view pixels: Uint8Array;
  constructor(public width: i32, seed: u8[] = []) {
    this.pixels = new Uint8Array(width);
  }
}
