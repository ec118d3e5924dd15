const fs = require("node:fs");
const path = require("node:path");
const { pathToFileURL } = require("node:url");
const fc = require("fast-check");
const { build, buildError, tryBuild } = require("../support/build");
const { checkout, installed, project, writeFiles } = require("../support/project");
const { instantiate, node } = require("../support/run");

const ASC = installed("assemblyscript/bin/asc.js");
const summary = (errors) =>
  errors.map((error) => /(\w+\.ts:\d+:\d+) - (\w+)/.exec(error).slice(1).join(" "));
const errorsOf = async (source, options) =>
  (await tryBuild(project({ "index.ts": source }), { options })).errors;

/** Writes down what a transform sees, and whether printing and parsing again changes it. */
const SPY = `import { ASTBuilder, DecoratorNode, Parser } from "assemblyscript";
export default class {
  seen = {};
  afterParse(parser) {
    const source = parser.sources.find(({ internalPath }) => internalPath === "index");
    const { signature } = source.statements.find(({ name }) => name?.text === "withThis");
    const plain = parser.sources.find(({ internalPath }) => internalPath === "~lib/uri").statements.find((s) => s.signature).signature;
    const [decorator] = signature.parameters[0].decorators;
    const printed = ASTBuilder.build(source);
    const again = new Parser();
    again.parseFile(printed, "index.ts", true);
    this.signature = signature;
    this.seen = {
      real: decorator instanceof DecoratorNode,
      text: source.text.slice(decorator.range.start, decorator.range.end),
      self: signature.explicitThisDecorators.map(({ name }) => name.text),
      none: [plain.parameters[0].decorators, plain.explicitThisDecorators],
      printed,
      stable: again.diagnostics.length === 0 && ASTBuilder.build(again.sources[0]) === printed,
    };
  }
  afterInitialize() { this.seen.initialized = this.signature.parameters[0].decorators.length; }
  afterCompile() {
    this.seen.compiled = [this.signature.parameters[0].decorators, this.signature.explicitThisDecorators];
    return this.writeFile("seen.json", JSON.stringify(this.seen), this.baseDir);
  }
}`;

function expectSeen(folder) {
  const { printed, ...seen } = JSON.parse(fs.readFileSync(path.join(folder, "seen.json"), "utf8"));
  expect(seen).toEqual({
    real: true,
    text: "@a",
    self: ["self"],
    none: [null, null],
    stable: true,
    initialized: 1,
    compiled: [null, null],
  });
  expect(printed).toContain("function withThis(@self this: i32, @a other: i32): i32");
  expect(printed).toContain("constructor(@a public side: i32, @b @c.d(1) private");
  expect(printed).toContain("(@self this: i32, @a optional?: i32, @b ...more: Array<i32>) => void");
}

test.each(["assemblyscript", "assemblyscript-0.27"])(
  "decorators in every position reach a transform, then go, with %s",
  async (name) => {
    const folder = project(
      { "spy.mjs": SPY },
      { fixture: "decorators", packages: { assemblyscript: installed(name) } },
    );
    const wasm = await instantiate(folder, { options: { transform: "./spy.mjs" } });
    expect([wasm.run(2), wasm.text()]).toEqual([19 + 6 + 1 + 3 + 1 + 3 + 2, "(@a,@b (@c"]);
    expectSeen(folder);
  },
);

test.each([
  ["first", ["asc-loader/transform", "./spy.mjs"]],
  ["last", ["./spy.mjs", "asc-loader/transform"]],
])("asc --transform asc-loader/transform does the same, listed %s", async (_, transforms) => {
  const folder = project({ "spy.mjs": SPY }, { fixture: "decorators" });
  await node(
    [ASC, "index.ts", "-o", "out.wasm", ...transforms.flatMap((name) => ["--transform", name])],
    { cwd: folder },
  );
  const module = new WebAssembly.Module(fs.readFileSync(path.join(folder, "out.wasm")));
  expect(new WebAssembly.Instance(module, { env: { abort() {} } }).exports.run(2)).toBe(35);
  expectSeen(folder);
});

test("decorators in a package, and a regular expression with an @", async () => {
  const folder = project({
    "index.ts": 'export * from "pkg"; function unused(): void { String(/(@a,@b)/); }',
    "node_modules/pkg/index.ts": "export function f(@a value: i32): i32 { return value; }",
  });
  expect((await instantiate(folder)).f(3)).toBe(3);
});

test("a stripped module's binary equals that of the source without decorators", async () => {
  const template = fs
    .readFileSync(path.join(checkout, "fixtures/decorators/index.ts"), "utf8")
    .replace(/@a\(\(@nested.*/, "§")
    .replace(/@a\("\(@b.*?\}\) /, "§")
    .replace(/(?<=\(|, )(@(?:[a-c]|self)\b[.\w]*(\(\d?\))? )+/g, "§");
  const slots = template.split("§").length - 1;
  expect(slots).toBeGreaterThan(20);
  const decorator = fc.constantFrom(
    "@a",
    "@x.y.z",
    "@a()",
    '@b(1, "),@")',
    "@c([1, 2], f(g))",
    "@inline",
    "@d((@e v: i32) => v)",
    "@e /* @f */",
  );
  const lists = fc.array(fc.array(decorator, { maxLength: 3 }), {
    minLength: slots,
    maxLength: slots,
  });
  const folder = project({}, { fixture: "decorators" });
  const binaryOf = async (chosen) => {
    let slot = 0;
    writeFiles(folder, {
      "index.ts": template.replaceAll(
        "§",
        () => chosen[slot++]?.map((text) => `${text} `).join("") ?? "",
      ),
    });
    const { assets, binaries } = await build(folder, { options: { limit: 0 } });
    return assets[binaries[0]].toString("base64");
  };
  const plain = await binaryOf([]);
  await fc.assert(
    fc.asyncProperty(lists, async (chosen) => (await binaryOf(chosen)) === plain),
    { seed: 20260101, numRuns: 15 },
  );
});

describe("survivors", () => {
  const source = `function unused<T>(@a @b.c(1) x: T, @a y: T, z: T): void {}
export class K { constructor(@keep public v: i32) {} }
@inline function g(@keep this: i32, cb: (@keep v: i32) => void): void {}`;

  test("each parameter gets one TS1206 over its whole list, all in one build", async () => {
    const errors = await errorsOf(source, { stripDecorators: false });
    expect(summary(errors)).toEqual(
      ["1:20", "1:37", "2:30", "3:20", "3:42"].map((place) => `index.ts:${place} TS1206`),
    );
    expect(errors[0]).toContain("TS1206: Decorators are not valid here.");
    expect(errors[0]).toMatch(/ \^{10}$/);
  });

  test("a list strips only the names on it", async () => {
    expect(summary(await errorsOf(source, { stripDecorators: ["a", "keep"] }))).toEqual([
      "index.ts:1:23 TS1206",
    ]);
    expect(await errorsOf(source, { stripDecorators: ["a", "b.c", "keep"] })).toEqual([]);
  });

  test("ours in asconfig.json does not overrule the option", async () => {
    const folder = project({
      "index.ts": source,
      "asconfig.json": { options: { transform: ["asc-loader/transform"] } },
    });
    expect((await tryBuild(folder, { options: { stripDecorators: false } })).errors).toHaveLength(
      5,
    );
  });

  test("what a transform removes is not reported", async () => {
    const folder = project({
      "index.ts":
        "export function f(@mine v: i32): i32 { return v; } function gone(@other v: i32): void {}",
      "take.js": `module.exports = class { afterParse(parser) {
        const { statements } = parser.sources.find((s) => s.internalPath === "index");
        statements[0].signature.parameters[0].decorators = null;
        statements.pop();
      } };`,
    });
    expect(
      (
        await instantiate(folder, { options: { stripDecorators: false, transform: "./take.js" } })
      ).f(1),
    ).toBe(1);
  });
});

describe.each([true, false])("bad input, with stripDecorators %s", (stripDecorators) => {
  const lines = (list) =>
    list.map((parameters, index) => `function f${index}(${parameters}): void {}`).join("\n");

  test("a misplaced decorator is TS1206", async () => {
    const source = lines([
      "v @a: i32",
      "v: i32 @a",
      "...v @a: i32[]",
      "this: i32 @a",
      "v: i32 @a(1) @b = 1, w: i32 = 2",
    ]);
    const places = ["1:15", "2:20", "3:18", "4:23", "5:20"];
    expect(summary(await errorsOf(source, { stripDecorators }))).toEqual(
      places.map((place) => `index.ts:${place} TS1206`),
    );
  });

  test("a missing name is TS1003", async () => {
    const errors = await errorsOf(lines(["@a", "@a, v: i32", "@1 v: i32", "@(x) v: i32"]), {
      stripDecorators,
    });
    expect(summary(errors)).toEqual(
      ["1:15", "2:15", "3:13", "4:13"].map((place) => `index.ts:${place} TS1003`),
    );
  });

  test("a decorator on anything else is never dropped", async () => {
    const source = [
      "f(@a 1);",
      "let b = [1, @a 2];",
      "let c = new Map<i32, @a i32>();",
      "let d = (@a b);",
      "let e = 1, @a g = 2;",
      "f(1, @a);",
      "enum E { A, @a B }",
    ];
    const lineNumbers = summary(await errorsOf(source.join("\n"), { stripDecorators })).map(
      (text) => Number(text.split(":")[1]),
    );
    expect(lineNumbers).toEqual([1, 2, 3, 4, 5, 6, 7]);
  });
});

test("a file that is cut off inside a decorator gets an error, wherever the cut is", async () => {
  const script = `import { Parser } from "assemblyscript";
import { parseParameterDecorators } from "./dist/compiler/decorators/parse.js";
parseParameterDecorators(new Parser());
const text = 'function f(@a.b(1, (@c x: i32) => x) /* */ @d v: (@e this: T) => void, w: i32 @g): void {}';
const silent = [...text].flatMap((_, cut) => [text.slice(0, cut + 1), text.slice(0, cut + 1) + " "]).filter((part) => {
  const parser = new Parser();
  parser.parseFile(part, "a.ts", true);
  return part.includes("@") && parser.diagnostics.length === 0;
});
console.log(JSON.stringify(silent));`;
  expect(
    await node(["--input-type=module", "-e", script], { cwd: checkout, timeout: 60_000 }),
  ).toBe("[]");
});

test("positions after a decorator stay exact", async () => {
  expect(summary(await errorsOf('export function f(@a("é") v: Nope): void {}'))).toEqual([
    "index.ts:1:30 TS2304",
  ]);
});

test("a parser that reads parameter decorators itself is left alone", async () => {
  const script = `import { Parser, Tokenizer } from "assemblyscript";
import { parseParameterDecorators } from "./dist/compiler/decorators/parse.js";
class Native extends Parser {
  parseParameter(tokenizer, isConstructor) {
    tokenizer.next();
    const decorators = [this.parseDecorator(tokenizer)];
    return Object.assign(super.parseParameter(tokenizer, isConstructor), { decorators });
  }
}
const patched = (parser) => {
  const before = [parser.parseParameter, Tokenizer.prototype.unsafeNext];
  parseParameterDecorators(parser);
  parser.parseFile("function f(@a v: i32): void {}", "a.ts", true);
  return [parser.parseParameter, Tokenizer.prototype.unsafeNext].some((method, index) => method !== before[index]);
};
console.log(patched(new Native()), patched(new Parser()));`;
  expect(await node(["--input-type=module", "-e", script], { cwd: checkout })).toBe("false true");
});

test("an asc built from source, which parses decorators itself and rejects those that survive", async () => {
  const real = (file) => JSON.stringify(pathToFileURL(installed(`assemblyscript/${file}`)).href);
  const native = `import { Compiler, Parser } from ${real("dist/assemblyscript.js")};
export * from ${real("dist/assemblyscript.js")};
const [{ parseParameter }, { compileFunction }] = [Parser.prototype, Compiler.prototype];
Parser.prototype.parseParameter = function (tokenizer, isConstructor) {
  tokenizer.peek();
  const decorated = tokenizer.source.text[tokenizer.nextTokenPos] === "@" && tokenizer.next();
  const decorators = decorated ? [this.parseDecorator(tokenizer)] : null;
  return Object.assign(parseParameter.call(this, tokenizer, isConstructor), { decorators });
};
Compiler.prototype.compileFunction = function (instance, force) {
  for (const { decorators } of instance.prototype.functionTypeNode.parameters)
    if (decorators) this.error(1206, decorators[0].range);
  return compileFunction.call(this, instance, force);
};`;
  const folder = project(
    {
      "index.ts": "export function twice(@checked value: i32): i32 { return 2 * value; }",
      "node_modules/assemblyscript/package.json": { version: "0.0.0", type: "module" },
      "node_modules/assemblyscript/dist/assemblyscript.js": native,
      "node_modules/assemblyscript/dist/asc.js": `export * from ${real("dist/asc.js")};`,
      "node_modules/assemblyscript/lib/binaryen.js": `export { default } from ${real("lib/binaryen.js")};`,
    },
    { packages: { assemblyscript: null } },
  );
  expect((await instantiate(folder)).twice(4)).toBe(8);
  expect(await buildError(folder, { options: { stripDecorators: false } })).toContain("TS1206");
});
