const fs = require("node:fs");
const path = require("node:path");
const { writeFiles } = require("../../support/project");
const {
  attempt,
  freePort,
  hosted,
  installed,
  open,
  run,
  start,
  testWith,
} = require("./support/applications");
const { ANSWERS, SUITE } = require("./support/suite");

const NEXT = installed("next/dist/bin/next");
const tsconfig = (more) => ({
  compilerOptions: {
    allowJs: true,
    strict: true,
    moduleResolution: "bundler",
    module: "esnext",
    paths: { "@/*": ["./src/*"] },
    ...more,
  },
  exclude: ["node_modules", ...(more ? ["**/assembly"] : [])],
});
const LAYOUT = {
  "src/app/layout.js": "export default ({ children }) => <html><body>{children}</body></html>;",
};

const APP = {
  ...SUITE,
  ...LAYOUT,
  "tsconfig.json": tsconfig({ moduleSuffixes: [".wasm.d", ""] }),
  "note.cjs": "module.exports = (text) => `export default ${JSON.stringify(text)}`;",
  "src/kept.note": "own rule",
  "next.config.js": `import { withAsc } from "asc-loader/next";
const loader = import.meta.dirname + "/note.cjs";
export default withAsc({
  output: process.env.STANDALONE && "standalone",
  turbopack: { rules: { "*.note": { loaders: [loader], as: "*.js" } } },
  webpack: (config) => (config.module.rules.push({ test: /\\.note$/, loader }), config),
}, { fallback: process.env.FALLBACK === "1" });`,
  "src/app/page.js": `import { answers } from "../answers.js";
import note from "../kept.note";
import Client from "./client.js";
export const dynamic = "force-dynamic";
export default async () => <><p id="server">{await answers()}</p><p id="note">{note}</p><Client /></>;`,
  "src/app/client.js": `"use client";
import { useEffect, useState } from "react";
import { answers } from "../answers.js";
export default function Client() {
  const [text, setText] = useState("");
  useEffect(() => void answers().then(setText, (error) => setText(String(error))), []);
  return <p id="client">{text}</p>;
}`,
  "src/app/api/route.ts": `import { answers } from "../../answers.js";
import instantiate from "../../assembly/small";
export const dynamic = "force-dynamic";
export const GET = async () => new Response((await instantiate()).half(8).toFixed(1) + " " + (await answers()));`,
};

async function serve(folder, parameters) {
  const port = await freePort();
  const server = start(folder, parameters, { PORT: port, HOSTNAME: "127.0.0.1" });
  await server.prints(/Ready/);
  return { url: `http://127.0.0.1:${port}/`, stop: server.stop };
}

async function expectAnswers(url) {
  const opened = await open(url);
  await opened.shows("#server", ANSWERS);
  await opened.shows("#client", ANSWERS);
  await opened.shows("#note", "own rule");
  expect(opened.binaries).toEqual([200]);
  expect(await (await fetch(`${url}api`)).text()).toBe(`4.0 ${ANSWERS}`);
  return opened;
}

describe.each(["--turbopack", "--webpack"])("with %s", (bundler) => {
  test("dev, with an edit to an imported file", async () => {
    const folder = hosted(APP);
    const { url } = await serve(folder, [NEXT, "dev", bundler, "-H", "127.0.0.1"]);
    const { shows } = await expectAnswers(url);
    writeFiles(folder, { "src/assembly/divisor.ts": "export const DIVISOR = 1;" });
    await shows("#client", ANSWERS.replace("3 4 5 6", "7 9 11 13"));
  });

  test("build with its first type check, then start, and standalone", async () => {
    const folder = hosted({ ...APP, ".env": "STANDALONE=1" });
    expect(await run(folder, [NEXT, "build", bundler])).not.toMatch(/asc-loader:|warning/i);
    const started = await serve(folder, [NEXT, "start", "-H", "127.0.0.1"]);
    await expectAnswers(started.url);
    await started.stop();

    const elsewhere = hosted({});
    fs.cpSync(path.join(folder, ".next/standalone"), elsewhere, {
      recursive: true,
      verbatimSymlinks: true,
    });
    const app = path.join(elsewhere, path.basename(folder));
    fs.cpSync(path.join(folder, ".next/static"), path.join(app, ".next/static"), {
      recursive: true,
    });
    fs.rmSync(folder, { recursive: true });
    await expectAnswers((await serve(app, ["server.js"])).url);
  });

  test("the fallback, include, an alias, and the message on tsconfig.json", async () => {
    const folder = hosted({
      ...LAYOUT,
      "tsconfig.json": tsconfig(),
      "next.config.js": `import { withAsc } from "asc-loader/next";
export default withAsc(() => ({}), { fallback: true, limit: 0, include: "src/wasm" });`,
      "src/wasm/half.ts":
        'import { TWO } from "@/wasm/two"; export function half(n: i32): i32 { return n / TWO; }',
      "src/wasm/two.ts": "export const TWO = 2;",
      "src/app/page.js": `"use client";
import { useEffect, useState } from "react";
import instantiate from "../wasm/half";
export default function Page() {
  const [text, setText] = useState("");
  useEffect(() => void instantiate().then(({ half }) => setText(typeof WebAssembly + half(7))), []);
  return <p>{text}</p>;
}`,
    });
    const { status, output } = await attempt(folder, [NEXT, "build", bundler]);
    expect([status, output.match(/needs these lines/g)]).toEqual([1, ["needs these lines"]]);
    const advised = JSON.parse(`{${/"compilerOptions".*\n.*/.exec(output)[0]}}`);
    writeFiles(folder, {
      "tsconfig.json": { ...tsconfig(advised.compilerOptions), exclude: advised.exclude },
    });
    await run(folder, [NEXT, "build", bundler]);
    const { url } = await serve(folder, [NEXT, "start", "-H", "127.0.0.1"]);
    await (await open(url, "delete globalThis.WebAssembly")).shows("p", "undefined3");
  });
});

test("a bare Turbopack rule, and a compile error under it", async () => {
  const folder = hosted({
    ...APP,
    "next.config.js": `export default { typescript: { ignoreBuildErrors: true }, turbopack: { rules: {
      "**/assembly/**/*.ts": { loaders: ["asc-loader"], as: "*.js" },
      "*.note": { loaders: [import.meta.dirname + "/note.cjs"], as: "*.js" },
    } } };`,
  });
  await run(folder, [NEXT, "build"]);
  await expectAnswers((await serve(folder, [NEXT, "start", "-H", "127.0.0.1"])).url);
  writeFiles(folder, { "src/assembly/divisor.ts": "export const DIVISOR = nope;" });
  expect((await attempt(folder, [NEXT, "build"])).output).toContain(
    "src/assembly/divisor.ts:1:24 - TS2304",
  );
});

testWith("next15").each([[["--turbopack"]], [[]]])(
  "Next.js 15 builds and runs the suite, with the flags %j",
  async (flags) => {
    const folder = hosted({
      ...APP,
      "next.config.js": APP["next.config.js"].replace(
        "{ fallback",
        '{ exclude: "**/*.plain.ts", fallback',
      ),
      "src/assembly/kept.plain.ts": "export default `own ${['rule'].at(0) as string}`;",
      "src/app/page.js": APP["src/app/page.js"].replace("../kept.note", "../assembly/kept.plain"),
    });
    // Next requires its own files by its package's name, so a link would find the other version.
    fs.cpSync(installed("next15"), path.join(folder, "node_modules/next"), { recursive: true });
    const next = path.join(folder, "node_modules/next/dist/bin/next");
    expect(await run(folder, [next, "build", ...flags])).not.toMatch(/asc-loader:|invalid/i);
    const { shows } = await open((await serve(folder, [next, "start", "-H", "127.0.0.1"])).url);
    for (const place of ["#server", "#client"]) await shows(place, ANSWERS);
    await shows("#note", "own rule");
  },
);
