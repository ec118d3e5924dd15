// A bundler that consumes a library sees an asset only as a literal `new URL("./x", import.meta.url)`.
import { posix } from "node:path";
import type { Platform } from "../../bindings/js/loading.js";
import type { LoaderContext } from "./types.js";

type Options = NonNullable<LoaderContext["_compilation"]>["options"];
type Entry = { filename?: unknown; library?: { type: string }; baseUri?: string };

export function entriesOf({ entry }: Options): [name: string, entry: Entry][] {
  return typeof entry === "function" ? [["main", {}]] : Object.entries(entry);
}

/** The format of the library that is being built, if any is. */
function formatOf(options: Options): string | undefined {
  const own = entriesOf(options).find(([, { library }]) => library);
  return (own?.[1].library ?? options.output.library)?.type;
}

/** The folders of the output that may hold the module's code, if their names can be known now. */
function chunkFolders(options: Options): string[] | undefined {
  const { filename, chunkFilename } = options.output;
  const names = entriesOf(options).map(([name, entry]) => {
    const template = entry.filename ?? filename;
    return typeof template === "string" ? template.replaceAll("[name]", name) : undefined;
  });
  const folders = [...names, chunkFilename].map((name) =>
    typeof name === "string" ? posix.dirname(name) : "[",
  );
  return folders.some((folder) => folder.includes("[")) ? undefined : [...new Set(folders)];
}

/**
 * Where a library's binaries go: beside its code, relative to each of `folders`; or in a format
 * that loses them when the library is bundled again. Undefined for an application, or if the user
 * has set a public path.
 */
export function libraryPlacement(
  loader: LoaderContext,
  platform: Platform,
  hasPublicPath: boolean,
): { folders: string[] } | { formatWithoutAssets: string } | undefined {
  const options = loader._compilation?.options;
  const format = options && formatOf(options);
  if (!options || !format || hasPublicPath) return undefined;
  if (format === "module" || format === "modern-module") {
    const canKeepUrl = loader._compilation?.params?.normalModuleFactory?.getParser;
    const folders = canKeepUrl && chunkFolders(options);
    return folders ? { folders } : { formatWithoutAssets: format };
  }
  // CommonJS for Node is also the format of servers and cloud functions, which read their own
  // folder.
  const isForBundlers =
    /^(umd|amd)/.test(format) || (format.startsWith("commonjs") && platform !== "node");
  return isForBundlers ? { formatWithoutAssets: format } : undefined;
}
