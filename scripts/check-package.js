// Installs the package from outside, as users do, and follows the README in each project.
const assert = require("node:assert/strict");
const { spawnSync } = require("node:child_process");
const fs = require("node:fs");
const os = require("node:os");
const path = require("node:path");
const { pathToFileURL } = require("node:url");
const manifest = require("../package.json");
const { readSnippets } = require("./snippets");

const root = path.join(__dirname, "..");
const scratch = fs.mkdtempSync(path.join(os.tmpdir(), "asc-loader-package-"));
const tool = (name) => path.join(root, "node_modules/.bin", name);
const [readme] = readSnippets(fs.readFileSync(path.join(root, "README.md"), "utf8"));
const entryPoints = Object.keys(manifest.exports)
  .filter((name) => !name.endsWith(".json"))
  .map((name) => path.posix.join(manifest.name, name));
// The versions that the tests run with.
const pinned = (name) => `${name}@${require(`${name}/package.json`).version}`;
const [assemblyscript, ...bundler] = ["assemblyscript", "webpack", "webpack-cli"].map(pinned);

function attempt(cwd, program, ...parameters) {
  const { status, stdout, stderr } = spawnSync(program, parameters, { cwd, encoding: "utf8" });
  return { status, stdout, output: `${program} ${parameters.join(" ")}\n${stdout}${stderr}` };
}

function run(...parameters) {
  const { status, stdout, output } = attempt(...parameters);
  assert.equal(status, 0, output);
  return stdout.trim();
}

function createProject(name, type) {
  const folder = path.join(scratch, name);
  for (const [file, text] of Object.entries({
    ...readme.files,
    "package.json": JSON.stringify({ type }),
  })) {
    fs.mkdirSync(path.dirname(path.join(folder, file)), { recursive: true });
    fs.writeFileSync(path.join(folder, file), text);
  }
  return folder;
}

/** A module whose only import comes from asc's last pass, in both modes. */
function checkStaticData(folder) {
  fs.writeFileSync(
    path.join(folder, "src/assembly/hex.ts"),
    'const HEX = "0123456789abcdef";\nexport function digit(i: i32): i32 { return HEX.charCodeAt(i); }',
  );
  fs.writeFileSync(
    path.join(folder, "src/hex.mjs"),
    'import instantiate from "./assembly/hex.ts";\nconsole.log(String((await instantiate()).digit(10)));',
  );
  for (const mode of ["development", "production"]) {
    const options = `--mode ${mode} --target node --entry-reset --entry ./src/hex.mjs --output-filename hex.cjs`;
    run(folder, path.join(folder, "node_modules/.bin/webpack"), ...options.split(" "));
    assert.equal(run(folder, process.execPath, "dist/hex.cjs"), "97");
  }
}

/** The README's module must be built with our own optimizations, and so differ from one without. */
function checkOptimized(folder) {
  const binary = () => /AGFzbQ[\w+/=]+/.exec(fs.readFileSync(path.join(folder, "dist/main.js")))[0];
  const optimized = binary();
  fs.writeFileSync(
    path.join(folder, "plain.config.cjs"),
    `module.exports = require("./webpack.config.cjs");
module.exports.module.rules[0].options = { extraOptimizations: false };`,
  );
  run(folder, path.join(folder, "node_modules/.bin/webpack"), "--config", "plain.config.cjs");
  assert.notEqual(binary(), optimized);
}

function checkInstall(manager, type, source) {
  console.log(
    `${manager}, "type": "${type}", from ${source.startsWith("git") ? "git" : "the tarball"}`,
  );
  const folder = createProject(`${manager}-${type}-${source.startsWith("git")}`, type);
  if (manager === "npm")
    run(folder, "npm", "install", "--save-dev", source, assemblyscript, ...bundler);
  else
    run(
      folder,
      tool("pnpm"),
      "add",
      "--save-dev",
      "--config.dangerously-allow-all-builds",
      source,
      assemblyscript,
      ...bundler,
    );
  assert.match(
    run(folder, path.join(folder, "node_modules/.bin/webpack")),
    /compiled successfully/,
  );
  assert.equal(
    run(
      folder,
      process.execPath,
      "--input-type=commonjs",
      "-e",
      fs.readFileSync(path.join(folder, "dist/main.js"), "utf8"),
    ),
    readme.printed.join("\n"),
  );

  checkOptimized(folder);
  checkStaticData(folder);

  const script = `for (const name of ${JSON.stringify(entryPoints)}) import(name).then((imported) =>
    require("node:assert").equal(require(name).instantiate ?? require(name), imported.instantiate ?? imported.default))`;
  assert.equal(
    run(folder, path.join(folder, "node_modules/.bin/asc-loader"), "--version"),
    manifest.version,
  );
  run(folder, process.execPath, "--input-type=commonjs", "-e", script);
}

/** Every link in the manual must lead to a file that the package has. */
function checkLinks(packed) {
  for (const page of packed.filter((name) => name.endsWith(".md"))) {
    const text = fs.readFileSync(path.join(root, page), "utf8");
    for (const [, target] of text.matchAll(/\]\((?!https?:)([^)#]+)/g))
      assert.ok(packed.includes(path.posix.join(page, "..", target)), `${page} links to ${target}`);
  }
}

function checkWithoutCompiler(tarball) {
  console.log("without assemblyscript");
  const folder = createProject("bare", "commonjs");
  run(folder, "npm", "install", "--legacy-peer-deps", tarball, ...bundler);
  const { status, output } = attempt(folder, path.join(folder, "node_modules/.bin/webpack"));
  assert.equal(status, 1);
  assert.match(output, /needs the package assemblyscript. Install it: npm install[^]*with 1 error/);
}

try {
  const packed = run(root, "npm", "pack", "--json", "--pack-destination", scratch);
  const [{ filename, files }] = JSON.parse(packed.slice(packed.search(/^\[/m)));
  const tarball = path.join(scratch, filename);
  const unwanted = files
    .map((file) => file.path)
    .filter(
      (name) =>
        !/^(dist\/.*\.(c?js|d\.c?ts|json)|docs\/.*\.(md|svg|png)|assembly\.(json|d\.ts)|README\.md|LICENSE|package\.json)$/.test(
          name,
        ),
    );
  assert.deepEqual(unwanted, []);
  checkLinks(files.map((file) => file.path));
  console.log(run(root, tool("publint"), "run", "--strict", tarball));
  run(root, tool("attw"), tarball);

  checkInstall("npm", "commonjs", tarball);
  checkInstall("pnpm", "module", tarball);
  checkWithoutCompiler(tarball);
  if (process.argv.includes("--all")) {
    // These install the last commit, and build it with all its development dependencies.
    const git = `git+${pathToFileURL(root).href}`;
    checkInstall("npm", "module", tarball);
    checkInstall("pnpm", "commonjs", tarball);
    checkInstall("npm", "module", git);
    checkInstall("pnpm", "commonjs", git);
  }
} finally {
  fs.rmSync(scratch, { recursive: true, force: true });
}
