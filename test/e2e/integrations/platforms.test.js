// Nuxt and Cloudflare Workers, set up as the manual says.
const fs = require("node:fs");
const path = require("node:path");
const { readSnippets } = require("../../../scripts/snippets");
const { writeFiles } = require("../../support/project");
const {
  freePort,
  hosted,
  installed,
  open,
  run,
  start,
  testWith,
} = require("./support/applications");
const { ANSWERS, SUITE } = require("./support/suite");

const page = fs.readFileSync(path.join(__dirname, "../../../docs/integrations.md"), "utf8");
const recipe = (title) => readSnippets(page).find((snippet) => snippet.title.includes(title)).files;

/** Starts a server on loopback. `PORT` in the command stands for a free one. */
async function serve(folder, command, more) {
  const port = await freePort();
  const server = start(
    folder,
    command.map((part) => part.replace("PORT", port)),
    { HOST: "127.0.0.1", PORT: port, ...more },
  );
  await server.prints(new RegExp(`127.0.0.1:${port}`));
  const url = `http://127.0.0.1:${port}/`;
  /** Waits for an answer, since a development server builds and reloads in its own time. */
  const answers = async (route, wanted) => {
    let text;
    for (const end = Date.now() + 45_000; text !== wanted && Date.now() < end;) {
      text = await fetch(url + route).then((response) => response.text(), String);
      if (text !== wanted) await new Promise((resolve) => setTimeout(resolve, 250));
    }
    expect(text).toBe(wanted);
  };
  return { url, answers, stop: server.stop };
}

const LOOPBACK = ["--host", "127.0.0.1", "--port", "PORT"];
const edit = (folder, place) =>
  writeFiles(folder, { [`${place}/assembly/divisor.ts`]: "export const DIVISOR = 1;" });
const EDITED = ANSWERS.replace("3 4 5 6", "7 9 11 13");

describe("Nuxt", () => {
  const NUXT = installed("nuxt/bin/nuxt.mjs");
  const FILES = {
    ...JSON.parse(
      JSON.stringify(SUITE).replaceAll("src/", "shared/").replace("answers.js", "answers.ts"),
    ),
    ...recipe("Nuxt"),
    "server/api/answers.js":
      'import { answers } from "../../shared/answers.ts"; export default defineEventHandler(answers);',
    "app/app.vue": `<script setup>
import { answers } from "../shared/answers.ts";
const { data: server } = await useAsyncData(answers);
const client = ref("");
onMounted(async () => (client.value = await answers()));
</script>
<template><div><p id="server">{{ server }}</p><p id="client">{{ client }}</p></div></template>`,
  };
  const expectAnswers = async ({ url, answers }) => {
    await answers("api/answers", ANSWERS);
    const { shows } = await open(url);
    for (const place of ["#server", "#client"]) await shows(place, ANSWERS);
  };

  testWith("nuxt")("in development: a server route, the page, and an edit", async () => {
    const folder = hosted(FILES);
    const server = await serve(folder, [NUXT, "dev", ...LOOPBACK]);
    await expectAnswers(server);
    edit(folder, "shared");
    await server.answers("api/answers", EDITED);
  });

  testWith("nuxt")("in production, with a route that is prerendered", async () => {
    const folder = hosted({
      ...FILES,
      "nuxt.config.ts": FILES["nuxt.config.ts"].replace(
        "vite:",
        'nitro: { prerender: { routes: ["/early"] } }, $&',
      ),
      "server/routes/early.js": FILES["server/api/answers.js"],
    });
    expect(await run(folder, [NUXT, "build"])).not.toContain("asc-loader:");
    expect(fs.readFileSync(path.join(folder, ".output/public/early/index.html"), "utf8")).toBe(
      ANSWERS,
    );
    await expectAnswers(await serve(folder, [".output/server/index.mjs"]));
  });

  testWith("nuxt")("in development, with Rollup's plugin for the server too", async () => {
    const config = FILES["nuxt.config.ts"].replace(
      "vite:",
      "nitro: { rollupConfig: { plugins: [forRollup()] } }, $&",
    );
    const folder = hosted({
      ...FILES,
      "nuxt.config.ts": `import forRollup from "asc-loader/rollup";\n${config}`,
    });
    await (await serve(folder, [NUXT, "dev", ...LOOPBACK])).answers("api/answers", ANSWERS);
  });
});

describe("Cloudflare Workers", () => {
  const VITE = installed("vite/bin/vite.js");
  const worker = (request) => ({
    "wrangler.json": { name: "worker", main: "src/worker.js", compatibility_date: "2026-01-01" },
    "src/worker.js": `import { answers } from "${request}"; export default { fetch: async () => new Response(await answers()) };`,
  });

  testWith("wrangler")("with Vite, in development and in production", async () => {
    const folder = hosted({ ...SUITE, ...recipe("Cloudflare"), ...worker("./answers.js") });
    const server = await serve(folder, [VITE, "dev", ...LOOPBACK]);
    await server.answers("", ANSWERS);
    edit(folder, "src");
    await server.answers("", EDITED);
    await server.stop();
    await run(folder, [VITE, "build"]);
    await (await serve(folder, [VITE, "preview", ...LOOPBACK])).answers("", EDITED);
  });

  testWith("wrangler")(
    "with plain wrangler, after the sources are built into a module",
    async () => {
      const files = recipe("Other tools");
      const folder = hosted({
        ...worker("./answers.js"),
        "build-wasm.mjs": files["build-wasm.mjs"].replace("// conditions", "conditions"),
        "src/assembly/index.ts":
          "export function half(n: i32): string { return (n / 2).toString(); }",
        "src/answers.js":
          'import create from "./wasm/index.js"; export const answers = async () => (await create()).half(7);',
      });
      expect(await run(folder, [installed("asc-loader/dist/cli.js"), "init"])).toContain(
        "does not support wrangler",
      );
      await run(folder, ["build-wasm.mjs"]);
      const wrangler = [
        installed("wrangler/bin/wrangler.js"),
        "dev",
        "--local",
        "--ip",
        "127.0.0.1",
        "--port",
        "PORT",
      ];
      await (await serve(folder, wrangler)).answers("", "3");
    },
  );
});
