import fs from "node:fs/promises";
import path from "node:path";
import { messageOf, UserError } from "../../common/errors.js";
import type { Diagnostic } from "../../protocol/job.js";
import type { BuildContext, Dependency, Session } from "../build-context.js";
import { resolveOnDisk } from "../disk-resolver.js";

export interface DiskContextOptions extends Pick<BuildContext, "root" | "file" | "query" | "mode"> {
  session?: Session;
  /** Applies the user's aliases to a request. The results are tried before the request itself. */
  aliasesOf?(request: string): string[];
  /** The tsconfig.json files whose `paths` apply, in the order in which they are tried. */
  tsconfigs?: string[];
  /** Asks the bundler for a `.ts` file that nothing else has found, since only it knows its aliases. */
  resolveAlias?(request: string, folder: string): Promise<string | undefined>;
}

/**
 * A build context on the real disk. It collects dependencies and diagnostics for the caller to pass
 * on.
 */
export interface DiskContext extends BuildContext {
  dependencies: Map<string, Dependency>;
  diagnostics: Diagnostic[];
}

export function createDiskContext({
  aliasesOf,
  tsconfigs = [],
  resolveAlias,
  session,
  ...source
}: DiskContextOptions): DiskContext {
  const dependencies = new Map<string, Dependency>();
  const diagnostics: Diagnostic[] = [];
  const addDependency: BuildContext["addDependency"] = (kind, name) => {
    // A resolver reports the folders that it passes through as files.
    if (dependencies.get(name) !== "folder") dependencies.set(name, kind);
  };
  return {
    ...source,
    session: session ?? { isWatching: () => false },
    dependencies,
    diagnostics,
    readFile: (file) => fs.readFile(file),
    readFolder: (folder) => fs.readdir(folder),
    async resolve(rules, request, folder) {
      for (const candidate of [...(aliasesOf?.(request) ?? []), request]) {
        for (const tsconfig of tsconfigs.length > 0 ? tsconfigs : [undefined]) {
          const file = await resolveOnDisk(
            { ...rules, tsconfig },
            candidate,
            folder,
            addDependency,
          );
          if (file) return file;
        }
      }
      const mayBeAlias = !request.startsWith(".") && request.endsWith(".ts");
      const aliased = mayBeAlias
        ? await resolveAlias?.(request, folder).catch(() => undefined)
        : undefined;
      return aliased && path.isAbsolute(aliased)
        ? resolveOnDisk(rules, aliased, folder, addDependency)
        : null;
    },
    addDependency,
    markUncacheable: () => undefined,
    report: (diagnostic) => void diagnostics.push(diagnostic),
  };
}

const TEST_FILE_HINT =
  "This file was compiled as AssemblyScript. If it is a TypeScript test, set asc-loader's option " +
  '"exclude" to ["**/*.test.ts", "**/*.spec.ts"]. For Node and the command line, that goes in ' +
  'package.json, as "asc-loader": { "exclude": [...] }.';

/** Joins all errors of a build into one, for integrations that can throw only a single error. */
export function combineErrors({ diagnostics, file }: DiskContext, thrown: unknown): unknown {
  if (!(thrown instanceof UserError)) return thrown;
  const errors = diagnostics.filter(({ severity }) => severity === "error").map(({ text }) => text);
  const hints = /\.(test|spec)\.ts$/.test(file) ? [TEST_FILE_HINT] : [];
  const error = new Error([...errors, messageOf(thrown), ...hints].join("\n\n"));
  return Object.assign(error, { stack: `Error: ${error.message}` });
}

/** The warnings, and what transforms have printed. */
export function warningsAndLogsOf({ diagnostics }: DiskContext): string[] {
  return diagnostics.flatMap(({ severity, text }) =>
    severity === "warning" ? `asc-loader: warning: ${text}` : severity === "log" ? text : [],
  );
}
