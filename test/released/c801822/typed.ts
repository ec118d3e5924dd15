import { allocate } from "asc-loader/runtime";
import instantiate, { type Exports, type ServerInput } from "./assembly/index";

await instantiate({});
await instantiate({ env: {} });
const wasm: Exports = await instantiate();
const server: ServerInput = { port: 1 };
using image = new wasm.Image(2, Uint8Array.of(1));

export const results: number[] = [
  wasm.sum(Int16Array.of(1)),
  wasm.sum(allocate(wasm, Int32Array, 1)),
  wasm.byteLength(image.pixels),
  wasm.byteLength(undefined),
  wasm.apply((n) => n + 1, wasm.yearOf(new Date())),
];
export const addresses: string[] = [wasm.address({}), ...[server].map(wasm.address)];
export const sumInts: (values: Int32Array) => number = wasm.sum;
export const mocked: Pick<Exports, "address"> = { address: (given) => `${given.port ?? 80}` };

// @ts-expect-error a field that does not exist
wasm.address({ prot: 1 });
// @ts-expect-error changes cannot be copied back
wasm.append(["a"] as readonly string[]);
