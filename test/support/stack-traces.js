// The program in fixtures/stack-traces, and the frames that its errors must have.
const fs = require("node:fs");
const path = require("node:path");

const folder = path.join(__dirname, "../../fixtures/stack-traces");
const FILES = {
  ...Object.fromEntries(
    fs
      .readdirSync(path.join(folder, "assembly"))
      .map((name) => [
        `assembly/${name}`,
        fs.readFileSync(path.join(folder, "assembly", name), "utf8"),
      ]),
  ),
  "node_modules/checks/package.json": "{}",
  "node_modules/checks/assembly/index.ts":
    "export function fromPackage(value: i32): i32 {\n  return assert(value); // fromPackage -> assert(\n}\n",
};

/** `file:line:column` for each comment of the form `// label -> code`. */
const PLACES = Object.fromEntries(
  Object.entries(FILES).flatMap(([file, text]) =>
    text.split("\n").flatMap((line, index) => {
      const [, label, code] = /\/\/ (\S+) -> (.*)/.exec(line) ?? [];
      return label ? [[label, `${file}:${index + 1}:${line.indexOf(code) + 1}`]] : [];
    }),
  ),
);

/** For each call of an export, the labels of its frames from the top. */
const FAILURES = {
  "at([1], 5)": ["at"],
  "divide(1, 0)": ["divide"],
  "across(0)": ["share", "across"],
  "inPackage(0)": ["fromPackage", "inPackage"],
  "positive(0)": ["positive"],
  "present(null)": ["present"],
  "throwsOwn('x')": ["throwsOwn"],
  "throwsVariable()": ["throwsVariable"],
  "chained()": ["Stack.drop", "chained"],
  "withDefault(1)": ["withDefault"],
  "inlinedLibrary()": ["inlinedLibrary"],
  "sorted()": ["comparator", "sorted"],
  "deep(30)": ["bottom", ...Array(30).fill("deep")],
};

/** The code of `stacksOf(instantiate, start)`, which gives the stack of each failure. */
const STACKS_OF = `async function stacksOf(instantiate, start) {
  const stackOf = (call) => { try { call(); } catch (error) { return error.stack; } };
  const exports = await instantiate({ app: { ask: function myHost() { throw new Error("host"); } } });
  return {
    ${Object.keys(FAILURES)
      .map((call) => `${JSON.stringify(call)}: stackOf(function caller() { exports.${call}; }),`)
      .join("\n")}
    host: stackOf(function caller() { exports.asks(); }),
    nested: stackOf(function caller() { exports.callsBack(function myCallback() { exports.across(0); }); }),
    argument: stackOf(function caller() { exports.at("text", 0); }),
    overflow: stackOf(function caller() { exports.endless("a"); }),
    start: await start().catch((error) => error.stack),
  };
}`;

/** Reduces each frame to its place in a source, or else to its function's name. */
function framesOf(stack, prefix) {
  const frames = stack.split("\n").filter((line) => /^\s+at /.test(line));
  return frames.map((frame) => {
    const place = /([^ (]*\.ts\S*:\d+:\d+)\)?$/.exec(frame)?.[1].replaceAll("\\", "/");
    return place?.startsWith(prefix)
      ? place.slice(prefix.length)
      : (place ?? frame.trim().split(" ")[1]);
  });
}

/** `prefix` is what the paths start with. */
function expectTrueStacks(stacks, prefix = "") {
  const placesOf = (...labels) => labels.map((label) => PLACES[label] ?? label);
  const wanted = {
    ...Object.fromEntries(
      Object.entries(FAILURES).map(([call, labels]) => [call, placesOf(...labels, "caller")]),
    ),
    start: placesOf("share", "start"),
  };
  const actual = Object.entries(wanted).map(([name, { length }]) => [
    name,
    framesOf(stacks[name], prefix).slice(0, length),
  ]);
  expect(Object.fromEntries(actual)).toEqual(wanted);

  // In a bundle of one script, the glue's frames around a host function stay, under the bundle's name.
  const known = (name) =>
    framesOf(stacks[name], prefix).filter((frame) => /\.ts|my|caller/.test(frame));
  expect(known("host")).toEqual([expect.stringMatching(/myHost/), ...placesOf("asks", "caller")]);
  expect(known("nested")).toEqual(placesOf("share", "across", "myCallback", "callsBack", "caller"));
  expect(known("argument")).toEqual(["caller"]);
  expect(stacks.overflow).toMatch(/^RangeError/);
  expect(framesOf(stacks.overflow, prefix).slice(1, 4)).toEqual(
    placesOf("endless", "endless", "endless"),
  );
}

module.exports = { FILES, PLACES, STACKS_OF, expectTrueStacks };
