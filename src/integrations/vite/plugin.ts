import fs from "node:fs";
import path from "node:path";
import { quote } from "../../bindings/syntax.js";
import { messageOf } from "../../common/errors.js";
import type { Session } from "../../core/build-context.js";
import { buildModule } from "../../core/build-module.js";
import { combineErrors, type DiskContext } from "../../core/standalone/disk-context.js";
import { isSource, splitQuery } from "../../core/standalone/sources.js";
import { type IntegrationOptions, splitInclude } from "../../options/integration-options.js";
import { createViteContext } from "./build-context.js";
import { createViteOutput } from "./output.js";
import type { Vite } from "./types.js";

/** Vite's own queries, which ask for something other than the module. */
const VITE_QUERIES = /[?&](raw|url|worker|sharedworker)(&|$)/;

/** The dependencies of a module's latest build, and whether any of its builds has succeeded. */
interface ModuleState {
  dependencies: DiskContext["dependencies"];
  built: boolean;
}

export function createPlugin(given: IntegrationOptions): Vite.Plugin {
  const { options, include } = splitInclude(given, "Vite");
  const states = new Map<string, ModuleState>();
  let config: Vite.ResolvedConfig;
  let server: Vite.ViteDevServer | undefined;
  let watching = false;
  const session: Session = { isWatching: () => watching };

  const isOurs = (id: string): boolean => {
    const [file, query] = splitQuery(id);
    return (
      path.isAbsolute(file) &&
      !(VITE_QUERIES.test(query) && !/[?&]dce=/.test(query)) &&
      isSource(path.resolve(config.root), path.resolve(file), include)
    );
  };

  const build = async (
    context: DiskContext,
    assets: boolean,
  ): Promise<{ code: string; moduleType: "js" }> => {
    try {
      const content = await context.readFile(context.file);
      const code = await buildModule(context, createViteOutput(context, assets), content, options);
      return { code: String(code), moduleType: "js" };
    } catch (error) {
      throw combineErrors(context, error);
    }
  };

  /** Vite's search for dependencies, and its bundling of them, would read a source as TypeScript. */
  const forDependencies: Vite.Rolldown.Plugin = {
    name: "asc-loader:dependencies",
    load: (id) =>
      isOurs(id)
        ? build(createViteContext(config, session, id), false).catch((error: unknown) => ({
            code: `throw new Error(${quote(messageOf(error))});`,
            moduleType: "js",
          }))
        : undefined,
  };

  return {
    name: "asc-loader",
    enforce: "pre",

    config: () => ({ worker: { plugins: () => [createPlugin(given)] } }),
    configEnvironment: () => ({
      optimizeDeps: { rolldownOptions: { plugins: [forDependencies] } },
    }),
    configResolved(resolved) {
      config = resolved;
      watching =
        config.command === "serve" ? config.server.watch !== null : Boolean(config.build.watch);
    },
    configureServer(started) {
      server = started;
    },
    closeWatcher: () => void (watching = false),
    closeBundle: () => void (watching &&= config.command === "build"),

    async load(id) {
      if (!isOurs(id)) return undefined;
      const context = createViteContext(config, session, id);
      const state = { dependencies: context.dependencies, built: states.get(id)?.built ?? false };
      states.set(id, state);
      // Under Vitest, even code for a page runs in Node.
      const assets = this.environment.config.consumer === "client" && !process.env.VITEST;
      try {
        const result = await build(context, assets);
        state.built = true;
        return result;
      } finally {
        for (const { severity, text } of context.diagnostics) {
          if (severity === "warning") this.warn(text);
          else if (severity === "log") this.info(text);
        }
        for (const [file, kind] of context.dependencies) {
          if (file.includes("node_modules") || file.endsWith(".wasm.d.ts")) continue;
          const isFile = kind === "file" && fs.statSync(file, { throwIfNoEntry: false })?.isFile();
          // The dev server treats a watched file as an import, which is how Vitest finds the tests
          // to run again.
          if (isFile || (!server && kind !== "file")) this.addWatchFile(file);
          else if (kind === "folder") server?.watcher.add(file);
        }
      }
    },

    hotUpdate({ type, file: changed, modules }) {
      const file = path.resolve(changed);
      // Our own writing of a declaration changes nothing in the module.
      if (file.endsWith(".wasm.d.ts") && type !== "delete") return undefined;
      const { moduleGraph, hot } = this.environment;
      const affected = [...states].flatMap(([id, { dependencies, built }]) => {
        const node = moduleGraph.getModuleById(id);
        const read =
          node?.file === changed ||
          dependencies.has(file) ||
          dependencies.get(path.dirname(file)) === "folder";
        if (!node || !read) return [];
        if (built) return node;
        // Vite sends no hot update for a module that never built, and the page has not started, so
        // it is reloaded.
        moduleGraph.invalidateModule(node);
        hot.send({ type: "full-reload" });
        return node;
      });
      return affected.length > 0 ? [...new Set([...modules, ...affected])] : undefined;
    },
  };
}
