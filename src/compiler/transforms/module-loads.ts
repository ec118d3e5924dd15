// Sees the modules that Node loads on the compiler's thread.
import Module, { createRequire, isBuiltin } from "node:module";
import path from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { types } from "node:util";
import { MessageChannel, receiveMessageOnPort } from "node:worker_threads";
import { type HookData, type Imported, type Replacement, TRACE_QUERY } from "./module-hooks.js";

export interface Load {
  by: "require" | "import";
  request: string;
  parent?: string;
  /** Absent if the request failed. */
  file?: string;
}

export interface ModuleHooks {
  /** Call this once the replaced module has been loaded. */
  endReplacement(): void;
  /** Starts to record. The result returns all that has been loaded since. */
  record(): () => Promise<Load[]>;
}

interface Context {
  parentURL?: string;
  conditions: Iterable<string>;
}

type Hook<Result> = (
  name: string,
  context: Context,
  next: (name: string, context: Context) => Result,
) => Result;
type RegisterHooks = (hooks: { resolve?: Hook<{ url: string }>; load?: Hook<object> }) => {
  deregister(): void;
};

function pathOf(url: string | undefined): string | undefined {
  return url?.startsWith("file:") ? fileURLToPath(url) : undefined;
}

/** Returns nothing for a built-in module or a `data:` URL. */
function toLoads(by: Load["by"], { specifier, parentURL, url }: Imported): Load[] {
  if (url && !pathOf(url)) return [];
  return [
    { by, request: pathOf(specifier) ?? specifier, parent: pathOf(parentURL), file: pathOf(url) },
  ];
}

function withRegisterHooks(
  registerHooks: RegisterHooks,
  replaced: Replacement | undefined,
): ModuleHooks {
  const replacing = registerHooks({
    load: (url, context, next) =>
      url === replaced?.url
        ? { format: "module", source: replaced.source, shortCircuit: true }
        : next(url, context),
  });
  const record: ModuleHooks["record"] = () => {
    const loads: Load[] = [];
    registerHooks({
      resolve(specifier, context, next) {
        let resolved: { url: string } | undefined;
        try {
          return (resolved = next(specifier, context));
        } finally {
          const by = [...context.conditions].includes("require") ? "require" : "import";
          loads.push(
            ...toLoads(by, { specifier, parentURL: context.parentURL, url: resolved?.url }),
          );
        }
      },
    });
    return async () => loads;
  };
  return { endReplacement: () => replacing.deregister(), record };
}

/** Relies on every `require` going through `Module._resolveFilename`. */
function recordRequires(loads: Load[]): void {
  type Resolve = (request: string, parent?: NodeJS.Module, ...rest: unknown[]) => string;
  const internals = Module as unknown as { _resolveFilename: Resolve };
  const resolveFilename = internals._resolveFilename.bind(Module);
  internals._resolveFilename = (request, parent, ...rest) => {
    const load: Load = { by: "require", request, parent: parent?.filename };
    if (!isBuiltin(request)) loads.push(load);
    return (load.file = resolveFilename(request, parent, ...rest));
  };
}

/**
 * No hook sees the imports of an ES module that was loaded by `require`. To find them, this imports a
 * name that the module does not export. That resolves all its imports, and fails before any code runs.
 */
async function traceRequiredModules(loads: Load[]): Promise<void> {
  const { cache } = createRequire(__filename);
  for (const { file } of [...loads]) {
    if (!file || !types.isModuleNamespaceObject(cache[file]?.exports)) continue;
    const text = `import { "asc-loader lacks this" as x } from ${JSON.stringify(pathToFileURL(file).href + TRACE_QUERY)}`;
    await import(`data:text/javascript,${encodeURIComponent(text)}`).catch(() => undefined);
  }
}

/** For Node 20, and Node 22 before 22.15. */
function withRegister(replaced: Replacement | undefined): ModuleHooks {
  const { port1, port2 } = new MessageChannel();
  const data: HookData = { port: port2, replaced };
  Module.register(pathToFileURL(path.join(__dirname, "module-hooks.js")), {
    data,
    transferList: [port2],
  });
  const takeImports = (): Load[] => {
    const imports: Load[] = [];
    for (let next; (next = receiveMessageOnPort(port1));)
      imports.push(...toLoads("import", next.message as Imported));
    return imports;
  };
  const record: ModuleHooks["record"] = () => {
    const required: Load[] = [];
    takeImports();
    recordRequires(required);
    return async () => {
      await traceRequiredModules(required);
      return [...required, ...takeImports()];
    };
  };
  return { endReplacement: () => undefined, record };
}

/** Call this once on a thread, before the compiler is loaded. */
export function installModuleHooks(replaced: Replacement | undefined): ModuleHooks {
  const { registerHooks } = Module as { registerHooks?: RegisterHooks };
  return registerHooks ? withRegisterHooks(registerHooks, replaced) : withRegister(replaced);
}
