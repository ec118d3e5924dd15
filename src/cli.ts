#!/usr/bin/env node
import { readFileSync } from "node:fs";
import path from "node:path";
import { parseArgs } from "node:util";
import { messageOf, UserError } from "./common/errors.js";
import { findPackageRoot } from "./core/project.js";
import { readPackageFilter } from "./core/standalone/sources.js";
import { runInit } from "./integrations/cli/init-command.js";
import { runTypes, type TypesCommand } from "./integrations/cli/types-command.js";
import { watchTypes } from "./integrations/cli/watch.js";

const HELP = `Usage: asc-loader types [files...] [--check] [--watch] [--named] [--sync]
       asc-loader init [--dry-run] [--named] [--sync]

types writes x.wasm.d.ts beside each x.ts. With no files or globs, it takes the .ts files in
folders named assembly that no other imports. Compiler options come from asconfig.json.

init sets TypeScript up for the assembly folders, writes the missing declarations, and prints
the lines to add for your bundler, test runner and linter.

  --dry-run  Say what init would change, and write nothing
  --check    Write nothing, and fail if a declaration is missing or outdated
  --watch    Run again on every change
  --named    Declare named exports, as exportType: "named" does
  --sync     Declare a synchronous factory, as sync: true does
  --help     Show this text
  --version  Show the version

Exits with 1 on an error or an outdated declaration, and with 2 on a wrong command line.`;

const flag = { type: "boolean", default: false } as const;
const FLAGS = {
  "dry-run": flag,
  check: flag,
  watch: flag,
  named: flag,
  sync: flag,
  help: { ...flag, short: "h" },
  version: { ...flag, short: "v" },
};

function refuse(reason: string): number {
  console.error(`${reason}\n\n${HELP}`);
  return 2;
}

async function main(): Promise<number> {
  let parsed;
  try {
    parsed = parseArgs({ options: FLAGS, allowPositionals: true });
  } catch (error) {
    return refuse(messageOf(error).replace(/\. To specify.*/, "."));
  }
  const { "dry-run": isDryRun, check, watch, named, sync, help, version } = parsed.values;
  const [name, ...files] = parsed.positionals;
  if (help || version) {
    const manifest = readFileSync(path.join(__dirname, "../package.json"), "utf8");
    console.log(help ? HELP : (JSON.parse(manifest) as { version: string }).version);
    return 0;
  }
  if (name !== "types" && name !== "init")
    return refuse(name ? `Unknown command "${name}".` : "Name a command.");
  if (name === "init" && (check || watch || files.length > 0))
    return refuse("init takes no files, and neither --check nor --watch.");
  if (name === "types" && isDryRun) return refuse("--dry-run is for init. For types, use --check.");

  const root = findPackageRoot(process.cwd());
  const writesNothing = check || isDryRun;
  const command: TypesCommand = {
    root,
    // A shell's `assembly/*.ts` takes in the declarations too.
    files: files
      .filter((file) => !/\.wasm\.d\.ts(\.map)?$/.test(file))
      .map((file) => path.resolve(file)),
    filter: readPackageFilter(root),
    options: {
      exportType: named ? "named" : "factory",
      sync,
      ...(writesNothing && { cache: false }),
    },
    check,
    session: { isWatching: () => watch },
  };
  if (name === "init") return (await runInit(command, isDryRun)) ? 0 : 1;
  return (await (watch ? watchTypes(command) : runTypes(command))).ok ? 0 : 1;
}

void main()
  .catch((error: unknown) => {
    if (!(error instanceof UserError)) throw error;
    console.error(error.message);
    return 1;
  })
  .then((status) => (process.exitCode = status));
