import path from "node:path";
import { FALLBACK_FLAG } from "../../options/query.js";
import { portablePath } from "../../text/paths.js";
import type { Context } from "./context.js";
import { escapeRequest } from "./resolve.js";

const RUNTIME = path.join(__dirname, "../../esm/runtime");

/** A request from the module being built to `file`. It is relative, so no output names the machine. */
function requestFor(loader: Context, file: string): string {
  const relative = portablePath(path.dirname(loader.resourcePath), file);
  return escapeRequest(/^(\.\.\/|[A-Za-z]:)/.test(relative) ? relative : `./${relative}`);
}

export function runtimeRequest(loader: Context, file: string): string {
  return requestFor(loader, path.join(RUNTIME, file));
}

/** An `@external` names a path from the file that declares it, or a package. */
export function hostModuleRequest(
  loader: Context,
  request: string,
  file: string | undefined,
): string {
  if (file === undefined || !/^\.\.?\//.test(request)) return request;
  return requestFor(loader, path.resolve(loader.rootContext, path.dirname(file), request));
}

/** The module itself, through the same loaders from this one on, asking for its translation. */
export function translationRequest(loader: Context): string {
  // A loader's request is its path, then `?` and its options. thread-loader has no `contextify`.
  const loaders = loader.loaders
    .slice(loader.loaderIndex)
    .map(({ path: file, query }) => requestFor(loader, file) + query);
  const query = `${loader.resourceQuery ? `${loader.resourceQuery}&` : "?"}${FALLBACK_FLAG}`;
  return `!!${[...loaders, requestFor(loader, loader.resourcePath) + query].join("!")}`;
}
