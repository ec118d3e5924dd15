import { readExternals } from "../../binary/externals.js";
import { UserError } from "../../common/errors.js";
import type { Boundary } from "../../protocol/boundary.js";
import { access, block, objectLiteral, quote } from "../syntax.js";
import { isFunction } from "../type-graph.js";
import { ARRAYS_EXPORT, writeConnect } from "./connect.js";
import type { CoveragePlan } from "./coverage.js";
import type { ImportContext } from "./imports.js";
import { type Loading, writeLoading } from "./loading.js";
import { ModuleWriter, type Target } from "./module-writer.js";
import { writeStackTraces } from "./stack-traces.js";

export interface ModulePlan extends Loading, ImportContext, Target {
  /** Whether the glue has the checks that help to find mistakes, and that cost time. */
  isDevelopment: boolean;
  /** Set if the binary has coverage counters. */
  coverage?: CoveragePlan;
  /** The module's JavaScript version, if it has one: the request for its chunk, or its code. */
  fallback?: { request: string } | { code: string };
}

const PARTS = "__asc";

/** The names that a module exports in one form or another. */
export function exportNames({ exports, unbound }: Boundary): string[] {
  const own = [...exports, ...unbound].map(({ name }) => name);
  return [...new Set(["default", "compile", "url", "fallback", PARTS, ARRAYS_EXPORT, ...own])];
}

/** Writes a translation, and returns the function that makes an instance of it. */
function writeTranslation(writer: ModuleWriter, code: string): string {
  const translation = writer.scope.declareOwn("translation");
  writer.add(`const ${translation} = ${code};`);
  return `(imports) => ${writer.runtime("loading/translated.js", "instantiateTranslated")}(${translation}, imports)`;
}

function writeFactoryExports(writer: ModuleWriter, instantiate: string): void {
  writer.export("default", instantiate);
  writer.export("compile", "$compile");
  writer.export("url", "$url");
}

/** The JavaScript module for an AssemblyScript file. */
export function renderModule(boundary: Boundary, plan: ModulePlan): string {
  const then = boundary.exports.find(({ name }) => name === "then");
  if (
    !plan.sync &&
    then &&
    (then.kind === "global"
      ? isFunction(boundary, then.type)
      : ["function", "class"].includes(then.kind))
  ) {
    throw new UserError(
      'An export named "then" would make the exports look like a promise, and awaiting them ' +
        'would never end. Rename it, or use "sync".',
    );
  }

  const writer = new ModuleWriter(plan);
  let instantiate = writeLoading(writer, plan);
  if (plan.stackTable) writeStackTraces(writer, plan.stackTable);
  const hasArrays = writeConnect(writer, boundary, plan);
  const parts = ["url: $url", "compile: $compile", "connect: $connect"];
  if (plan.fallback) {
    const load = writer.scope.declareOwn("loadTranslation");
    const loading =
      "request" in plan.fallback
        ? `() => import(${quote(plan.fallback.request)})`
        : `async () => ({ default: ${writeTranslation(writer, plan.fallback.code)} })`;
    writer.add(`const ${load} = ${loading};`);
    instantiate = `/* @__PURE__ */ ${writer.runtime("loading/fallback.js", "withFallback")}(${instantiate}, ${load}, $connect)`;
    parts.push(`fallback: ${load}`);
    const translate = writer.call(
      "loading/fallback.js",
      "instantiateTranslation",
      load,
      "$connect",
      "imports",
    );
    if (!plan.named) writer.export("fallback", `(imports) => ${translate}`);
  }
  if (plan.stackTable)
    instantiate = `$stackTraces.wrapInstantiate(${instantiate}, /* sync: */ ${plan.sync})`;

  if (plan.named) {
    const exports = writer.scope.declareOwn("exports");
    const names = [...boundary.exports, ...boundary.unbound]
      .map(({ name }) => name)
      .concat(hasArrays ? ARRAYS_EXPORT : []);
    writer.add(`const ${exports} = ${plan.sync ? "" : "await "}(${instantiate})();`);
    for (const name of names) writer.export(name, access(exports, name));
  } else {
    writeFactoryExports(writer, instantiate);
    writer.add("// For asc-loader/runtime.");
    writer.export(PARTS, `{ ${parts.join(", ")} }`);
  }
  return writer.toString();
}

/** The JavaScript module for a prebuilt binary. */
export function renderPrebuilt(binary: Uint8Array, loading: Loading, target: Target): string {
  const writer = new ModuleWriter(target);
  const instantiate = writeLoading(writer, loading);
  const supplied = readExternals(binary).imports.flatMap(({ module, name, kind, descriptor }) => {
    if (module !== "env") return [];
    if (name === "abort" && kind === "function")
      return `abort: ${writer.runtime("loading/env.js", "abortUnread")}`;
    if (name === "table" && kind === "table")
      return `table: new WebAssembly.Table(${JSON.stringify(descriptor)})`;
    if (name !== "memory" || kind !== "memory" || !descriptor) return [];
    // wasm-loader gave every module ten pages, and its users' code counts on them.
    const initial = Math.max(descriptor.initial, Math.min(10, descriptor.maximum ?? 10));
    return `memory: new WebAssembly.Memory(${JSON.stringify({ ...descriptor, initial })})`;
  });
  const connection = [
    `imports: $imports ?? { env: ${objectLiteral(supplied)} },`,
    "finish: (instance, module) => ({ instance, module, exports: instance.exports }),",
  ];
  writer.add(block("const $connect = ($imports) => ({", connection, "});"));
  writeFactoryExports(writer, instantiate);
  return writer.toString();
}

/** The module in the chunk that `fallback` adds. */
export function renderTranslation(code: string, target: Target): string {
  const writer = new ModuleWriter(target);
  writer.export("default", writeTranslation(writer, code));
  return writer.toString();
}
