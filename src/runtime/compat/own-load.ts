import { decodeDataUrl } from "../loading/inline.js";
import { compileSource, type Source } from "../loading/load.js";

/** Gets the binary at a URL: `fetch`, or a function that reads a file. */
export type Load = (url: string) => Source | PromiseLike<Source>;

/** as-loader's type for the same. */
export type AnyLoad = Load | ((url: string) => Promise<unknown>);

function pathOf(url: string): string {
  const { host, pathname } = new URL(url);
  return decodeURIComponent(host ? `//${host}${pathname}` : pathname.replace(/^\/(?=[a-z]:)/i, ""));
}

/** A `load` that takes a `file:` URL for a path, as Node's `readFile` does, gets another try with the path. */
async function loadFile(load: Load, url: string): Promise<Source> {
  try {
    return await load(url);
  } catch (error) {
    const tried = (error as { path?: unknown } | undefined)?.path;
    if (url.startsWith("file:") && typeof tried === "string" && tried.includes("file:"))
      return load(pathOf(url));
    throw error;
  }
}

/** Compiles what the caller's `load` gives for a URL. */
export function compileWith(load: Load, url: string): Promise<WebAssembly.Module> {
  return compileSource(url, () =>
    url.startsWith("data:") ? decodeDataUrl(url) : loadFile(load, url),
  );
}
