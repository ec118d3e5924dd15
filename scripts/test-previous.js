// Runs the tests of a released commit against today's build: `npm run test:previous -- [commit] [Jest's arguments]`.
// `--changed` leaves out the files that are the same today, which our own suites run.
// A failure has to be listed in test/released/<commit>.json, with what a user is told about it.
const { execFileSync, spawnSync } = require("node:child_process");
const fs = require("node:fs");
const os = require("node:os");
const path = require("node:path");
const ensureBuilt = require("../test/support/ensure-built");

const LAST_RELEASE = "d2eb364";
const root = path.join(__dirname, "..");
const given = process.argv.slice(2).filter((each) => each !== "--changed");
const skipsUnchanged = process.argv.includes("--changed");
const commit = /^[0-9a-f]{7}$/.test(given[0] ?? "") ? given.shift() : LAST_RELEASE;
const INTERNAL = "This test uses the loader's internals";

/** The release's tests, fixtures and manual, around today's package. */
function prepare(folder) {
  const archive = execFileSync("git", ["archive", commit], { cwd: root, maxBuffer: Infinity });
  execFileSync("tar", ["-x", "-C", folder], { input: archive });
  for (const name of ["dist", "package.json", "assembly.json", "assembly.d.ts"])
    fs.cpSync(path.join(root, name), path.join(folder, name), { recursive: true });
  fs.symlinkSync(path.join(root, "node_modules"), path.join(folder, "node_modules"), "junction");
  // It would build the release's own sources.
  fs.writeFileSync(path.join(folder, "test/support/ensure-built.js"), "module.exports = () => {};");

  // A file below a folder of dist/ is no entry point. If today's build lacks it, only the tests
  // that use it fail, and not the others in their file.
  const stub = `new Proxy({}, { get: () => function () { throw new Error(${JSON.stringify(INTERNAL)}); } })`;
  for (const name of fs.readdirSync(path.join(folder, "test"), { recursive: true })) {
    const file = path.join(folder, "test", name);
    if (!name.endsWith(".test.js")) continue;
    const released = fs.readFileSync(file, "utf8");
    const today = [name, name.replace(".test.", ".slow.test.")]
      .map((each) => path.join(root, "test", each))
      .find((each) => fs.existsSync(each));
    const text = released.replace(
      /require\("(?:\.\.\/)+(dist\/\w+\/[^"]+)"\)/g,
      (request, target) => (fs.existsSync(path.join(root, `${target}.js`)) ? request : stub),
    );
    if (skipsUnchanged && today && fs.readFileSync(today, "utf8") === released) fs.rmSync(file);
    else fs.writeFileSync(file, text);
  }
}

/** Every test's name, with its error if it has failed. */
function runTests(folder) {
  const report = path.join(folder, "report.json");
  const jest = [require.resolve("jest/bin/jest"), "--json", `--outputFile=${report}`, ...given];
  spawnSync(process.execPath, jest, { cwd: folder, stdio: "ignore" });
  return JSON.parse(fs.readFileSync(report, "utf8")).testResults.flatMap((suite) => {
    const file = path.relative(folder, suite.name).replaceAll("\\", "/");
    if (suite.assertionResults.length === 0) return { name: file, error: suite.message };
    return suite.assertionResults
      .filter(({ status }) => status !== "pending")
      .map(({ fullName, failureMessages }) => ({
        name: `${file}: ${fullName}`,
        error: failureMessages.join("\n"),
      }));
  });
}

ensureBuilt();
const folder = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), "asc-loader-previous-")));
let results;
try {
  prepare(folder);
  results = runTests(folder).filter(({ error }) => !error.includes(INTERNAL));
} finally {
  fs.rmSync(folder, { recursive: true, force: true });
}

const list = `test/released/${commit}.json`;
const known = JSON.parse(fs.readFileSync(path.join(root, list), "utf8"));
/** An entry names a test by a pattern, and has a part of its error, so that no other fault hides behind it. */
const explains = (entry, { name, error }) =>
  new RegExp(entry.test).test(name) && error.includes(entry.error);
const failed = results.filter(({ error }) => error);
const unexplained = failed.filter((result) => !known.some((entry) => explains(entry, result)));
const needless = known.filter(
  (entry) =>
    results.some(({ name }) => new RegExp(entry.test).test(name)) &&
    !failed.some((result) => explains(entry, result)),
);
for (const { name, error } of unexplained) console.error(`${name}\n\n${error}\n`);
for (const { test } of needless)
  console.error(`${list} lists "${test}", which no longer fails that way.`);
console.log(
  `${commit}: ${results.length - failed.length} tests pass, ${failed.length - unexplained.length} fail as ${list} explains, and ${unexplained.length} fail without an explanation.`,
);
process.exitCode = results.length === 0 || unexplained.length + needless.length > 0 ? 1 : 0;
