// Code of the shapes that the passes rewrite, and of shapes that only look like those: an alias, an
// escape on one branch, a callback that changes its array. See fixtures/object-graphs/rewrites.ts.
const fc = require("fast-check");
const { nested, text } = require("./texts");

const of = fc.constantFrom;
const pairLocal = of("p", "q", "r");
const textVariable = of("s", "s", "t", "note.text", "own.text", "own.other!.text");

const pairs = fc.letrec((tie) => {
  const [pair, number, block] = ["pair", "number", "block"].map(tie);
  return {
    pair: nested(
      "expression",
      2,
      { weight: 4, arbitrary: pairLocal },
      { weight: 3, arbitrary: text`new Pair(${number}, <i8>sum)` },
      { weight: 3, arbitrary: text`${pair}.plus(${pair})` },
      text`${pair}.bump(${number})`,
      text`(${number} & 1 ? ${pair} : ${pair})`,
      text`(${pairLocal} = ${pair})`,
      text`new Wrap(${pair}, make()).pair`,
      of("keptPair", "w.pair", "(<Pair>new Heavy(2))", "pairOrNull(sum | 1)!"),
    ),
    number: nested(
      "expression",
      2,
      { weight: 2, arbitrary: of("3", "sum", "churn()", "w.item.id") },
      { weight: 3, arbitrary: text`${pair}.x` },
      text`<i32>${pair}.small`,
      text`${pair}.weight()`,
      text`i32(${pair} == ${pair})`,
      text`i32(${pair} instanceof Heavy)`,
      text`split(${number})[${of(0, 1)}]`,
      of(
        "both(1)[1].id",
        "split(sum).length",
        "split(sum)[sum & 1]",
        "i32(pairOrNull(sum) == null)",
      ),
    ),
    statement: nested(
      "statement",
      2,
      { weight: 4, arbitrary: text`${pairLocal} = ${pair};` },
      { weight: 3, arbitrary: text`sum = sum * 31 + ${number};` },
      text`${pairLocal}.x = ${number};`,
      text`if (${number} & 1) keepPair(${pair});`,
      text`w = new Wrap(${pair}, make());`,
      text`w.pair = ${pair};`,
      of("w.self = w;", "if (w.self) sum += w.self!.pair.x + i32(w.self == w);", "keptPair.x++;"),
      text`{ const found = pairOrNull(${number}); if (found) ${pairLocal} = found; }`,
      text`{ const two = both(0); two[0] = w.item; churn(); sum += two[0].id - two[1].id; }`,
      text`{ const two = split(${number}), same = two; same[${of(0, 1, 2)}] = 9; sum += two[0] + two.length; }`,
      {
        weight: 4,
        arbitrary: text`for (let i = 0; i < ${of("3", "3", "(sum & 1)")}; i++) { ${block} }`,
      },
      text`if (${number} & 1) { ${block} } else { ${block} }`,
    ),
    block: fc.array(tie("statement"), { minLength: 1, maxLength: 3 }).map((all) => all.join(" ")),
  };
});

const texts = fc.letrec((tie) => {
  const [piece, block] = ["piece", "block"].map(tie);
  return {
    piece: nested(
      "expression",
      2,
      {
        weight: 4,
        arbitrary: of('"ab"', '""', '"a longer piece of text"', "sum.toString()", "make().name"),
      },
      text`${textVariable}.slice(-3)`,
      text`${textVariable}.substring(0, 30)`,
      text`${textVariable}.length.toString()`,
      text`keepText(${textVariable})`,
      text`(${piece} + ${piece} + ${piece})`,
      text`\`\${${piece}}-\${sum}:\${${piece}}\``,
      text`${of("addToLog", "addToNote")}(${piece})`,
      text`select<string>(s, t, churn() & sum).slice(0, 9)`,
      text`(${textVariable} += "+").slice(-9)`,
      of("clearBoth()", "(t = s).slice(0, 2)"),
    ),
    statement: nested(
      "statement",
      2,
      { weight: 6, arbitrary: text`${textVariable} += ${piece};` },
      textVariable.chain((name) => text`${of(name)} = ${of(name)} + ${piece} + ${piece};`),
      text`${textVariable} = ${textVariable} + ${piece};`,
      text`${textVariable} = ${textVariable};`,
      text`sum += i32(${textVariable} == ${piece}) + ${textVariable}.indexOf(${piece});`,
      of(
        "logTwice();",
        "own.other = note;",
        "own = new Note(); own.other = own;",
        "sum = sum * 31 + allTexts();",
      ),
      { weight: 4, arbitrary: text`for (let i = 0; i < 4; i++) { ${block} }` },
    ),
    block: fc.array(tie("statement"), { minLength: 1, maxLength: 3 }).map((all) => all.join(" ")),
  };
});

const step = of(
  "increment",
  "(n: i32): i32 => n * 3",
  "chosenStep",
  "chosen",
  "fixed",
  "(n: i32): i32 => chooseStep((m) => -m) + n",
);
const callbackStatement = fc.oneof(
  text`sum += ${of("twice", "either")}(${step}, sum);`,
  text`chosen = ${step};`,
  text`if (sum & 1) chosen = ${step};`,
  of(
    "sum += chosen(sum) + fixed(2) + callback();",
    "sum += numbers.map<i32>((n, i, all) => all.push(n) + churn())[2];",
    "sum += numbers.filter((n, i, all) => all.length > 3 ? all.pop() > 1 : n > 1).length;",
    "sum += numbers.sort((x, y) => churn() * (y - x))[0] + numbers.sort((x, y) => x - y)[0];",
    "sum += listOf(a, b).reduce<Item>((best, item) => link(best, item), make()).id;",
    "{ const byDefault = withDefaultStep; sum += byDefault(1) + byDefault(1, 2); }",
  ),
);

const array = of("list", "list", "other", "numbers");
const inLoop = fc.oneof(
  { weight: 3, arbitrary: text`sum = sum * 3 + ${array}[i] + ${array}.length + bytes[i & 1];` },
  { weight: 2, arbitrary: text`${array}[${of("i", "i + 1", "list.length")}] = sum;` },
  text`if (sum & 1) { ${array}[9 + i] = i; continue; }`,
  text`if (${array}.length > 5) sum += ${of("list.pop()", "list.shift()", "(other.length = 5)")};`,
  text`${array}.push(i);`,
  of(
    "lengthen();",
    "other = [7, 8, 9, 10];",
    "bytes = new Uint8Array(2).fill(<u8>i);",
    "sum += churn() + host();",
    "if (items.length > 1) items.pop(); sum += items.length + items[0].id;",
  ),
);

const several = (statement) =>
  fc.array(statement, { minLength: 2, maxLength: 5 }).map((all) => all.join("\n  "));
const endingOfPairs = fc.subarray(
  ["p.x", "q.small", "r.weight()", "w.pair.x", "i32(p == q)", "keepPair(q)", "i32(keptPair == r)"],
  { maxLength: 3 },
);

const rewritten = fc.oneof(
  {
    weight: 4,
    arbitrary: text`let p = new Pair(1), q = new Pair(2, 3), r = ${of("p", "keptPair", "new Pair(4)")}, w = new Wrap(new Pair(5), a);
  ${several(pairs.statement)}
  churn();
  sum = sum * 31 + ${endingOfPairs.map((parts) => [...parts, "keptPair.x"].join(" + 3 * "))};`,
  },
  {
    weight: 3,
    arbitrary: text`let s = "", t = a.name, own = new Note(); own.other = new Note();
  ${several(texts.statement)}
  sum = sum * 31 + allTexts() + hash(s.slice(-40)) + s.length + 3 * hash(t) + t.length + hash(own.text) + own.other!.text.length;`,
  },
  {
    weight: 2,
    arbitrary: text`lengthen(); const list = ${of("numbers", "[4, 5, 6, 7]")}, items = listOf(a, b); let other = ${of("list", "numbers")}, bytes = new Uint8Array(2);
  for (let i = 0; i < 3; i++) { ${several(inLoop)} }
  sum += list.length + list[2];`,
  },
  text`let chosen = increment; const fixed = (n: i32): i32 => n - 1;
  ${several(callbackStatement)}`,
);

module.exports = { rewritten };
