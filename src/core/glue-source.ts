// Bundlers and runners name a module after its file, so the glue's lines would be shown as lines of the
// source. These give the glue a name of its own, in source maps and in stack traces.
import path from "node:path";
import { pathToFileURL } from "node:url";
import { encode } from "@jridgewell/sourcemap-codec";
import { shortHash } from "../common/short-hash.js";
import { portablePath } from "../text/paths.js";
import type { BuildContext } from "./build-context.js";

export type ModuleId = Pick<BuildContext, "root" | "file" | "query">;

export interface SourceMap {
  version: 3;
  sources: string[];
  sourcesContent: string[];
  names: string[];
  mappings: string;
}

/** No such file is written. Debuggers, test runners and coverage tools skip what is in node_modules. */
function gluePath({ root, file, query }: ModuleId): string {
  const stem = portablePath(root, file)
    .replace(/\.\.\/|:/g, "_/")
    .replace(/\.ts$/, "");
  const variant = query && `.${shortHash(query, 8)}`;
  return path.join(root, "node_modules/.asc-loader", `${stem}${variant}.glue.js`);
}

export function isGluePath(file: string): boolean {
  return /[\\/]\.asc-loader[\\/].*\.glue\.js$/.test(file);
}

/** The mappings of a source map that takes each line to itself. */
export function lineMappings(
  code: string,
  isMapped: (line: string) => boolean = () => true,
): string {
  return encode(
    code.split("\n").map((line, index) => {
      const column = line.search(/\S/);
      return column >= 0 && isMapped(line) ? [[column, 0, index, column]] : [];
    }),
  );
}

/** A source map in which each line of the glue is its own source. `nameOf` takes an absolute path. */
export function glueSourceMap(
  id: ModuleId,
  code: string,
  nameOf = (file: string): string => file,
): SourceMap {
  return {
    version: 3,
    sources: [nameOf(gluePath(id))],
    sourcesContent: [code],
    names: [],
    mappings: lineMappings(code),
  };
}

/** The same map, in a comment at the end of the glue. */
export function withInlineGlueMap(id: ModuleId, code: string): string {
  const map = glueSourceMap(id, code, (file) => portablePath(path.dirname(id.file), file));
  const encoded = Buffer.from(JSON.stringify(map)).toString("base64");
  return `${code}//# sourceMappingURL=data:application/json;base64,${encoded}\n`;
}

/** Names the glue for an engine that runs it as a script of its own. */
export function withGlueName(code: string, url: string): string {
  // V8 ignores a name that has a quote.
  return `${code}\n//# sourceURL=${url.replaceAll("'", "%27")}\n`;
}

export function glueFileUrl(id: ModuleId): string {
  return pathToFileURL(gluePath(id)).href;
}

/** The glue's URL on a development server, from the server's root. */
export function glueServerUrl(id: ModuleId): string {
  return `/${encodeURI(portablePath(id.root, gluePath(id)))}`;
}
