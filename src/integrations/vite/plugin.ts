import fs from "node:fs";
import path from "node:path";
import { UserError } from "../../common/errors.js";
import type { Session } from "../../core/build-context.js";
import { sourceOfDeclaration } from "../../core/declaration-file.js";
import { glueSourceMap } from "../../core/glue-source.js";
import {
  buildOnDisk,
  logDiagnostics,
  watchedDependencies,
} from "../../core/standalone/build-on-disk.js";
import type { DiskContext } from "../../core/standalone/disk-context.js";
import {
  checkInclude,
  createSourceMatcher,
  type IsSource,
  splitQuery,
} from "../../core/standalone/sources.js";
import { type IntegrationOptions, splitOptions } from "../../options/integration-options.js";
import { EmittedBinaries } from "../rollup/binary-urls.js";
import { type External, withoutRuntime } from "../rollup/external.js";
import { createViteContext, followsTsconfig, parseModuleId } from "./build-context.js";
import { leaveOutOfCoverage, type Vitest, VitestCoverage } from "./coverage.js";
import { optimizeDepsWith } from "./dependency-scan.js";
import { connectNitro } from "./nuxt.js";
import { type Assets, createViteOutput, deliverCompiled } from "./output.js";
import { addSourcesToRelated, type Specifications } from "./related-tests.js";
import { prepareServedGlue } from "./served-glue.js";
import type { Vite } from "./types.js";

/** Vite's own queries, which ask for something other than the module. */
const VITE_QUERIES = /[?&](raw|url|worker|sharedworker)(&|$)/;

/** The dependencies of a module's latest build, and whether any of its builds has succeeded. */
interface ModuleState {
  dependencies: DiskContext["dependencies"];
  built: boolean;
}

type DefineCacheKey = (generator: (module: { id: string }) => false | undefined) => void;

interface VitestContext {
  vitest: Vitest & { specifications?: Specifications };
  defineCacheKeyGenerator?: DefineCacheKey;
  experimental_defineCacheKeyGenerator?: DefineCacheKey;
}

/** Cloudflare Workers cannot compile WebAssembly. Its plugin makes a compiled module of an imported binary. */
function runsInWorkerd({ config }: Vite.Environment): boolean {
  return (
    config.resolve.conditions.includes("workerd") &&
    config.plugins.some(({ name }) => name.startsWith("vite-plugin-cloudflare"))
  );
}

/** Under Vitest, even code for a page runs in Node. */
function runsInPage({ config }: Vite.Environment): boolean {
  return config.consumer === "client" && !process.env.VITEST;
}

/** `page`: for a worker's build, what the user has set in the page's. */
export function createPlugin(given: IntegrationOptions, page?: Vite.BuildOptions): Vite.Plugin {
  const { options, filter } = splitOptions(given, "Vite");
  const states = new Map<string, ModuleState>();
  const binaries = new EmittedBinaries();
  let config: Vite.ResolvedConfig;
  let isSource: IsSource;
  /** The `build` options that the user has set, without Vite's defaults. */
  let chosen = page;
  let server: Vite.ViteDevServer | undefined;
  let coverage: VitestCoverage | undefined;
  let watching = false;
  const session: Session = { isWatching: () => watching };

  const isOurs = (id: string): boolean => {
    const [file, query] = splitQuery(id);
    return (
      config !== undefined &&
      path.isAbsolute(file) &&
      !(VITE_QUERIES.test(query) && !/[?&]dce=/.test(query)) &&
      isSource(path.resolve(file))
    );
  };

  const buildInlined = (id: string): Promise<string> | undefined => {
    if (!isOurs(id)) return undefined;
    const context = createViteContext(config, session, id);
    return buildOnDisk(context, createViteOutput(context), options);
  };

  return {
    name: "asc-loader",
    enforce: "pre",

    config({ build }) {
      chosen ??= { ...build };
      return { worker: { plugins: () => [createPlugin(given, chosen)] } };
    },
    configEnvironment() {
      // Vite 6 calls this hook without a context.
      return {
        optimizeDeps: optimizeDepsWith(buildInlined, this?.meta?.rolldownVersion !== undefined),
      };
    },
    buildStart() {
      if (!config)
        throw new UserError(
          '"asc-loader/vite" works only in Vite. For Rollup, Rolldown and tsdown, use "asc-loader/rollup".',
        );
    },
    configResolved(resolved) {
      if (!resolved.environments)
        throw new UserError("asc-loader needs Vite 6 or later, and Vitest 3 or later.");
      config = resolved;
      const root = path.resolve(config.root);
      isSource = createSourceMatcher(root, filter);
      for (const warning of page ? [] : checkInclude(root, filter))
        config.logger.warn(`asc-loader: warning: ${warning}`);
      if (!page) connectNitro(config, given);
      watching =
        config.command === "serve" ? config.server.watch !== null : Boolean(config.build.watch);
    },
    configureServer(started) {
      server = started;
    },
    ...{
      configureVitest(given: VitestContext) {
        const { vitest } = given;
        coverage = new VitestCoverage(vitest, isOurs);
        // Vitest's cache knows nothing of the files that a source imports. Ours does.
        const define = given.defineCacheKeyGenerator ?? given.experimental_defineCacheKeyGenerator;
        define?.(({ id }) => (isOurs(id) ? false : undefined));
        addSourcesToRelated(vitest.specifications, isOurs, (id) => [
          splitQuery(id)[0],
          ...(states.get(id)?.dependencies.keys() ?? []),
        ]);
      },
    },
    options: (input) =>
      input.external
        ? { ...input, external: withoutRuntime(input.external as External) }
        : undefined,
    async resolveId(request, importer, how) {
      if (!followsTsconfig(config)) return undefined;
      const resolved = await this.resolve(request, importer, { ...how, skipSelf: true });
      const source = resolved && sourceOfDeclaration(resolved.id);
      return source && isOurs(source) ? { ...resolved, id: source } : resolved;
    },
    closeWatcher: () => void (watching = false),
    closeBundle: () => void (watching &&= config.command === "build"),

    async load(id) {
      coverage?.patchProvider();
      if (!isOurs(id)) return undefined;
      const context = createViteContext(config, session, id);
      if (coverage?.isUntested(context.query)) return coverage.loadUntested(context, options);
      const state = { dependencies: context.dependencies, built: states.get(id)?.built ?? false };
      states.set(id, state);
      const isServed = runsInPage(this.environment);
      const assets: Assets = {
        plugin: this,
        binaries,
        config,
        inlineLimit: chosen?.assetsInlineLimit,
      };
      try {
        const output = {
          ...createViteOutput(context, isServed ? assets : undefined),
          runsInPlace: !isServed && config.command === "serve",
          ...(runsInWorkerd(this.environment) && { deliver: deliverCompiled(context) }),
        };
        const built = await (coverage?.wantsCounters
          ? coverage.load(context, output, options)
          : buildOnDisk(context, output, options));
        const code = coverage ? built : leaveOutOfCoverage(config, context, built);
        state.built = true;
        return { code, map: glueSourceMap(context, code), moduleType: "js" };
      } finally {
        logDiagnostics(context, this);
        for (const [file, kind] of watchedDependencies(context)) {
          const isFile = kind === "file" && fs.statSync(file, { throwIfNoEntry: false })?.isFile();
          // The dev server treats a watched file as an import, which is how Vitest finds the tests
          // to run again.
          if (isFile || (!server && kind !== "file")) this.addWatchFile(file);
          else if (kind === "folder") server?.watcher.add(file);
        }
      }
    },

    transform: {
      // Vite's transform of `.ts` files removes comments and empty lines.
      order: "post",
      handler(code, id) {
        if (config.command !== "serve" || !isOurs(id)) return undefined;
        const module = parseModuleId(config, id);
        const source = fs.readFileSync(module.file, "utf8");
        return prepareServedGlue(module, code, source, runsInPage(this.environment));
      },
    },

    resolveFileUrl: (request) => binaries.urlOf(request),

    hotUpdate({ type, file: changed, modules }) {
      const file = path.resolve(changed);
      // Our own writing of a declaration changes nothing in the module.
      if (file.endsWith(".wasm.d.ts") && type !== "delete") return undefined;
      if (file.endsWith(".wasm.d.ts.map")) return undefined;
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
