import fs from "node:fs/promises";
import { messageOf, UserError } from "../../common/errors.js";
import type { Diagnostic } from "../../protocol/job.js";
import type { BuildContext, Dependency, Session } from "../build-context.js";
import { resolveOnDisk } from "../disk-resolver.js";

export interface DiskContextOptions extends Pick<BuildContext, "root" | "file" | "query" | "mode"> {
  session?: Session;
  /** Applies the user's aliases to a request. The results are tried before the request itself. */
  aliasesOf?(request: string): string[];
  /** A tsconfig.json whose `paths` apply. */
  tsconfig?: string;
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
  tsconfig,
  session,
  ...source
}: DiskContextOptions): DiskContext {
  const dependencies = new Map<string, Dependency>();
  const diagnostics: Diagnostic[] = [];
  const addDependency: BuildContext["addDependency"] = (kind, path) => {
    // A resolver reports the folders that it passes through as files.
    if (dependencies.get(path) !== "folder") dependencies.set(path, kind);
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
        const file = await resolveOnDisk({ ...rules, tsconfig }, candidate, folder, addDependency);
        if (file) return file;
      }
      return null;
    },
    addDependency,
    markUncacheable: () => undefined,
    report: (diagnostic) => void diagnostics.push(diagnostic),
  };
}

/** Joins all errors of a build into one, for integrations that can throw only a single error. */
export function combineErrors({ diagnostics }: DiskContext, thrown: unknown): unknown {
  if (!(thrown instanceof UserError)) return thrown;
  const errors = diagnostics.filter(({ severity }) => severity === "error").map(({ text }) => text);
  const error = new Error([...errors, messageOf(thrown)].join("\n\n"));
  return Object.assign(error, { stack: `Error: ${error.message}` });
}

/** The warnings, and what transforms have printed. */
export function warningsAndLogsOf({ diagnostics }: DiskContext): string[] {
  return diagnostics.flatMap(({ severity, text }) =>
    severity === "warning" ? `asc-loader: warning: ${text}` : severity === "log" ? text : [],
  );
}
