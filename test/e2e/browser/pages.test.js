const { generatedPositionFor, LEAST_UPPER_BOUND, TraceMap } = require("@jridgewell/trace-mapping");
const { build, buildError, configure } = require("../../support/build");
const { launchChromium } = require("../../support/chromium");
const { project, writeFiles } = require("../../support/project");
const { STRICT, serve } = require("../../support/server");

const EIGHT_MIB = 8 * 1024 * 1024;

const folder = project(
  {
    "page.js": `import * as module from "./greet.ts";
      window.module = module;`,
    "worklet.js": `import { greet } from "./greet.ts?sync&named";
      registerProcessor("greeter", class extends AudioWorkletProcessor {
        constructor() { super(); this.port.postMessage([typeof fetch, typeof TextDecoder, greet("é".repeat(99))]); }
        process() { return false; }
      });`,
  },
  { fixture: "basic" },
);
const buildPage = (options, settings) =>
  build(folder, {
    entry: "./page.js",
    target: "web",
    output: { library: undefined },
    options,
    ...settings,
  });

describe("in Chromium", () => {
  let browser;
  const cleanUps = [];
  beforeAll(async () => (browser = await launchChromium()));
  afterEach(() => Promise.all(cleanUps.splice(0).map((cleanUp) => cleanUp())));
  afterAll(() => browser.close());

  async function open({ assets }, options) {
    const server = await serve(assets, options);
    const page = await browser.newPage();
    cleanUps.push(() => page.close(), server.close);
    await page.goto(server.url);
    return { page, server };
  }
  const greet = (page) =>
    page.evaluate(() => window.module.default().then((wasm) => wasm.greet("page"), String));

  test.each([
    ["inlined", "development", true, 0],
    ["inlined", "production", true, 0],
    ["emitted", "development", 0, 1],
    ["emitted", "production", 0, 1],
  ])(
    "%s, in %s, the import downloads nothing and two calls share one load",
    async (_, mode, limit, downloads) => {
      const { page, server } = await open(await buildPage({ limit }, { mode }), {
        headers: STRICT,
      });
      const binaries = () => server.requests.filter((name) => name.endsWith(".wasm"));
      expect(binaries()).toEqual([]);
      expect(await Promise.all([greet(page), greet(page)])).toEqual([
        "Hello, page!",
        "Hello, page!",
      ]);
      expect(binaries()).toHaveLength(downloads);
    },
  );

  test("the compile is streamed, and a wrong MIME type still loads", async () => {
    const result = await buildPage({ limit: 0, name: "a.wasm" });
    for (const [type, streamed] of [
      ["application/wasm", 1],
      ["application/wasm; charset=utf-8", 0],
      ["text/plain", 0],
    ]) {
      const intercept = (request, response) =>
        request.url === "/a.wasm" &&
        response.writeHead(200, { "content-type": type }).end(result.assets["a.wasm"]);
      const { page } = await open(result, { intercept });
      await page.evaluate(() => {
        const { compileStreaming } = WebAssembly;
        window.streamed = 0;
        WebAssembly.compileStreaming = (source) => (window.streamed++, compileStreaming(source));
      });
      expect([await greet(page), await page.evaluate(() => window.streamed)]).toEqual([
        "Hello, page!",
        streamed,
      ]);
    }
  });

  test("a 404 or an HTML page rejects with the URL and status, and a later call tries again", async () => {
    const statuses = [404, 200];
    const intercept = (request, response) =>
      request.url === "/a.wasm" &&
      statuses.length > 0 &&
      response.writeHead(statuses.shift(), { "content-type": "text/html" }).end("<!doctype html>");
    const { page, server } = await open(await buildPage({ limit: 0, name: "a.wasm" }), {
      intercept,
    });
    expect(await greet(page)).toContain(`Cannot load ${server.url}a.wasm (status 404)`);
    expect(await greet(page)).toContain(`Cannot load ${server.url}a.wasm (status 200)`);
    expect(await greet(page)).toBe("Hello, page!");
  });

  test("an AudioWorklet", async () => {
    const { page } = await open(await buildPage({}, { entry: { worklet: "./worklet.js" } }));
    const answer = await page.evaluate(async () => {
      const context = new OfflineAudioContext(1, 128, 44100);
      await context.audioWorklet.addModule("worklet.js");
      return new Promise(
        (resolve) =>
          (new AudioWorkletNode(context, "greeter").port.onmessage = ({ data }) => resolve(data)),
      );
    });
    expect(answer).toEqual(["undefined", "undefined", `Hello, ${"é".repeat(99)}!`]);
  });

  test("the fallback is fetched only where WebAssembly is missing", async () => {
    const { page, server } = await open(await buildPage({ limit: 0, fallback: true }), {
      headers: STRICT,
    });
    const fetched = () =>
      server.requests
        .splice(0)
        .filter((name) => /greet/.test(name))
        .map((name) => name.split(".").pop());
    expect([await greet(page), fetched()]).toEqual(["Hello, page!", ["wasm"]]);
    await page.addInitScript(() => delete window.WebAssembly);
    await page.reload();
    expect([await greet(page), fetched()]).toEqual(["Hello, page!", ["js"]]);
  });

  test.each([
    ["emitted", 0],
    ["inlined", true],
  ])("an %s module stops at a breakpoint, and a trap has its line", async (_, limit) => {
    const { page } = await open(
      await buildPage({ limit, outputPath: "static" }, { devtool: "source-map" }),
    );
    const debug = await page.context().newCDPSession(page);
    const parsed = new Promise((resolve) =>
      debug.on(
        "Debugger.scriptParsed",
        (script) => script.scriptLanguage === "WebAssembly" && resolve(script),
      ),
    );
    await debug.send("Debugger.enable");
    await page.evaluate(async () => void (window.wasm = await window.module.default()));
    const { url, scriptId, sourceMapURL } = await parsed;
    const map = new TraceMap(await (await fetch(new URL(sourceMapURL, url))).json());
    // The first place on the line is that of the `return`.
    const { column } = generatedPositionFor(map, {
      source: "greet.ts",
      line: 11,
      column: 0,
      bias: LEAST_UPPER_BOUND,
    });
    const { breakpointId } = await debug.send("Debugger.setBreakpoint", {
      location: { scriptId, lineNumber: 0, columnNumber: column },
    });
    const paused = new Promise((resolve) => debug.on("Debugger.paused", resolve));
    const result = page.evaluate(() => window.wasm.crash(0));
    expect((await paused).hitBreakpoints).toEqual([breakpointId]);
    await debug.send("Debugger.disable");
    expect(await result).toBe(0);
    await expect(page.evaluate(() => window.wasm.crash(2 ** 31))).rejects.toThrow(
      /\n +at crash \(greet\.ts:11:10\)/,
    );
  });

  test("the main thread compiles 8 MiB synchronously, and no more", async () => {
    const { page } = await open({ assets: {} });
    const compiles = (size) =>
      page.evaluate((size) => {
        const bytes = new Uint8Array(size);
        const rest = size - 13;
        bytes.set([
          0,
          97,
          115,
          109,
          1,
          0,
          0,
          0,
          0,
          rest | 128,
          (rest >> 7) | 128,
          (rest >> 14) | 128,
          rest >> 21,
        ]);
        try {
          return Boolean(new WebAssembly.Instance(new WebAssembly.Module(bytes)));
        } catch {
          return false;
        }
      }, size);
    expect([await compiles(EIGHT_MIB), await compiles(EIGHT_MIB + 1)]).toEqual([true, false]);
  });

  test("hot replacement survives an error and a crash, under a name without a hash", async () => {
    const value = (text) => ({ "value.ts": `export function value(): i32 { return ${text}; }` });
    const hot = project({
      ...value(1),
      "index.html": '<!doctype html><script src="main.js"></script>',
      "app.js": `import create from "./value.ts";
        const show = () => create().then((wasm) => (window.shown = wasm.value()));
        show();
        import.meta.webpackHot.accept("./value.ts", show);`,
    });
    const settings = {
      entry: "./app.js",
      target: "web",
      options: { limit: 0, name: "[name].wasm" },
      output: { library: undefined },
      optimization: { emitOnErrors: false },
    };
    const compiler = require("webpack")(
      configure(hot, { ...settings, stats: "none", infrastructureLogging: { level: "none" } }),
    );
    let onErrors = () => {};
    compiler.hooks.done.tap(
      "test",
      (stats) => stats.hasErrors() && onErrors(stats.toJson().errors[0].message),
    );
    const Server = require("webpack-dev-server");
    const server = new Server(
      {
        host: "127.0.0.1",
        port: 0,
        hot: "only",
        static: { directory: hot, watch: false },
        setupExitSignals: false,
      },
      compiler,
    );
    await server.start();
    const page = await browser.newPage();
    cleanUps.push(
      () => page.close(),
      () => server.stop(),
    );
    await page.goto(`http://127.0.0.1:${server.server.address().port}/`);
    await page.waitForFunction(() => (window.sameDocument = window.shown === 1));

    const crash = "g<i32>(3); } function g<T>(n: i32): i32 { return n ? g<Array<T>>(n - 1) : 0";
    for (const [broken, message, next] of [
      ["oops", "TS2304", 2],
      [crash, "crashed", 3],
    ]) {
      writeFiles(hot, value(broken));
      expect(await new Promise((resolve) => (onErrors = resolve))).toContain(message);
      writeFiles(hot, value(next));
      await page.waitForFunction((expected) => window.shown === expected, next);
    }
    expect(await page.evaluate(() => window.sameDocument)).toBe(true);
  });
});

test("a sync build for the web that Chromium would refuse fails with advice", async () => {
  const large = project({
    "index.ts": `export function f(): usize { return memory.data<u8>([1]) + changetype<usize>("${"x".repeat(EIGHT_MIB / 2)}"); }`,
  });
  const settings = { options: { sync: true } };
  expect(await buildError(large, { ...settings, target: "web" })).toMatch(
    /at most 8 MiB synchronously.*Drop "sync"/,
  );
  await build(large, { ...settings, target: "webworker" });
});
