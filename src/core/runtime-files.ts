import path from "node:path";
import type { Target } from "../bindings/js/module-writer.js";
import type { Output } from "./build-context.js";

const RUNTIME = { module: "../esm/runtime", commonjs: "../runtime" };

export function targetOf({ syntax, requestFor }: Output): Target {
  return {
    syntax,
    locateRuntime: (file) => requestFor(path.join(__dirname, RUNTIME[syntax], file)),
  };
}

/** The file of the runtime that an import in the glue, or in the runtime itself, names. */
export function runtimeFileOf(request: string, importer: string | undefined): string | undefined {
  const file = path.resolve(path.dirname(importer ?? ""), request);
  return request.endsWith(".js") && file.startsWith(path.join(__dirname, RUNTIME.module, path.sep))
    ? file
    : undefined;
}
