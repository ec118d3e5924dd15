// Each workload is a list of modules. A module's `run(text)` must give `expected(edit)`, where
// `edit` is a number in its source, so that a stale or wrong build cannot pass.
const TEXT = "b a c a b a";

const small = (edit) => `
export function run(text: string): string {
  const counts = new Map<string, i32>();
  const words = text.split(" ");
  for (let i = 0; i < words.length; i++) {
    counts.set(words[i], counts.has(words[i]) ? counts.get(words[i]) + 1 : 1);
  }
  return counts.keys().sort().join("") + counts.get("a").toString() + ":" + (${edit}).toString();
}`;

const stage = (index) => `
class Stage${index} {
  constructor(public total: u128) {}
  mix(text: string): u128 {
    let value = this.total;
    for (let i = 0; i < text.length; i++) {
      value = value * u128.fromU32(${2 * index + 3}) + u128.fromU32(text.charCodeAt(i));
    }
    return value;
  }
}
function stage${index}(total: u128, text: string): u128 { return new Stage${index}(total).mix(text); }`;

/** Twelve lines for each stage, on top of as-bignum. */
function withLibrary(stages) {
  const indexes = Array.from({ length: stages }, (_, index) => index);
  const source = (edit) => `import { u128 } from "as-bignum/assembly";
${indexes.map(stage).join("")}
export function run(text: string): string {
  let total = u128.fromU32(${edit});
${indexes.map((index) => `  total = stage${index}(total, text);`).join("\n")}
  return total.toString();
}`;
  const mix = (total, index) =>
    [...TEXT].reduce(
      (value, letter) =>
        BigInt.asUintN(128, value * BigInt(2 * index + 3) + BigInt(letter.charCodeAt(0))),
      total,
    );
  return { count: 1, source, expected: (edit) => String(indexes.reduce(mix, BigInt(edit))) };
}

const json = (edit) => `import { JSON } from "json-as";
@json class Report { text: string = ""; sizes: i32[] = []; }
export function run(text: string): string {
  const report = JSON.parse<Report>('{"text":"' + text + '","sizes":[1]}');
  return JSON.stringify(report).length.toString() + report.text + (${edit}).toString();
}`;

/** One function with this many lines, as unrolled or generated code has. */
function withLongFunction(lines) {
  const steps = Array.from(
    { length: lines },
    (_, i) => `  a[${i}].x = b[t & 7] + a[${i + 1}].y; t += a[${i}].x;`,
  );
  const source = (edit) => `class Point { x: i32; y: i32 = 1; }
export function run(text: string): string {
  const a = new Array<i32>(${lines + 1}).map<Point>(() => new Point()), b = new Int32Array(8).fill(2);
  let t = ${edit};
${steps.join("\n")}
  return t.toString();
}`;
  return { count: 1, source, expected: (edit) => String(edit + 3 * lines) };
}

const one = { count: 1, source: small, expected: (edit) => `abc3:${edit}` };

module.exports = {
  TEXT,
  workloads: {
    small: one,
    library: withLibrary(250),
    json: {
      count: 1,
      source: json,
      expected: (edit) => JSON.stringify({ text: TEXT, sizes: [1] }).length + TEXT + edit,
      options: { transform: "json-as/transform" },
    },
    twenty: { ...one, count: 20 },
    long500: withLongFunction(500),
    long2000: withLongFunction(2000),
    tenfold: withLibrary(2500),
  },
};
