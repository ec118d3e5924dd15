// Runs a page in each of three engines, with no driver. The page posts its result to the server.
const { spawn } = require("node:child_process");
const fs = require("node:fs");
const os = require("node:os");
const path = require("node:path");
const { findChromium, findOnPath } = require("./chromium");
const { serve } = require("./server");

/** Keeps Firefox from contacting anything. Every host name resolves to loopback. */
const FIREFOX_SETTINGS = {
  "app.update.enabled": false,
  "app.normandy.enabled": false,
  "datareporting.policy.dataSubmissionEnabled": false,
  "toolkit.telemetry.enabled": false,
  "network.captive-portal-service.enabled": false,
  "network.connectivity-service.enabled": false,
  "network.dns.forceResolve": "127.0.0.1",
  "browser.shell.checkDefaultBrowser": false,
  "browser.startup.homepage_override.mstone": "ignore",
  "dom.max_script_run_time": 0,
  "privacy.reduceTimerPrecision": false,
};

function findMiniBrowser() {
  const folders = fs.existsSync("/usr/lib") ? fs.readdirSync("/usr/lib") : [];
  return folders
    .map((name) => `/usr/lib/${name}/webkit2gtk-4.1/MiniBrowser`)
    .find((file) => fs.existsSync(file));
}

/** Each gives the command for a profile's folder and a URL. Its first word is undefined if it is not installed. */
const ENGINES = {
  Chromium: (profile, url) => [
    findChromium(),
    "--headless",
    "--no-sandbox",
    "--disable-gpu",
    "--no-first-run",
    "--disable-background-networking",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    `--user-data-dir=${profile}`,
    url,
  ],
  Firefox: (profile, url) => [
    findOnPath("firefox-esr", "firefox"),
    "--headless",
    "--no-remote",
    "--profile",
    profile,
    url,
  ],
  WebKit: (_, url) => [findMiniBrowser() && findOnPath("xvfb-run"), "-a", findMiniBrowser(), url],
};

const isInstalled = (engine) => Boolean(ENGINES[engine]("", "")[0]);

/** Defines `report`, which takes the result or a promise of it. An error that nothing catches is reported too. */
const REPORT = `const post = (outcome) => fetch("/report", { method: "POST", body: JSON.stringify(outcome) });
const fail = (error) => post({ error: error + "\\n" + error?.stack });
globalThis.report = (result) => Promise.resolve(result).then((value) => post({ value }), fail);
addEventListener("error", (event) => fail(event.error ?? event.message));`;

/** Opens `assets` in an engine, and gives what the page reports. `scripts` are the page's script tags. */
async function runPage(
  engine,
  assets,
  { headers, scripts = '<script src="main.js"></script>', timeout = 100_000 } = {},
) {
  let settle;
  const reported = new Promise((resolve) => (settle = resolve));
  const intercept = (request, response) => {
    if (request.url !== "/report") return false;
    void request
      .toArray()
      .then((chunks) => settle(JSON.parse(Buffer.concat(chunks)), response.end()));
    return true;
  };
  const page = `<!doctype html><meta charset="utf-8"><script src="report.js"></script>${scripts}`;
  const server = await serve(
    { ...assets, "report.js": REPORT, "index.html": page },
    { headers, intercept },
  );
  const profile = fs.mkdtempSync(path.join(os.tmpdir(), "asc-loader-profile-"));
  const settings = Object.entries(FIREFOX_SETTINGS).map(
    (pair) => `user_pref(${JSON.stringify(pair).slice(1, -1)});\n`,
  );
  fs.writeFileSync(path.join(profile, "user.js"), settings.join(""));

  const [program, ...parameters] = ENGINES[engine](profile, server.url);
  const browser = spawn(program, parameters, {
    detached: true,
    stdio: "ignore",
    env: { ...process.env, HOME: profile, TMPDIR: profile },
  });
  const ended = new Promise((resolve) => browser.on("exit", resolve));
  void ended.then((status) => settle({ error: `it has ended with ${status}` }));
  const timer = setTimeout(() => settle({ error: "the page has reported nothing" }), timeout);
  const { value, error } = await reported;

  clearTimeout(timer);
  if (browser.exitCode === null && browser.signalCode === null)
    process.kill(-browser.pid, "SIGTERM");
  await ended;
  server.close();
  fs.rmSync(profile, { recursive: true, force: true, maxRetries: 5 });
  if (error) throw new Error(`${engine}: ${error}`);
  return value;
}

module.exports = { ENGINES: Object.keys(ENGINES), isInstalled, runPage };
