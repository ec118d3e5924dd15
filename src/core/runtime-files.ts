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
