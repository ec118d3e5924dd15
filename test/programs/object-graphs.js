// Functions that do much with objects inside the module, to find a missing slot on the shadow stack.
// Each case returns a number that depends on every object that it has read. See
// fixtures/object-graphs/ for what they call.
const fs = require("node:fs");
const path = require("node:path");
const fc = require("fast-check");
const { rewritten } = require("./rewrites");
const { nested, text } = require("./texts");

function importAll(name) {
  const source = fs.readFileSync(path.join(__dirname, `../../fixtures/object-graphs/${name}.ts`));
  const names = String(source).match(
    /(?<=export (declare )?(function|const|let|class|interface) )\w+/g,
  );
  return `import { ${names.join(", ")} } from "./${name}";`;
}

const local = fc.constantFrom("a", "b", "c", "given");
const bit = fc.constantFrom(0, 1);

const { statement } = fc.letrec((tie) => {
  const [item, number, block] = ["item", "number", "block"].map(tie);
  const plainItem = fc.oneof(
    local,
    local,
    fc.constantFrom(
      "make()",
      "makePair()",
      "shared",
      "CONSTANT",
      "takeShared()",
      "replaceShared()",
    ),
  );
  return {
    item: nested(
      "expression",
      3,
      { weight: 6, arbitrary: plainItem },
      text`takeNext(${item})`,
      text`(${local} = ${item})`,
      text`(${number} & 1 ? ${item} : ${item})`,
      text`select<Item>(${item}, ${item}, ${number} & 1)`,
      text`first(${item}, ${item})`,
      local.chain(
        (name) => text`first(${fc.constant(name)}, (${fc.constant(name)} = link(${item}, make())))`,
      ),
      text`link(${item}, ${item})`,
      text`inlined(${item}, ${item})`,
      text`withDefault(${item})`,
      text`nest(${item}, 2)`,
      text`${item}.pick(${item})`,
      text`(<Picker>${item}).pick(${item})`,
      text`mappers[${bit}](${item})`,
      text`(<Item[]>[${item}, ${item}])[${bit}]`,
      text`makePair().next!`,
      text`(setShared(${item}), first(shared, replaceShared()))`,
      text`listOf(${item}, ${item}).map<Item>((each: Item) => link(each, each))[${bit}]`,
      text`listOf(${item}, ${item}).sort((x: Item, y: Item) => churn() * (y.id - x.id))[${bit}]`,
      text`new Map<string, Item>().set(${item}.name, ${item}).values()[0]`,
    ),
    number: nested(
      "expression",
      3,
      fc.constantFrom("a.id", "b.id", "c.id", "given.id", "churn()", "host()", "callback()"),
      { weight: 3, arbitrary: text`${item}.id` },
      text`${item}.data[0]`,
      text`(${number} + ${number})`,
      text`i32(${item} == ${item})`,
      text`i32(${item} != ${item})`,
      text`(setShared(make()), i32(shared == (takeShared(), ${number}, make())))`,
      text`i32(makePair().next == makePair().next)`,
      text`walk(${item}, 2)`,
      text`<i32>readers[0](${item}, ${item}, ${number})`,
      text`hash(${item}.name + ${item}.name)`,
      text`hash((${item}.name + " x").toUpperCase().split(" ").reverse().join("-").padStart(9))`,
      text`hash(\`\${${number}} \${${item}.name} \${${number}}\`)`,
    ),
    statement: nested(
      "statement",
      2,
      { weight: 5, arbitrary: text`sum = sum * 31 + ${number};` },
      { weight: 4, arbitrary: text`${local} = ${item};` },
      text`${local}.next = ${item};`,
      text`setShared(${item});`,
      text`${item}.all.push(${item});`,
      text`{ const own = ${item}; own.all[own.all.length] = ${item}; sum += own.all.pop().id; }`,
      text`{ const own = ${item}; sum += ${number}; sum += own.id; }`,
      text`if (${number} & 1) { ${block} } else { ${block} }`,
      text`{ const own = ${item}; sum += link(CONSTANT, own).id; }`,
      text`for (let i = 0; i < 4; i++) sum += hash(\`\${${number}} \${i + 10} \${sum}\`) + (i & 1 ? make().id : 0);`,
      text`if (${number} % 5 == 0) return sum + ${number};`,
      text`for (let i = 0; i < 3; i++) { ${block} }`,
      text`for (let i = 0; i < 3; i++) { ${block} if (${number} & 1) ${fc.constantFrom("break", "continue")}; ${block} }`,
      text`{ let i = 0; do { ${block} } while (++i < 2); }`,
      text`switch (${number} & 3) { case 0: { ${block} } case 1: { ${block} break; } default: { ${block} } }`,
    ),
    block: fc.array(tie("statement"), { minLength: 1, maxLength: 2 }).map((all) => all.join(" ")),
  };
});

const collects = fc.constantFrom("churn()", "host()", "callback()");
const fresh = fc.constantFrom("make()", "takeNext(makePair())", "link(a, b)");

/** Code that works in asc only because a slot has not been overwritten yet, or has been. */
const withRawPointers = fc.oneof(
  text`const at = ${fresh}.data.dataStart; ${collects}; sum += load<i32>(at);`,
  text`const own = ${fresh}; const at = changetype<usize>(own); ${collects}; sum += load<i32>(at);`,
  text`const at = addressOf(${fresh}); ${collects}; sum += peek(at);`,
  text`let own = ${fresh}; const at = addressOf(own); own = make(); ${collects}; sum += peek(at);`,
  text`let at = 0; for (let i = 0; i < 2; i++) { const own = make(); ${collects}; if (i) sum += peek(at); at = addressOf(own); }`,
  text`const own = ${fresh}; holder.item = own; ${collects}; sum += holder.item!.id;`,
  text`const own = ${fresh}; store<Item>(CELL, own); ${collects}; sum += load<Item>(CELL).id;`,
  text`const at = addressOf(${fresh}); sum += CONSTANT.id; sum += useAddress(at);`,
  text`const at = changetype<usize>(${fresh}); sum += link(CONSTANT, changetype<Item>(at)).id;`,
  text`const at = secondAddress(a, ${fresh}); return first(peekLater(a, b, at), b).id + seen;`,
  text`sum += changetype<Item>(SCRATCH + 32).id; sum += CONSTANT.id; ${collects}; sum += load<i32>(SCRATCH + 16) ? 1 : 0;`,
);

/** A pointer that another function has made, to an object that only this one still refers to. */
const address = fc.constantFrom(
  ["lend();", "lent"],
  ["lend();", "loan.address"],
  ["lend();", "addresses[0]"],
  ["const at = lend();", "at"],
  ["const at = echo(lend());", "at"],
);
const withLentPointers = fc
  .tuple(address, collects, fc.constantFrom("load<i32>(@)", "peek(@)", "decode(@)"), fc.nat(2))
  // `decode` allocates before it reads, so plain asc too needs a variable that holds the object.
  .filter(([, , read, holder]) => holder === 0 || read !== "decode(@)")
  .map(([[setUp, at], collect, read, holder]) => {
    const holds = [`const own = takeLent(); ${collect};`, "dropLent();", `walk(takeLent(), 1);`];
    return `${setUp} ${holds[holder]} sum += ${read.replace("@", at)};`;
  });

const statements = fc
  .array(statement, { minLength: 1, maxLength: 4 })
  .map((all) => all.join("\n  "));
const withPointers = fc.oneof(statements, withRawPointers, withLentPointers);
/** Each kind of program has a fixture besides items.ts, and its own cases. */
const KINDS = { items: statements, pointers: withPointers, rewrites: rewritten };
const ending = fc.constantFrom("sum", "sum", "sum + a.id", "sum + b.id + given.id");

/**
 * The source of a module that exports `case0(callback)` and so on, and each case's part of it.
 * One raw pointer changes how a whole program is optimized, so a program has them or has none.
 */
function sampleObjectGraphs(seed, count, kind) {
  const cases = fc
    .sample(fc.tuple(KINDS[kind], ending), { seed, numRuns: count, unbiased: true })
    .map(
      ([code, result], index) => `function run${index}(given: Item, callback: () => i32): i32 {
  let a = makePair(), b = make(), c = given, sum = 0;
  ${code}
  ${/\breturn first/.test(code) ? "" : `return ${result};`}
}
export function case${index}(callback: () => i32): i32 { return run${index}(makePair(), callback); }`,
    );
  const source = `import "./collector";
${importAll("items")}
${kind === "items" ? "" : importAll(kind)}
export { churn };
/** Plain asc cannot take a JavaScript function, and gets this one. */
export const hostAsCallback = (): i32 => host();
${cases.join("\n")}`;
  return { source, cases };
}

module.exports = { KINDS, sampleObjectGraphs };
