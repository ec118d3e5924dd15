import type { BuildContext, Session } from "../../core/build-context.js";
import { escapeRequest, nullIfNotFound, unescapeResult } from "../../core/disk-resolver.js";
import type { LoaderContext } from "./types.js";

/**
 * Ignores the user's resolver settings for JavaScript, except aliases, module folders and symlinks.
 */
const OWN_RESOLVER = { dependencyType: "assemblyscript", aliasFields: [], fullySpecified: false };

const sessions = new WeakMap<object, Session>();

function sessionOf({ _compiler: compiler }: LoaderContext): Session {
  if (!compiler) return { isWatching: () => false };
  // A worker's or a plugin's child compiler is made anew for each build.
  const root = compiler.root ?? compiler;
  const session = sessions.get(root) ?? { isWatching: () => root.watchMode };
  sessions.set(root, session);
  return session;
}

/** A plain `Error`, since an emitted subclass keeps the module out of webpack's persistent cache. */
export function withoutStack(message: string): Error {
  return Object.assign(new Error(message), { stack: "", hideStack: true });
}

function promised<Result>(
  call: (callback: (error: Error | null, result?: unknown) => void) => void,
): Promise<Result> {
  return new Promise((resolve, reject) =>
    call((error, result) => (error ? reject(error) : resolve(result as Result))),
  );
}

/** The build context under webpack or Rspack. It uses their file system and resolver. */
export function createWebpackContext(loader: LoaderContext): BuildContext {
  return {
    root: loader.rootContext,
    file: loader.resourcePath,
    query: loader.resourceQuery,
    mode: loader.mode,
    session: sessionOf(loader),

    // thread-loader passes a buffer on as plain data.
    readFile: async (file) =>
      Buffer.from(await promised<Buffer>((done) => loader.fs.readFile(file, done))),
    readFolder: async (folder) =>
      (await promised<unknown[]>((done) => loader.fs.readdir(folder, done))).map(String),
    async resolve(rules, request, folder) {
      const resolve = loader.getResolve({ ...OWN_RESOLVER, ...rules });
      const file = await promised((done) => resolve(folder, escapeRequest(request), done)).catch(
        nullIfNotFound,
      );
      return typeof file === "string" ? unescapeResult(file) : null;
    },

    addDependency(kind, path) {
      if (kind === "file") loader.addDependency(path);
      else if (kind === "missing") loader.addMissingDependency(path);
      else loader.addContextDependency(path);
    },
    markUncacheable: () => loader.cacheable(false),
    onFileWritten: (file) => loader.fs.purge?.(file),
    onProgress: (text) => loader.getLogger("asc-loader").info(text),
    report({ severity, text }) {
      if (severity === "log") loader.getLogger("asc-loader").info(text);
      else if (severity === "warning") loader.emitWarning(withoutStack(text));
      else loader.emitError(withoutStack(text));
    },
  };
}
