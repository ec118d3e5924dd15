// A value of any type, in each place where one can cross. See compose.js for what a piece is.
const fc = require("fast-check");
const { anyValue } = require("./values");

const POSITIONS = {
  parameter: (v) => ({
    source: `export function take#(v: ${v.type}): bool { return ${v.is("v")}; }`,
    check: `same(wasm.take#(${v.js}), true);`,
  }),
  result: (v) => ({
    source: `export function give#(): ${v.type} { return ${v.make}; }`,
    check: `const got = wasm.give#(); ${v.verify("got")}`,
  }),
  "two parameters": (v) => ({
    source: `export function first#(a: ${v.type}, b: ${v.type}): ${v.type} { ${v.make}; return a; }`,
    check: `const got = wasm.first#(${v.js}, ${v.js}); ${v.verify("got")}`,
  }),
  default: (v) => ({
    source: `export function fill#(a: ${v.type} = ${v.make}, b: ${v.type} = a, n: i32 = 1): bool {
  return ${v.is("a")} && ${v.is("b")} && n > 0;
}`,
    check: `same([wasm.fill#(), wasm.fill#(${v.js}), wasm.fill#(undefined, undefined, 2)], [true, true, true]);`,
  }),
  rest: (v) => ({
    source: `export function last#(...all: Array<${v.type}>): bool { return all.length > 0 && ${v.is("all[all.length - 1]")}; }`,
    check: `same([wasm.last#(), wasm.last#(${v.js}, ${v.js})], [false, true]);`,
  }),
  constant: (v) => ({
    source: `export const fixed#: ${v.type} = ${v.make};`,
    check: `const got = wasm.fixed#.value; ${v.verify("got")}`,
  }),
  global: (v) => ({
    source: `export let held#: ${v.type} = ${v.make};
export function holds#(): bool { ${v.make}; return ${v.is("held#")}; }`,
    check: `wasm.held#.value = ${v.js}; same(wasm.holds#(), true); const got = wasm.held#.value; ${v.verify("got")}`,
  }),
  "static field": (v) => ({
    source: `export class Store# { static item: ${v.type} = ${v.make}; }`,
    check: `wasm.Store#.item = ${v.js}; const got = wasm.Store#.item; ${v.verify("got")}`,
  }),
  "static method": (v) => ({
    source: `export class Tools# { static pass(v: ${v.type}): ${v.type} { return v; } }`,
    check: `const got = wasm.Tools#.pass(${v.js}); ${v.verify("got")}`,
  }),
  members: (v) => ({
    source: `export class Cell# {
  field: ${v.type} = ${v.make};
  get item(): ${v.type} { return this.field; }
  set item(v: ${v.type}) { this.field = v; }
  holds(v: ${v.type}): bool { return ${v.is("v")} && ${v.is("this.field")}; }
}`,
    check: `const cell = new wasm.Cell#(); cell.field = ${v.js}; cell.item = ${v.js};
same(cell.holds(${v.js}), true); const got = cell.item; ${v.verify("got")}`,
  }),
  namespace: (v) => ({
    source: `export namespace outer# { export namespace inner { export function give(): ${v.type} { return ${v.make}; } } }`,
    check: `const got = wasm.outer#.inner.give(); ${v.verify("got")}`,
  }),
  "host argument": (v) => ({
    source: `@host declare function show#(v: ${v.type}): void;
export function tell#(): void { show#(${v.make}); }`,
    host: { "show#": `(got) => { ${v.verify("got")} notes.push("shown#"); }` },
    check: `wasm.tell#(); same(notes.pop(), "shown#");`,
  }),
  "host result": (v) => ({
    source: `@host declare function fetch#(): ${v.type};
export function ask#(): bool { const v = fetch#(); ${v.make}; return ${v.is("v")}; }`,
    host: { "fetch#": `() => ${v.js}` },
    check: `same(wasm.ask#(), true);`,
  }),
};

const positioned = fc
  .tuple(fc.constantFrom(...Object.keys(POSITIONS)), anyValue)
  .map(([position, makeValue]) => () => {
    const value = makeValue("#");
    const piece = POSITIONS[position](value);
    return {
      ...piece,
      name: `${value.type} as ${position}`,
      source: `${value.source}\n${piece.source}`,
    };
  });

module.exports = { positioned };
