import fs from "node:fs/promises";
import { resolveOnDisk } from "../disk-resolver.js";
import type { Dependency, Host, Session } from "../build-context.js";
import { messageOf, Problem } from "../../common/errors.js";
import type { Diagnostic } from "../../protocol/job.js";

export interface Subject extends Pick<Host, "root" | "file" | "query" | "mode"> {
  session?: Session;
  /** The requests that the user's aliases make of a request, to be tried before it. */
  aliasesOf?(request: string): string[];
  /** A tsconfig.json whose `paths` apply. */
  tsconfig?: string;
}

/** A host on the real disk, which only collects what it is told. */
export interface DiskHost extends Host {
  dependencies: Map<string, Dependency>;
  diagnostics: Diagnostic[];
}

export function diskHost({ aliasesOf, tsconfig, session, ...subject }: Subject): DiskHost {
  const dependencies = new Map<string, Dependency>();
  const diagnostics: Diagnostic[] = [];
  const depend: Host["depend"] = (kind, path) => {
    // A resolver names the folders on its way as files.
    if (dependencies.get(path) !== "folder") dependencies.set(path, kind);
  };
  return {
    ...subject,
    session: session ?? { isWatching: () => false },
    dependencies,
    diagnostics,
    readFile: (file) => fs.readFile(file),
    readFolder: (folder) => fs.readdir(folder),
    async resolve(rules, request, folder) {
      for (const candidate of [...(aliasesOf?.(request) ?? []), request]) {
        const file = await resolveOnDisk({ ...rules, tsconfig }, candidate, folder, depend);
        if (file) return file;
      }
      return null;
    },
    depend,
    forbidReuse: () => undefined,
    tell: (diagnostic) => void diagnostics.push(diagnostic),
  };
}

/** For a host that has room for one error: all of a build's, with the one that ended it. */
export function asOneError({ diagnostics }: DiskHost, thrown: unknown): unknown {
  if (!(thrown instanceof Problem)) return thrown;
  const errors = diagnostics.filter(({ severity }) => severity === "error").map(({ text }) => text);
  const error = new Error([...errors, messageOf(thrown)].join("\n\n"));
  return Object.assign(error, { stack: `Error: ${error.message}` });
}

/** The warnings, and what transforms have printed. */
export function remarksOf({ diagnostics }: DiskHost): string[] {
  return diagnostics.flatMap(({ severity, text }) =>
    severity === "warning" ? `asc-loader: warning: ${text}` : severity === "log" ? text : [],
  );
}
