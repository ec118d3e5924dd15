// Turbopack runs webpack's loaders, with a part of their context. It has no `emitFile` and no
// `fs.readdir`, its resolver takes few options, and naming any path outside its root, which it does
// not tell, fails the build. So this host reads the disk itself, and reports what is surely inside.
import { existsSync, realpathSync, statSync } from "node:fs";
import path from "node:path";
import type { Location } from "../../bindings/js/loading.js";
import { wantsInline, withEmbeddedMap } from "../../core/delivery.js";
import type { Destination, Host } from "../../core/build-context.js";
import { queryForPart } from "../../options/query.js";
import { foldersAbove, relativeRequest } from "../../text/paths.js";
import { diskHost } from "../../core/standalone/disk-context.js";
import type { Context } from "../webpack/types.js";
import { webpackHost } from "../webpack/build-context.js";

export function isTurbopack(loader: Context): boolean {
  return (loader._module as { __reserved?: string } | undefined)?.__reserved === "TurbopackContext";
}

/** A loader's process lasts as long as the development server. */
const DEVELOPMENT = { isWatching: () => true };

function contains(folder: string, file: string): boolean {
  return foldersAbove(file).includes(folder);
}

/** Call `finish` when the build has ended, however it has. */
export function turbopackHost(loader: Context): { host: Host; finish(): Promise<void> } {
  const { root, file, query, mode, depend, tell, forbidReuse } = webpackHost(loader);
  const disk = diskHost({
    root,
    file,
    query,
    mode,
    session: mode === "development" ? DEVELOPMENT : undefined,
  });

  let inside = root;
  const widen = (known: string): void => {
    while (!contains(inside, known) && inside !== path.dirname(inside))
      inside = path.dirname(inside);
  };
  widen(file);
  const ask = async (
    request: string,
    folder: string,
    extensions: string[],
  ): Promise<string | null> => {
    const resolve = loader.getResolve({ extensions, mainFields: [], mainFiles: ["index"] });
    const found = await resolve(folder, request).catch(() => undefined);
    if (found) widen(found);
    return found || null;
  };

  const host: Host = {
    ...disk,
    tell,
    forbidReuse,
    async resolve(rules, request, folder) {
      // Only Turbopack knows the aliases and the `paths` of tsconfig.json.
      const mayBeAlias =
        !request.startsWith(".") && rules.exportsFields.length + rules.mainFields.length === 0;
      const found = await disk.resolve(rules, request, folder);
      return (
        found ??
        (mayBeAlias && rules.symlinks !== false && contains(inside, folder)
          ? ask(request, folder, rules.extensions)
          : null)
      );
    },
  };

  const finish = async (): Promise<void> => {
    const isFolder = (name: string): boolean =>
      statSync(name, { throwIfNoEntry: false })?.isDirectory() ?? false;
    // It reads each as a file, and fails if one is a folder, or has become one.
    const dependencies = [...disk.dependencies].filter(
      ([name, kind]) =>
        kind === "folder" || (!isFolder(name) && (kind === "file" || path.extname(name))),
    );
    for (const [name, kind] of dependencies) {
      if (kind === "file" && !contains(inside, name))
        await ask(relativeRequest(root, name), root, []);
    }
    // A path through a link is no safer than the link's target, which is listed by itself.
    const isDirect = (name: string): boolean => {
      const real = realpathOfNearest(name);
      return contains(inside, name) && contains(inside, real);
    };
    for (const [name, kind] of dependencies) if (isDirect(name)) depend(kind, name);
  };
  return { host, finish };
}

function realpathOfNearest(name: string): string {
  return realpathSync(foldersAbove(name).find((above) => existsSync(above)) ?? name);
}

export function turbopackDestination(loader: Context, host: Host): Destination {
  const requestFor = (file: string): string => relativeRequest(path.dirname(host.file), file);
  const inPage = loader.target === "web";
  return {
    syntax: "module",
    linksBinary: false,
    wantsSourceMap: (option) => Boolean(option ?? (inPage && host.mode === "development")),
    deliver(compiled, options, sync) {
      // An asset is this same source through the loader once more: a file written now may go unseen.
      // On the server, an asset's URL is the browser's, and standalone output leaves its file behind.
      const location: Location =
        !inPage || wantsInline(host, compiled.binary, options, { sync, inPage })
          ? { kind: "inline", bytes: withEmbeddedMap(compiled, sync) }
          : { kind: "beside", path: requestFor(host.file) + queryForPart(host.query, "binary") };
      return { location, platform: "web", sync };
    },
    requestFor,
    requestForSelf: (query) => requestFor(host.file) + query,
  };
}
