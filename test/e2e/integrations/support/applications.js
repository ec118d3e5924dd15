const { spawn } = require("node:child_process");
const fs = require("node:fs");
const net = require("node:net");
const path = require("node:path");
const { setTimeout: sleep } = require("node:timers/promises");
const { launchChromium } = require("../../../support/chromium");
const { writeFiles } = require("../../../support/project");
const { execute } = require("../../../support/run");
const { serve } = require("../../../support/server");

const installed = (name) => path.join(process.env.INSTALLED_INTEGRATIONS, "node_modules", name);
/** `test`, if this set of tools has the package. The other set has it otherwise. */
const testWith = (name) => (fs.existsSync(installed(name)) ? test : test.skip);
/** The tools must not take themselves for a part of this run. */
const env = {
  NODE_ENV: undefined,
  JEST_WORKER_ID: undefined,
  NO_COLOR: "1",
  FORCE_COLOR: undefined,
};

const cleanUps = [];
let browser;
afterEach(async () => {
  for (const cleanUp of cleanUps.splice(0).reverse()) await cleanUp();
});
afterAll(async () => (await browser)?.close());

/** A project that finds the installed tools above itself, as one in a workspace does. */
function hosted(files, name = "project-") {
  const folder = fs.mkdtempSync(path.join(process.env.INSTALLED_INTEGRATIONS, name));
  writeFiles(folder, { "package.json": { type: "module" }, ...files });
  cleanUps.push(() => fs.rmSync(folder, { recursive: true, force: true, maxRetries: 5 }));
  return folder;
}

async function attempt(cwd, parameters, program = process.execPath) {
  const { status, stdout, stderr } = await execute(program, parameters, { cwd, env });
  return { status, stdout, output: stdout + stderr };
}

/** Runs Node, insists that it succeeds, and gives all that it printed. */
async function run(cwd, parameters, program) {
  const { status, output } = await attempt(cwd, parameters, program);
  if (status !== 0) throw new Error(`${parameters.join(" ")} ended with ${status}:\n${output}`);
  return output.trim();
}

/** Starts Node for the length of the test. `prints(pattern)` waits for output that has not been waited for. */
function start(cwd, parameters, more = {}) {
  const child = spawn(process.execPath, parameters, {
    cwd,
    env: { ...process.env, ...env, ...more },
    detached: true,
  });
  const ended = new Promise((resolve) => child.on("exit", resolve));
  let output = "";
  let wake = () => {};
  for (const stream of [child.stdout, child.stderr])
    stream.on("data", (chunk) => wake((output += chunk)));
  const stop = () => {
    if (child.exitCode === null && child.signalCode === null) process.kill(-child.pid, "SIGKILL");
    return ended;
  };
  cleanUps.push(stop);
  return {
    stop,
    /** Gives a watcher the time to start, which it does not announce, and drops the output so far. */
    settled: () => sleep(1000).then(() => (output = "")),
    async prints(pattern) {
      const late = sleep(60_000, undefined, { ref: false });
      while (!pattern.test(output)) {
        const woken = new Promise((resolve) => (wake = resolve));
        if (typeof (await Promise.race([woken, ended, late])) !== "string")
          throw new Error(`It did not print ${pattern}:\n${output}`);
      }
      output = output.slice(output.search(pattern) + 1);
    },
  };
}

async function freePort() {
  const server = net.createServer();
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  const { port } = server.address();
  await new Promise((resolve) => server.close(resolve));
  return String(port);
}

/** Opens a page. `binaries` has the status of each binary that it has fetched, and `shows` waits for a text. */
async function open(url, prelude) {
  const page = await (await (browser ??= launchChromium())).newPage();
  cleanUps.push(() => page.close());
  page.setDefaultTimeout(60_000);
  if (prelude) await page.addInitScript(prelude);
  const [binaries, errors] = [[], []];
  page.on(
    "response",
    (response) =>
      response.request().resourceType() === "fetch" &&
      /\.wasm|\/media\//.test(response.url()) &&
      binaries.push(response.status()),
  );
  page.on("pageerror", (error) => errors.push(error.message));
  await page.goto(url);
  const shows = (selector, text) =>
    page
      .waitForFunction(
        ([where, what]) => document.querySelector(where)?.textContent === what,
        [selector, text],
      )
      .catch(async () => {
        throw new Error(
          `${selector} is not "${text}". The page has: ${await page.innerText("body")}\n${errors}`,
        );
      });
  return { page, binaries, shows };
}

/** Builds with the installed webpack, and gives its warnings. */
function webpack(folder, config, options = {}) {
  const script = `require("webpack")({ mode: "production", ...${JSON.stringify(config)},
    module: { rules: [{ test: /\\.ts$/, loader: "asc-loader", options: ${JSON.stringify(options)} }] } },
    (error, stats) => {
      if (error || stats.hasErrors()) throw error ?? new Error(stats.toString("errors-only"));
      console.log(stats.toJson().warnings.map(({ message }) => message).join());
    });`;
  return run(folder, ["--input-type=commonjs", "-e", script]);
}

async function openOutput(folder, page) {
  const names = fs
    .readdirSync(folder, { recursive: true })
    .filter((name) => fs.statSync(path.join(folder, name)).isFile());
  const assets = Object.fromEntries(
    names.map((name) => [name, fs.readFileSync(path.join(folder, name))]),
  );
  const server = await serve({ ...assets, ...(page && { "index.html": page }) });
  cleanUps.push(server.close);
  return { ...(await open(server.url)), requests: server.requests };
}

module.exports = {
  attempt,
  freePort,
  hosted,
  installed,
  open,
  openOutput,
  run,
  start,
  testWith,
  webpack,
};
