// Pieces for `@js.promise`. See compose.js for what a piece is.

const WAITING = {
  "calls that wait and overlap": () => ({
    source: `@js.promise @host declare function text#(id: i32): string;
@js.promise export function joined#(prefix: string, ids: i32[]): string[] {
  return ids.map<string>((id) => text#(id)).concat([prefix + "!"]);
}
export function garbage#(): i32 { return "x".repeat(5000).split("").length; }`,
    host: { "text#": "async (id) => `text ${id}`" },
    exports: ["joined#"],
    check: `const ids = [1, 2], calls = [wasm.joined#("a", ids), wasm.joined#("b", ids)]; ids.pop(); wasm.garbage#();
same(await Promise.all(calls), [["text 1", "text 2", "a!"], ["text 1", "text 2", "b!"]]);`,
  }),
  "a method that waits, and a rejection": () => ({
    source: `@js.promise @host declare function price#(item: string): i64;
export class Cart# {
  total: i64 = 0;
  @js.promise add(item: string, count: u8 = 1): i64 { const each = price#(item); return (this.total += each * count); }
}`,
    host: {
      "price#":
        '(item) => (item ? Promise.resolve(BigInt(item.length)) : Promise.reject("no item"))',
    },
    check: `const cart = new wasm.Cart#();
untyped(await Promise.all([cart.add("ab"), cart.add("").catch(String), cart.add("abc", 2)]), [2n, "no item", 8n]);`,
  }),
  "a wait with changes in place": () => ({
    source: `@js.promise @host declare function pause#(): void;
function fill#(all: f64[], count: i32): void { if (count) { fill#(all, count - 1); pause#(); all.push(count); } }
@js.promise export function extend#(@js.inout all: f64[], count: i32): void { fill#(all, count); }
export function atOnce#(): void { pause#(); }`,
    host: { "pause#": "async () => {}" },
    exports: ["extend#"],
    check: `const all = [0.5], call = wasm.extend#(all, 3); fails(() => wasm.atOnce#(), /atOnce#.*@js.promise/);
same(all, [0.5]); await call; same(all, [0.5, 1, 2, 3]);`,
  }),
};

module.exports = { WAITING };
