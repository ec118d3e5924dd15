// Records what Node loads for transforms, so that a change to any of it is noticed. Relies on every
// `require` going through `Module._resolveFilename`, as Node's own hooks do not see those.
import { statSync } from "node:fs";
import Module, { createRequire, isBuiltin, register } from "node:module";
import path from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { types } from "node:util";
import { MessageChannel, receiveMessageOnPort } from "node:worker_threads";
import type { Question } from "../../protocol/world.js";
import { portablePath } from "../../text/paths.js";
import type { Imported } from "./script-hooks.js";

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

export class ScriptLog {
  private readonly channel = new MessageChannel();
  private loads: Load[] = [];
  private started = 0;

  /** Make one for a thread, after its compiler is loaded. */
  constructor() {
    const { port2: port } = this.channel;
    register(pathToFileURL(path.join(__dirname, "script-hooks.js")), {
      data: { port },
      transferList: [port],
    });

    type Resolve = (request: string, parent?: NodeJS.Module, ...rest: unknown[]) => string;
    const internals = Module as unknown as { _resolveFilename: Resolve };
    const resolveFilename = internals._resolveFilename.bind(Module);
    internals._resolveFilename = (request, parent, ...rest) => {
      const load: Load = { by: "require", request, parent: parent?.filename };
      if (!isBuiltin(request)) this.loads.push(load);
      return (load.file = resolveFilename(request, parent, ...rest));
    };
  }

  start(): void {
    this.collectImports();
    this.loads = [];
    this.started = Date.now();
  }

  /**
   * The questions whose answers stand for all that was loaded since `start`. `overtaken`: a file has
   * changed since then, so the answers may not be those that the compile saw.
   */
  async finish(root: string): Promise<{ questions: Question[]; overtaken: boolean }> {
    await this.traceRequiredModules();
    this.collectImports();
    const questions = new Map<string, Question>();
    const add = (...question: Question): unknown => questions.set(question.join("\0"), question);
    const files = new Set(
      this.loads.flatMap(({ file }) => (file?.startsWith(OWN_CODE) ? [] : (file ?? []))),
    );
    for (const file of files) add("digestScript", portablePath(root, file));
    for (const { by, request, parent, file } of this.loads) {
      if (!parent || parent.startsWith(OWN_CODE)) continue;
      const folder = path.dirname(parent);
      // A request that names its file exactly can lead nowhere else.
      if (path.resolve(folder, request) === file) continue;
      const portable = path.isAbsolute(request) ? `./${portablePath(folder, request)}` : request;
      add("resolveScript", portable, portablePath(root, folder), by);
    }
    const changed = (file: string): boolean => {
      const time = statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? 0;
      return time > this.started && time <= Date.now();
    };
    return { questions: [...questions.values()], overtaken: [...files].some(changed) };
  }

  private collectImports(): void {
    for (let next; (next = receiveMessageOnPort(this.channel.port1));) {
      const { specifier, parentURL, url } = next.message as Imported;
      if (url && !pathOf(url)) continue;
      const request = pathOf(specifier) ?? specifier;
      this.loads.push({ by: "import", request, parent: pathOf(parentURL), file: pathOf(url) });
    }
  }

  /**
   * No hook sees the imports of an ES module that was loaded by `require`. So its graph is imported
   * once more, for a name that it lacks, which fails after all is resolved and before anything runs.
   */
  private async traceRequiredModules(): Promise<void> {
    for (const { by, file } of [...this.loads]) {
      if (by !== "require" || !file || !types.isModuleNamespaceObject(required[file]?.exports))
        continue;
      const text = `import { "asc-loader lacks this" as x } from ${JSON.stringify(`${pathToFileURL(file).href}?trace`)}`;
      await import(`data:text/javascript,${encodeURIComponent(text)}`).catch(() => undefined);
    }
  }
}
