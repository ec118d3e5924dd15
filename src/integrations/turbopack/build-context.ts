// Turbopack runs webpack loaders with an incomplete loader context. It has no `emitFile` and no
// `fs.readdir`, and its resolver takes few options. A dependency outside its root fails the build,
// and it does not say where that root is. So this context reads the disk itself, and reports only
// the dependencies that are certain to be inside the root.
import { existsSync, realpathSync, statSync } from "node:fs";
import path from "node:path";
import type { BuildContext } from "../../core/build-context.js";
import { createDiskContext } from "../../core/standalone/disk-context.js";
import { foldersAbove, relativeRequest } from "../../text/paths.js";
import { createWebpackContext } from "../webpack/build-context.js";
import type { LoaderContext } from "../webpack/types.js";

export function isTurbopack(loader: LoaderContext): boolean {
  return (loader._module as { __reserved?: string } | undefined)?.__reserved === "TurbopackContext";
}

/** A loader's process lasts as long as the development server. */
const DEVELOPMENT = { isWatching: () => true };

function contains(folder: string, file: string): boolean {
  return foldersAbove(file).includes(folder);
}

/** Call `finish` when the build has ended, also after an error. */
export function createTurbopackContext(loader: LoaderContext): {
  context: BuildContext;
  finish(): Promise<void>;
} {
  const { root, file, query, mode, addDependency, report, markUncacheable } =
    createWebpackContext(loader);
  const disk = createDiskContext({
    root,
    file,
    query,
    mode,
    session: mode === "development" ? DEVELOPMENT : undefined,
  });

  let knownRoot = root;
  const widenRoot = (known: string): void => {
    while (!contains(knownRoot, known) && knownRoot !== path.dirname(knownRoot))
      knownRoot = path.dirname(knownRoot);
  };
  widenRoot(file);
  const resolveWithTurbopack = async (
    request: string,
    folder: string,
    extensions: string[],
  ): Promise<string | null> => {
    const resolve = loader.getResolve({ extensions, mainFields: [], mainFiles: ["index"] });
    const found = await resolve(folder, request).catch(() => undefined);
    if (found) widenRoot(found);
    return found || null;
  };

  const context: BuildContext = {
    ...disk,
    report,
    markUncacheable,
    async resolve(rules, request, folder) {
      // Only Turbopack knows the aliases and the `paths` of tsconfig.json.
      const mayBeAlias =
        !request.startsWith(".") && rules.exportsFields.length + rules.mainFields.length === 0;
      const found = await disk.resolve(rules, request, folder);
      return (
        found ??
        (mayBeAlias && rules.symlinks !== false && contains(knownRoot, folder)
          ? resolveWithTurbopack(request, folder, rules.extensions)
          : null)
      );
    },
  };

  const finish = async (): Promise<void> => {
    const isFolder = (name: string): boolean =>
      statSync(name, { throwIfNoEntry: false })?.isDirectory() ?? false;
    // Turbopack reads each dependency as a file, and fails on a folder.
    const dependencies = [...disk.dependencies].filter(
      ([name, kind]) =>
        kind === "folder" || (!isFolder(name) && (kind === "file" || path.extname(name))),
    );
    for (const [name, kind] of dependencies) {
      if (kind === "file" && !contains(knownRoot, name))
        await resolveWithTurbopack(relativeRequest(root, name), root, []);
    }
    // A symlink may lead outside the root. Its target is listed as a dependency of its own.
    const isDirect = (name: string): boolean => {
      const real = realpathOfNearest(name);
      return contains(knownRoot, name) && contains(knownRoot, real);
    };
    for (const [name, kind] of dependencies) if (isDirect(name)) addDependency(kind, name);
  };
  return { context, finish };
}

function realpathOfNearest(name: string): string {
  return realpathSync(foldersAbove(name).find((above) => existsSync(above)) ?? name);
}
