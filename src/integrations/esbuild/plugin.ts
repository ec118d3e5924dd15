import type { OnLoadResult, PartialMessage, Plugin, PluginBuild } from "esbuild";
import { messageOf } from "../../common/errors.js";
import type { Session } from "../../core/build-context.js";
import { withInlineGlueMap } from "../../core/glue-source.js";
import { runtimeFileOf } from "../../core/runtime-files.js";
import {
  buildOnDisk,
  logDiagnostics,
  watchedDependencies,
} from "../../core/standalone/build-on-disk.js";
import { checkInclude, createSourceMatcher } from "../../core/standalone/sources.js";
import { requireVersion } from "../../core/tool-versions.js";
import { type IntegrationOptions, splitOptions } from "../../options/integration-options.js";
import { portablePath } from "../../text/paths.js";
import { createEsbuildContext, rootOf } from "./build-context.js";
import { findMangledNames, reserveOwnNames } from "./mangling.js";
import { type Binary, COMPILED_MODULE_PREFIX, createEsbuildOutput, findSyntax } from "./output.js";
import { writeBinaries } from "./write-binaries.js";

/** Gives esbuild the place that a diagnostic starts with. Without one, it would show the importer's. */
function toMessage(text: string): PartialMessage {
  const [, file, line, column] = /^(.+?):(\d+):(\d+) - /.exec(text) ?? [];
  const lineText = /^> +\d+ \| (.*)/m.exec(text)?.[1];
  return {
    text,
    location: file ? { file, line: +line, column: +column - 1, lineText } : undefined,
  };
}

export function createPlugin(given: IntegrationOptions): Plugin {
  const { options, filter } = splitOptions(given, "esbuild");

  function setup(build: PluginBuild): void {
    requireVersion("esbuild", build.esbuild?.version, "0.18");
    const { initialOptions } = build;
    const root = rootOf(build);
    const isSource = createSourceMatcher(root, filter);
    const binaries = new Map<string, Binary>();
    // esbuild does not tell a plugin whether it watches, but a second build shows that.
    let builds = 0;
    const session: Session = { isWatching: () => builds > 1 };
    // This says which chunk has which module.
    initialOptions.metafile = true;
    reserveOwnNames(initialOptions);
    // Found at the first source, when all plugins have set their options.
    let syntax: ReturnType<typeof findSyntax> | undefined;

    build.onStart(() => {
      builds++;
      binaries.clear();
      return { warnings: checkInclude(root, filter).map(toMessage) };
    });
    build.onDispose(() => void (builds = 0));

    // The glue imports the runtime by a path, which is valid only on this machine.
    if (initialOptions.external?.length) {
      build.onResolve({ filter: /^\..*\.js$/ }, ({ path: request, importer }) => {
        const path = runtimeFileOf(request, importer);
        return path ? { path, sideEffects: false } : undefined;
      });
    }
    build.onResolve({ filter: new RegExp(`^${COMPILED_MODULE_PREFIX}`) }, ({ path }) => ({
      path: path.replace(COMPILED_MODULE_PREFIX, "./"),
      external: true,
    }));

    build.onLoad({ filter: /\.ts$/, namespace: "file" }, async (file) => {
      if (!isSource(file.path)) return undefined;
      const name = portablePath(root, file.path) + file.suffix;
      if (!initialOptions.bundle) {
        const text = `${name} needs "bundle: true", because its JavaScript imports asc-loader's runtime.`;
        return { errors: [{ text }] };
      }
      const context = createEsbuildContext(build, session, file);
      const output = createEsbuildOutput(
        initialOptions,
        await (syntax ??= findSyntax(build)),
        context,
        (binary) => binaries.set(file.path + file.suffix, binary),
      );
      const result: OnLoadResult = await buildOnDisk(context, output, options).then(
        (code) => ({
          contents: initialOptions.sourcemap ? withInlineGlueMap(context, code) : code,
          loader: "js",
        }),
        (error: unknown) => ({ errors: [toMessage(messageOf(error))] }),
      );
      const warnings = findMangledNames(initialOptions, name, String(result.contents ?? "")).map(
        toMessage,
      );
      logDiagnostics(context, {
        warn: (text) => warnings.push(toMessage(text)),
        info: console.error,
      });
      const watched = [...watchedDependencies(context)];
      return {
        ...result,
        warnings,
        watchFiles: watched.flatMap(([path, kind]) => (kind === "folder" ? [] : path)),
        watchDirs: watched.flatMap(([path, kind]) => (kind === "folder" ? path : [])),
      };
    });

    build.onEnd((result) => writeBinaries(root, initialOptions, result, binaries));
  }

  return { name: "asc-loader", setup };
}
