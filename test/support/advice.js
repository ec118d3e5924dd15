const fs = require("node:fs");
const path = require("node:path");
const { transformSync } = require("esbuild");
const { tryBuild } = require("./build");
const { checkout, writeFiles } = require("./project");
const { load } = require("./run");

const PAGE = fs.readFileSync(path.join(checkout, "docs/from-typescript.md"), "utf8");
const TOPICS = PAGE.match(/(?<=^### ).*/gm).map((title) =>
  title.toLowerCase().replaceAll(" ", "-"),
);

/** The exports of a source that runs as TypeScript. */
function asTypeScript(source) {
  const module = { exports: {} };
  new Function("module", transformSync(source, { loader: "ts", format: "cjs" }).code)(module);
  return module.exports;
}

/** Changes a source as the messages say: each line that they show, and each declaration to add. */
function applyAdvice(source, messages) {
  const lines = source.split("\n");
  const changed = new Set();
  for (const message of messages) {
    const [, written = ""] = /\nWrite:\n([^]*?)\n\n/.exec(message) ?? [];
    const shown = [...written.matchAll(/^ +(\d+) \| ?(.*)/gm)];
    if (shown.some(([, number, line]) => changed.has(number) && lines[number - 1] !== line))
      continue;
    for (const [, number, line] of shown) {
      lines[number - 1] = line;
      changed.add(number);
    }
    const [, added = ""] = /\nAdd, .*\n([^]*?)\n\n/.exec(message) ?? [];
    for (const line of added.split("\n").map((each) => each.trim()))
      if (line && !lines.includes(line)) lines.push(line);
  }
  return lines.join("\n");
}

/**
 * Builds a source, and follows the messages until there are none. `byHand` has the changes that a
 * message asks for in words: a part of that message, the text to replace, and its replacement.
 */
async function port(folder, source, byHand = []) {
  const rounds = [];
  for (;;) {
    writeFiles(folder, { "index.ts": source });
    const result = await tryBuild(folder, { options: { cache: false } });
    const messages = [...result.errors, ...result.warnings];
    if (messages.length === 0) return { rounds, source, exports: await load(result).default() };
    rounds.push(messages);
    expect(TOPICS).toEqual(
      expect.arrayContaining(messages.join("\n").match(/(?<=typescript\.md#).*/g) ?? []),
    );
    let next = applyAdvice(source, messages);
    for (const [words, from, to] of byHand)
      if (messages.some((message) => message.includes(words))) next = next.replace(from, to);
    if (next === source || rounds.length > 9)
      throw new Error(`The messages do not help with:\n${source}\n\n${messages.join("\n\n")}`);
    source = next;
  }
}

module.exports = { asTypeScript, PAGE, port };
