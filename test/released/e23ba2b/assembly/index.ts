@external("env", "parseFloat")
declare function parseFloat(text: string): f64;

class Server {
  host: string = "localhost";
  port: i32 = 80;
  proxy: string | null = null;
}

export function sum(values: i32[]): i32 {
  return values.reduce((total, value) => total + value, 0);
}
export function address(server: Server): string {
  return server.host + ":" + server.port.toString();
}
export function lengthOf(text: string | null): i32 {
  return text ? text.length : 0;
}
export function byteLength(buffer: ArrayBuffer): i32 {
  return buffer.byteLength;
}
export function double(samples: Float32Array): f32 {
  return (samples[0] *= 2);
}
export function parse(text: string): f64 {
  return parseFloat(text);
}
export let title = "first";

export class Counter {
  n: i32;
  constructor(steps: i32[]) {
    this.n = steps.length;
  }
  add(steps: i32[]): i32 {
    return (this.n += sum(steps));
  }
}
