import { existsSync } from "node:fs";
import path from "node:path";
import type { Location } from "../../bindings/js/loading.js";
import { UserError } from "../../common/errors.js";
import type { Session } from "../../core/build-context.js";
import { declarationPath, sourceOfDeclaration } from "../../core/declaration-file.js";
import { leftBehindWarning } from "../../core/delivery.js";
import { glueSourceMap } from "../../core/glue-source.js";
import { runtimeFileOf } from "../../core/runtime-files.js";
import { buildOnDisk, logDiagnostics } from "../../core/standalone/build-on-disk.js";
import {
  checkInclude,
  createSourceMatcher,
  type IsSource,
  splitQuery,
} from "../../core/standalone/sources.js";
import { findTsconfigs } from "../../core/tsconfig.js";
import { type IntegrationOptions, splitOptions } from "../../options/integration-options.js";
import { portablePath } from "../../text/paths.js";
import { EmittedBinaries, type FileUrlRequest } from "./binary-urls.js";
import { createRollupContext, filesToWatch } from "./build-context.js";
import { withoutRuntime } from "./external.js";
import { createRollupOutput } from "./output.js";
import type { InputOptions, PluginContext } from "./types.js";

function isEsModule({ format = "es" }: { format?: string }): boolean {
  return ["es", "esm", "module"].includes(format);
}

/** Whether the build is that of Nitro, which is Nuxt's server. */
function isNitro({ plugins }: InputOptions): boolean {
  const names = [plugins].flat().map((plugin) => (plugin as { name?: string } | null)?.name);
  return (
    names.includes("import-meta") && names.some((name) => /^(node|no)-externals$/.test(name ?? ""))
  );
}

/** `ownRoot` is the project's root, if that is not the tool's working directory. */
export function createPlugin(given: IntegrationOptions, ownRoot?: string): { name: string } {
  const { options, filter } = splitOptions(given, "Rollup");
  let [root, input, watching] = [process.cwd(), {} as InputOptions, false];
  let isSource: IsSource;
  let tsconfigs: string[] = [];
  const session: Session = { isWatching: () => watching };
  /** The sources whose binaries the current build has emitted. */
  const emitted = new Set<string>();
  const binaries = new EmittedBinaries();
  /** tsdown runs one build for each format, with the same plugin. */
  const tsdownOutputs: { format?: string }[] = [];

  /** Rollup by itself knows neither queries nor the extension `.ts`. */
  async function findSource(
    plugin: PluginContext,
    request: string,
    importer: string | undefined,
  ): Promise<string | undefined> {
    const [bare, query] = splitQuery(request);
    const target = path.resolve(importer ? path.dirname(importer) : root, bare);
    const candidates = [
      target,
      `${target}.ts`,
      target.replace(/\.js$/, ".ts"),
      path.join(target, "index.ts"),
    ];
    const isPath = !importer || bare.startsWith(".") || path.isAbsolute(bare);
    const candidate = isPath
      ? candidates.find((file) => isSource(file) && existsSync(file))
      : undefined;
    // An alias from tsconfig.json may resolve to a declaration. A path that names no source cannot.
    if (!candidate && !query && (isPath || tsconfigs.length === 0)) return undefined;
    const resolved = await plugin.resolve(bare, importer, { skipSelf: true });
    const file = resolved ? sourceOfDeclaration(resolved.id) : candidate;
    return file && !resolved?.external && isSource(path.resolve(file)) ? file + query : undefined;
  }

  /** In development, Nitro would leave out the runtime and the files of host functions, by paths that do not work. */
  function findImportOfGlue(request: string, importer = ""): string | undefined {
    if (!isNitro(input)) return undefined;
    const [from] = splitQuery(importer);
    const file = path.resolve(path.dirname(from), request);
    const isHostFile = isSource(from) && /^\..*\.[cm]?js$/.test(request) && existsSync(file);
    return isHostFile ? file : runtimeFileOf(request, importer);
  }

  const plugin = {
    name: "asc-loader",

    tsdownConfigResolved: (output: { format?: string }): void => void tsdownOutputs.push(output),
    options(inputOptions: InputOptions): InputOptions | undefined {
      input = { ...inputOptions };
      root = ownRoot ?? path.resolve(input.cwd ?? "");
      isSource = createSourceMatcher(root, filter);
      return input.external ? { ...input, external: withoutRuntime(input.external) } : undefined;
    },
    buildStart(this: PluginContext): void {
      watching = this.meta.watchMode;
      tsconfigs = findTsconfigs(root);
      emitted.clear();
      for (const warning of ownRoot ? [] : checkInclude(root, filter)) this.warn(warning);
    },
    closeWatcher: (): void => void (watching = false),

    resolveId: {
      order: "pre",
      async handler(
        this: PluginContext,
        request: string,
        importer?: string,
      ): Promise<string | undefined> {
        const id =
          findImportOfGlue(request, importer) ?? (await findSource(this, request, importer));
        if (!id || !/\.d\.[cm]?ts$/.test(importer ?? "")) return id;
        // A bundler of declarations, such as tsdown's, needs the one that loading the source writes.
        await this.load({ id });
        const declaration = declarationPath(splitQuery(id)[0]);
        if (existsSync(declaration)) return declaration;
        throw new UserError(
          `${portablePath(root, declaration)} is missing. Set asc-loader's option "declaration".`,
        );
      },
    },

    load: {
      // Plugins for TypeScript have a `load` too.
      order: "pre",
      async handler(this: PluginContext, id: string): Promise<object | undefined> {
        const [file] = splitQuery(id);
        if (!path.isAbsolute(file) || !isSource(path.resolve(file))) return undefined;
        const context = createRollupContext(this, { root, session, tsconfigs }, id);
        const emit = (bytes: Uint8Array): Location => {
          emitted.add(portablePath(root, file));
          return binaries.emit(this, context, bytes);
        };
        const formats = [...tsdownOutputs, ...[input.output ?? []].flat()];
        // Nitro compiles for ES2019, and gives every chunk the URL of its entry.
        const output = isNitro(input)
          ? createRollupOutput(context, (bytes) => ({ kind: "inline", bytes }), false)
          : createRollupOutput(context, emit, formats.every(isEsModule));
        let code: string | undefined;
        try {
          code = await buildOnDisk(context, output, options);
          return { code, map: glueSourceMap(context, code), moduleType: "js" };
        } finally {
          logDiagnostics(context, this);
          for (const watched of filesToWatch(
            context,
            code === undefined && "rolldownVersion" in this.meta,
          ))
            this.addWatchFile(watched);
        }
      },
    },

    resolveFileUrl: (request: FileUrlRequest): string | undefined => binaries.urlOf(request),

    renderStart(this: PluginContext, { format }: { format: string }): void {
      // CommonJS for Node is also the format of servers, which read their own folder.
      const isForBundlers =
        format === "cjs" ? input.platform !== "node" : ["umd", "amd"].includes(format);
      if (!isForBundlers || options.limit !== undefined) return;
      for (const name of emitted) this.warn(leftBehindWarning(name, format));
    },
  };
  return plugin;
}
