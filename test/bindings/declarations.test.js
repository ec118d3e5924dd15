const fs = require("node:fs");
const path = require("node:path");
const { build, tryBuild } = require("../support/build");
const { checkout, installed, project, writeFiles } = require("../support/project");
const { execute } = require("../support/run");
const { compilerOptions } = require("../support/tsconfig");

/** `// @ts-expect-error` lines make this check both what must pass and what must not. */
async function expectTypesToHold(folder, source, more = {}) {
  writeFiles(folder, {
    "app.ts": source,
    "tsconfig.json": {
      compilerOptions: { ...compilerOptions, ...more },
      include: ["app.ts", "*.d.ts"],
    },
  });
  const { status, stdout } = await execute(process.execPath, [installed("typescript/bin/tsc")], {
    cwd: folder,
  });
  expect([stdout, status]).toEqual(["", 0]);
}

const read = (folder, name = "index") =>
  fs.readFileSync(path.join(folder, `${name}.wasm.d.ts`), "utf8");
const options = { declaration: true };

test("strict TypeScript takes the declarations of values, classes, imports and named exports", async () => {
  const folder = project({
    "awkward.ts": `class Promise_ { then_: i32; }
export class Exports { new(): i32 { return 1; } }
export class Source { text: string = ""; }
/** Ends with a * and a / in one line: *\\/ "quoted". */
function f(eval: Source, value: Promise_ | null = null): u64 { return 0; }
export { f as default, f as delete, f as url, f as new };
export enum Mode { A }
export namespace Mode { export function parse(text: string): Mode { return Mode.A; } }`,
  });
  for (const name of ["values", "classes", "host"])
    fs.cpSync(path.join(checkout, "fixtures", name), path.join(folder, name), { recursive: true });
  fs.copyFileSync(path.join(folder, "awkward.ts"), path.join(folder, "named.ts"));
  await build(folder, {
    entry: ["./values/index.ts", "./classes/index.ts", "./host/index.ts", "./awkward.ts"],
    options,
  });
  await build(folder, { entry: "./named.ts", options: { ...options, exportType: "named" } });
  writeFiles(folder, {
    "queries.d.ts":
      'declare module "*/values/index.ts?named" { const exports: import("./values/index").Exports; export = exports; }',
  });
  await expectTypesToHold(
    folder,
    `import { allocate } from "asc-loader/runtime";
import createValues, { compile, url, type Point } from "./values/index";
import createClasses, { type Counter } from "./classes/index";
import createHost from "./host/index";
import createAwkward from "./awkward";
import first, { delete as remove, Exports, Mode, type Source } from "./named";
import { echoU64 } from "./values/index.ts?named";

const values = await createValues({}, { source: url.length ? compile() : fetch(url) });
const point: Point = { x: 1, y: 2 };
const numbers: number[] = [values.geometry.length(point), values.sum(1, 2, 3), values.Color.Blue, values.ANSWER.value];
const map: Map<bigint, Map<string, number>> = values.echoMap(new Map());
const text: string | null = values.echoMaybe(null) ?? values.describe(1, undefined, echoU64(2n));
using samples = allocate(values, Float32Array, 4);
values.scale(samples, samples.view[0]);
new ImageData(values.echoUint8ClampedArray(new Uint8ClampedArray(4)), 1);
values.title.value = "new";
// @ts-expect-error a constant
values.ANSWER.value = 1;
// @ts-expect-error a bigint
values.echoI64(1);
// @ts-expect-error may be null
values.echoMaybe("").length;
// @ts-expect-error another kind of array
values.scale(allocate(values, Int32Array, 1), 1);

const classes = await createClasses();
using counter: Counter = new classes.Counter().add(1, "note");
classes.labelOf(counter);
const shape = classes.makeShape(1);
if (shape instanceof classes.Square) shape.diagonal();
classes.whoIs(classes.login("ada"));
// @ts-expect-error abstract
new classes.Shape();
// @ts-expect-error read-only
counter.id = 1;
classes.apply((value) => value, 1);
// @ts-expect-error another result
classes.apply((value) => String(value), 1);
using handle: import("./classes/index").FunctionHandle = classes.doubler();

const app = { LIMIT: 1, stamp: (previous: bigint) => previous };
await createHost({ app: { ...app, respond: ({ headers }) => [...headers.keys()] }, env: { notify: (message) => void message.length } });
// @ts-expect-error imports are required
await createHost();
// @ts-expect-error respond is missing
await createHost({ app, env: { notify() {} } });

const source: Source = { text: "" };
const awkward = await createAwkward();
const big: bigint = awkward.default(source) + awkward.new(source, { then_: 1 }) + first(source) + remove(source);
const small: number = new awkward.Exports().new() + new Exports().new() + Mode.parse("") + awkward.Mode.A;
`,
  );
  expect(read(folder, "values/index")).toContain(
    "/** Says what it was given. */\n  describe(first: number, second?: string, third?: bigint, last?: boolean): string;",
  );
  expect(read(folder, "classes/index")).toContain("/** Counts things. */\ndeclare class Counter {");
  expect(read(folder, "host/index")).toContain(
    "/** Answers a request. */\n    respond: (request: Request, retry: boolean) => readonly string[];",
  );
});

test("as-loader's runtimes are typed from the source itself", async () => {
  const folder = project({
    "assembly/x.ts":
      "export function greet(name: string, times: i32): string { return name; }\nexport const BIG: i64 = 1n;",
  });
  await expectTypesToHold(
    folder,
    `import * as module from "./assembly/x";
import { instantiate } from "asc-loader/runtime";
import { instantiate as bind, RETURN_TYPES } from "asc-loader/runtime/bind";

const { exports } = await instantiate(module, fetch);
const text: string = exports.__getString(exports.greet(exports.__pin(exports.__newString("a")), 1));
// @ts-expect-error takes a pointer
exports.greet("a", 1);

const bound = await bind(module, fetch, undefined, true);
const direct: string = bound.exports.greet("a", 1);
const big: bigint = bound.exports.BIG.value;
bound.exports.greet.returnType = RETURN_TYPES.STRING;
if (bound.type === "wasm-bound") bound.unboundExports.__collect();
// @ts-expect-error takes a string
bound.exports.greet(1, 1);
`,
    { moduleSuffixes: [""] },
  );
});

test("as-loader's classes, type names, URLs and fallback() type-check", async () => {
  const folder = project({
    "assembly/x.ts": `export class Color { constructor(public r: u8, public name: string = "") {} label(by: string): string { return by; } }
export class Tally { private n: i32 = 0; next(): i32 { return ++this.n; } }
export function make(name: string | null): Color { return new Color(1); }`,
    "index.ts": `@external("env", "parseFloat") declare function parse(text: string): f64;
export function read(text: string): f64 { return parse(text); }`,
  });
  await build(folder, { options: { ...options, fallback: true } });
  await expectTypesToHold(
    folder,
    `import * as module from "./assembly/x";
import create, { fallback } from "./index";
import { instantiate } from "asc-loader/runtime";
import type { AsLoaderModule, NonPointerTypes, NullablePointer, Pointer, PointerCast, PointerCastArray, PointerCastFunction, PointerCastInstance, PointerCastObject } from "asc-loader/runtime";
import type { BoundExports, PointerCast as Again } from "asc-loader/runtime/bind";

declare const load: (url: string) => Promise<unknown>;
const { exports } = await instantiate(module, load);
const color = exports.Color.wrap(exports.make(null));
const label: string = exports.__getString(color.label(exports.__newString("a")));
const name: Pointer<string> = new exports.Color(1, color.name).name;
const tally: module.Tally = new exports.Tally();
// @ts-expect-error takes a pointer
color.label("a");

const all: PointerCastObject<typeof module> = exports;
const Color: PointerCastInstance<typeof module.Color> = exports.Color;
const make: PointerCastFunction<typeof module.make> = exports.make;
const list: PointerCastArray<[string, number]> = [name, 1];
const maybe: [NullablePointer<string | null>, PointerCast<string>, Again<boolean>, NonPointerTypes] = [null, name, true, 1n];
// @ts-expect-error is a pointer
const wrong: PointerCast<string> = "a";
declare const bound: BoundExports<typeof module>;
bound.make("a");

declare const url: AsLoaderModule<typeof module>;
(await instantiate(url, load)).exports.make(name);
(await instantiate<typeof module>("dist/a.wasm", load)).exports.make(name);
const numbers: number[] = [(await fallback()).read("1"), (await create()).read("1")];
`,
  );
});

test("transform authors and configuration files get types", () =>
  expectTypesToHold(
    project(),
    `import type { Options } from "asc-loader";
import type { DecoratedParameter, DecoratedSignature } from "asc-loader/transform";

export const options: Options = { limit: 1000, runtime: "stub", enable: ["simd"] };
// @ts-expect-error not an option
export const wrong: Options = { outFile: "x.wasm" };
export const starts = ({ decorators }: DecoratedParameter): number[] => decorators?.map(({ range }) => range.start) ?? [];
// @ts-expect-error may be null
export const count = (signature: DecoratedSignature): number => signature.explicitThisDecorators.length;
`,
    { skipLibCheck: true },
  ));

test("the file is the same in every mode, and whatever the query", async () => {
  const folder = project({}, { fixture: "basic" });
  const texts = [];
  for (const settings of [
    { entry: "./greet.ts" },
    { entry: "./greet.ts", mode: "production" },
    { entry: "./greet.ts?sync&named&dce=1&check" },
  ]) {
    await build(folder, { ...settings, options });
    texts.push(read(folder, "greet"));
    fs.rmSync(path.join(folder, "greet.wasm.d.ts"));
  }
  expect(new Set(texts).size).toBe(1);
  await build(folder, { entry: "./greet.ts", options: { ...options, sync: true } });
  expect(read(folder, "greet")).toContain("): Exports;");
  expect(fs.readdirSync(folder).filter((name) => name.endsWith(".tmp"))).toEqual([]);
});

test("of two rules for one source, one writes and the other warns", async () => {
  const rules = ["factory", "named"].map((exportType) => ({
    resourceQuery: `?as=${exportType}`,
    loader: "asc-loader",
    options: { ...options, exportType },
  }));
  const folder = project({ "index.ts": "export function f(): void {}" });
  const { warnings } = await tryBuild(folder, {
    entry: ["./index.ts?as=factory", "./index.ts?as=named"],
    module: { rules },
  });
  expect(warnings).toEqual([expect.stringContaining("Two rules would write index.wasm.d.ts")]);
  expect(read(folder)).toContain("f(): void;");
});

test("a file that we did not write is left alone", async () => {
  const folder = project({ "index.ts": "", "index.wasm.d.ts": "// mine" });
  expect((await tryBuild(folder, { options })).warnings).toEqual([
    expect.stringContaining("index.wasm.d.ts was not written by asc-loader"),
  ]);
  expect(read(folder)).toBe("// mine");
});

test("it comes back under webpack's persistent cache, however often it is deleted", async () => {
  const folder = project({ "index.ts": "export function f(): void {}" });
  const settings = {
    options,
    cache: { type: "filesystem", cacheDirectory: path.join(folder, ".webpack") },
  };
  for (const builds of [1, 1, 3, 1]) {
    for (let count = 0; count < builds; count++) await build(folder, settings);
    expect(read(folder)).toContain("f(): void;");
    fs.rmSync(path.join(folder, "index.wasm.d.ts"));
  }
});

test("an unmarked buffer in a global or a field is documented as a copy", async () => {
  const folder = project({
    "index.ts": `/** The message. */
export const input = new Uint8Array(1);
@js.view export const shared = new Uint8Array(1);
export class Hash { state: ArrayBuffer = new ArrayBuffer(1); size: i32; constructor() {} }`,
  });
  await build(folder, { options });
  const copies = read(folder).matchAll(
    /returns a copy.*@js\.view[^/]*\/\s*(?:get|readonly) (\w+)/g,
  );
  expect([...copies].map(([, name]) => name)).toEqual(["state", "input"]);
  expect(read(folder)).toContain("The message.");
});
