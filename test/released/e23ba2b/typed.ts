import instantiate, {
  type Counter,
  type Exports,
  type Imports,
  type Server,
} from "./assembly/index";

const total = (values: readonly number[]): number => values.reduce((sum, n) => sum + n, 0);

export const mocked: Pick<Exports, "sum" | "address" | "lengthOf" | "byteLength"> = {
  sum: (a) => a.length + a[0] + total(a) + a.map((n) => n * 2).length,
  address: (server) => server.host.toUpperCase() + server.port.toFixed(),
  lengthOf: (text) => (text === null ? 0 : text.length),
  byteLength: (buffer) => buffer.slice(1).byteLength,
};
export const mockedMethod: Pick<Counter, "add"> = { add: (steps) => steps.length };

export const portOf = (server: Parameters<Exports["address"]>[0]): number => server.port;
export const count = (...[steps]: ConstructorParameters<Exports["Counter"]>): number =>
  steps.length;
export const parseWith = (imports: Imports): number => imports.env.parseFloat("1");

const wasm: Exports = await instantiate({ env: { parseFloat } });
const server: Server = { host: "a", port: 1, proxy: null };
export const results: [string[], (values: number[]) => number] = [
  [server].map(wasm.address),
  wasm.sum,
];

export class Verbose extends wasm.Counter {
  override add(steps: readonly number[]): number {
    return super.add(steps);
  }
}
