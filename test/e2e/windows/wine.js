// Runs Node for Windows: under Wine, or on Windows as it is.
const { execFileSync, spawnSync } = require("node:child_process");
const fs = require("node:fs");
const path = require("node:path");
const { installNode } = require("../../../scripts/install-node");

const isWindows = process.platform === "win32";

/** Wine 8 lacks this library, which addons written in Rust need for random numbers. */
function addRandomLibrary(prefix) {
  const library = path.join(prefix, "drive_c/windows/system32/bcryptprimitives.dll");
  if (fs.existsSync(library)) return;
  const definition = path.join(prefix, "random.def");
  fs.writeFileSync(
    definition,
    "LIBRARY bcryptprimitives.dll\nEXPORTS\nProcessPrng = advapi32.SystemFunction036\n",
  );
  execFileSync("ld", ["-m", "i386pep", "--shared", "-e", "0", "-o", library, definition]);
}

/** Sets Wine and Node up in the folder `scratch`. */
function startWindows(scratch) {
  const [program, ...first] = isWindows
    ? [process.execPath]
    : ["wine", installNode("22", scratch, { forWindows: true })];
  const env = {
    ...process.env,
    NODE_ENV: undefined,
    JEST_WORKER_ID: undefined,
    NO_COLOR: "1",
    ...(!isWindows && {
      LC_ALL: "C.UTF-8",
      WINEPREFIX: path.join(scratch, "wine"),
      WINEDEBUG: "-all",
      WINEDLLOVERRIDES: "mscoree=;mshtml=",
    }),
  };
  const wine = (program, ...parameters) =>
    execFileSync(program, parameters, { env, stdio: "ignore" });
  if (!isWindows) {
    wine("wineboot", "-i");
    wine("winecfg", "-v", "win10");
    addRandomLibrary(env.WINEPREFIX);
  }

  return {
    /** Insists that Node succeeds, and returns what it has printed. */
    node(cwd, parameters, more = {}) {
      // Under Wine 8, Node cannot write to a pipe.
      const log = path.join(scratch, "output.log");
      const file = fs.openSync(log, "w");
      const options = {
        cwd,
        env: { ...env, ...more },
        stdio: ["ignore", file, file],
        timeout: 240_000,
      };
      const { status } = spawnSync(program, [...first, ...parameters], options);
      fs.closeSync(file);
      const output = fs.readFileSync(log, "utf8").replaceAll("\r\n", "\n").trim();
      if (status !== 0) throw new Error(`${parameters.join(" ")} ended with ${status}:\n${output}`);
      return output;
    },
    /** Ends the server of this prefix alone. */
    stop: () => isWindows || spawnSync("wineserver", ["-k"], { env }),
  };
}

module.exports = { startWindows };
