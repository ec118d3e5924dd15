// Builds a module for Node to run as it is, with no bundler and so with its binary inside.
import { pathToFileURL } from "node:url";
import { withEmbeddedMap } from "../delivery.js";
import type { Destination } from "../build-context.js";
import { buildModule, exportsUnderAnyQuery } from "../build-module.js";
import type { LoaderOptions } from "../../options/types.js";
import { asOneError, diskHost, remarksOf } from "./disk-context.js";

/** Plain data, since it may cross to another thread. */
export interface Order {
  root: string;
  file: string;
  query: string;
  options: LoaderOptions;
  syntax: Destination["syntax"];
  /** Whether the host's imports take paths where Node's take URLs. */
  importsPaths?: boolean;
  /** Patterns for requests, and what they stand for, in which `$1` is a group. */
  aliases?: [pattern: string, targets: string | string[]][];
  /** Asks for the names that the module may export, in place of its code. */
  namesOnly?: boolean;
}

export interface Built {
  code: string;
  names: string[];
  remarks: string[];
  files: string[];
}

export async function buildToRun(order: Order): Promise<Built> {
  const { root, file, query, options, syntax, aliases = [] } = order;
  const host = diskHost({
    root,
    file,
    query,
    mode: process.env.NODE_ENV === "production" ? "production" : "development",
    aliasesOf: (request) =>
      aliases.flatMap(([pattern, targets]) => {
        const groups = request.startsWith(".") ? null : new RegExp(pattern).exec(request);
        const fill = (target: string): string =>
          target.replace(/\$(\d+)/g, (_, index: string) => groups?.[+index] ?? "");
        return groups ? [targets].flat().map(fill) : [];
      }),
  });
  const destination: Destination = {
    syntax,
    linksBinary: false,
    wantsSourceMap: Boolean,
    deliver: (compiled, _, sync) => ({
      location: { kind: "inline", bytes: withEmbeddedMap(compiled, false) },
      platform: "node",
      sync,
    }),
    requestFor: (target) =>
      syntax === "module" && !order.importsPaths ? pathToFileURL(target).href : target,
  };
  try {
    const content = await host.readFile(file);
    const names = order.namesOnly ? await exportsUnderAnyQuery(host, content, options) : [];
    const code = order.namesOnly
      ? ""
      : String(await buildModule(host, destination, content, options));
    const files = [...host.dependencies].flatMap(([path, kind]) =>
      kind === "missing" ? [] : path,
    );
    return { code, names, remarks: remarksOf(host), files: [file, ...files] };
  } catch (error) {
    throw asOneError(host, error);
  }
}
