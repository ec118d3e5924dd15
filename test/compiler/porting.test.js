// Everyday TypeScript functions, ported by doing only what the messages say.
const fs = require("node:fs");
const path = require("node:path");
const { asTypeScript, port } = require("../support/advice");
const { checkout, project } = require("../support/project");

const bytes = (length) =>
  Array.from({ length }, (_, index) => (index * index * 37 + index * 101 + 7) % 256);
const fractions = (length) => bytes(length).map((each) => each / 64 - 1);
const points = (length) =>
  fractions(length).map((x, index, all) => ({ x, y: all[(index * 7 + 3) % length] }));
const TEXT = "The quick brown fox\tjumps over the extraordinarily  lazy dog, and the other dogs.\n";

// The arguments of each call, and the changes that a hint asks for in words.
// prettier-ignore
const FUNCTIONS = {
  "grayscale": { calls: [[Uint8ClampedArray.from(bytes(400))], [Uint8ClampedArray.from(bytes(40)), 0.5]] },
  "blur": { calls: [[Uint8Array.from(bytes(70)), 10, 7, 1], [Uint8Array.from(bytes(12)), 4, 3, 2]] },
  "palette": { calls: [[Uint8Array.from(bytes(800)), 5], [Uint8Array.from(bytes(8)), 3]] },
  "similarity": { calls: [["kitten", "sitting"], ["a", "a"], ["", "abc"]] },
  "word-report": {
    calls: [[TEXT], [TEXT, 4], ["one two"]],
    byHand: [["`replaceAll` with a fixed string", "split(/\\s+/)", 'replaceAll("\\t", " ").replaceAll("\\n", " ").split(" ")']],
  },
  "color-of-name": { calls: [["Ada Lovelace"], [" grace brewster hopper", 62.5], ["Alan Turing", 40]] },
  "convex-hull": { calls: [[points(40)], [points(5)]] },
  "polygon": {
    calls: [[[[0, 0], [4.5, 0], [4.5, 3.25], [1, 5]]]],
    // The last digit of Math.hypot is not specified, and differs between engines too.
    allow: (answer) => ({ ...answer, perimeter: expect.closeTo(answer.perimeter, 13) }),
  },
  "summary": {
    calls: [[fractions(21)], [fractions(10)]],
    byHand: [["Write a `for` loop over `values`", /const squares = .*/, "const squares: number[] = []; for (let i = 0; i < values.length; i++) squares.push((values[i] - mean) ** 2);"]],
  },
  "histogram": { calls: [[fractions(21)], [[1, 2, 2, 3, 5, 9], 4]] },
};

test.each(Object.keys(FUNCTIONS))("%s gives JavaScript's answers", async (name) => {
  const { calls, byHand, allow = (answer) => answer } = FUNCTIONS[name];
  const source = fs.readFileSync(
    path.join(checkout, `fixtures/from-typescript/${name}.ts`),
    "utf8",
  );
  const { exports } = await port(project(), source, byHand);
  const [[exported, original]] = Object.entries(asTypeScript(source));
  for (const values of calls)
    expect(exports[exported](...values)).toEqual(allow(original(...values)));
});
