// Records the modules that Node loads for transforms, so that a change to any of them is noticed.
// Relies on every `require` going through `Module._resolveFilename`, as Node's own hooks do not see
// those.
import { statSync } from "node:fs";
import Module, { createRequire, isBuiltin } from "node:module";
import path from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { types } from "node:util";
import { receiveMessageOnPort } from "node:worker_threads";
import type { IORequest } from "../../protocol/compiler-io.js";
import { portablePath } from "../../text/paths.js";
import type { Toolchain } from "../worker/toolchain.js";
import type { Imported } from "./module-hooks.js";

interface Load {
  by: "require" | "import";
  request: string;
  parent?: string;
  /** Absent if the request failed. */
  file?: string;
}

const OWN_CODE = path.join(__dirname, "../..", path.sep);

const { cache: required } = createRequire(__filename);

function pathOf(url: string | undefined): string | undefined {
  return url?.startsWith("file:") ? fileURLToPath(url) : undefined;
}

export class ModuleLoadTracker {
  private loads: Load[] = [];
  private started = 0;
  private generation = 0;

  /** Create only one per thread. */
  constructor(private readonly hooks: Toolchain["hooks"]) {
    type Resolve = (request: string, parent?: NodeJS.Module, ...rest: unknown[]) => string;
    const internals = Module as unknown as { _resolveFilename: Resolve };
    const resolveFilename = internals._resolveFilename.bind(Module);
    internals._resolveFilename = (request, parent, ...rest) => {
      const load: Load = { by: "require", request, parent: parent?.filename };
      if (!isBuiltin(request)) this.loads.push(load);
      return (load.file = resolveFilename(request, parent, ...rest));
    };
  }

  /**
   * Makes a transform's modules load again from now on. On the first run they keep their plain
   * URLs.
   */
  start(): void {
    Atomics.store(this.hooks.generation, 0, this.generation++);
    this.collectImports();
    this.loads = [];
    this.started = Date.now();
  }

  /**
   * Returns the requests whose answers identify every module loaded since `start`. `inputsChanged`:
   * a file was modified during the compile, so the answers may be newer than what it used.
   * `canLoadAgain`: the next compile can load all these modules from scratch.
   */
  async finish(
    root: string,
  ): Promise<{ ioRequests: IORequest[]; inputsChanged: boolean; canLoadAgain: boolean }> {
    const requiredModules = await this.traceRequiredModules();
    this.collectImports();
    const ioRequests = new Map<string, IORequest>();
    const add = (...ioRequest: IORequest): unknown =>
      ioRequests.set(ioRequest.join("\0"), ioRequest);
    const files = new Set(
      this.loads.flatMap(({ file }) => (file?.startsWith(OWN_CODE) ? [] : (file ?? []))),
    );
    for (const file of files) add("digestScript", portablePath(root, file));
    for (const { by, request, parent, file } of this.loads) {
      if (!parent || parent.startsWith(OWN_CODE)) continue;
      const folder = path.dirname(parent);
      // A request with the exact file name cannot resolve to another file, so it needs no check.
      if (path.resolve(folder, request) === file) continue;
      const portable = path.isAbsolute(request) ? `./${portablePath(folder, request)}` : request;
      add("resolveScript", portable, portablePath(root, folder), by);
    }
    const changed = (file: string): boolean => {
      const time = statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? 0;
      return time > this.started && time <= Date.now();
    };
    return {
      ioRequests: [...ioRequests.values()],
      inputsChanged: [...files].some(changed),
      canLoadAgain: this.unload(files) && !requiredModules,
    };
  }

  private unload(files: Set<string>): boolean {
    const own = [...files].filter(
      (file) =>
        !this.hooks.permanentFolders.some((folder) => pathToFileURL(file).href.startsWith(folder)),
    );
    for (const file of own) Reflect.deleteProperty(required, file);
    // A native addon cannot be unloaded, and a second copy of the compiler is too large to load
    // repeatedly.
    return !own.some((file) =>
      /\.node$|node_modules[\\/](assemblyscript|binaryen)[\\/]/.test(file),
    );
  }

  private collectImports(): void {
    for (let next; (next = receiveMessageOnPort(this.hooks.port));) {
      const { specifier, parentURL, url } = next.message as Imported;
      if (url && !pathOf(url)) continue;
      const request = pathOf(specifier) ?? specifier;
      this.loads.push({ by: "import", request, parent: pathOf(parentURL), file: pathOf(url) });
    }
  }

  /**
   * No hook sees the imports of an ES module that was loaded by `require`. To find them, this
   * imports a name that the module does not export. That resolves all its imports, and then fails
   * before any code runs.
   */
  private async traceRequiredModules(): Promise<boolean> {
    const modules = this.loads.flatMap(({ by, file }) =>
      by === "require" && file && types.isModuleNamespaceObject(required[file]?.exports)
        ? file
        : [],
    );
    Atomics.store(this.hooks.generation, 0, -1);
    for (const file of modules) {
      const text = `import { "asc-loader lacks this" as x } from ${JSON.stringify(pathToFileURL(file).href)}`;
      await import(`data:text/javascript,${encodeURIComponent(text)}`).catch(() => undefined);
    }
    return modules.length > 0;
  }
}
