import { readExternals } from "../binary/externals.js";
import { Problem } from "../problem.js";
import { ARRAYS, writeConnect } from "./connect.js";
import type { Boundary } from "../protocol/boundary.js";
import type { ImportContext } from "./imports.js";
import { type Loading, writeLoading } from "./loading.js";
import { type LocateRuntime, ModuleWriter } from "./module-writer.js";
import { access, block, exportName, objectLiteral, quote } from "./syntax.js";

export interface ModulePlan extends Loading, ImportContext {
  locateRuntime: LocateRuntime;
  /** The request for the module's JavaScript version, if it has one. */
  fallback?: string;
}

function writeFactoryExports(writer: ModuleWriter, instantiate: string): void {
  writer.add(`export default ${instantiate};`, "export { $compile as compile, $url as url };");
}

/** The JavaScript module for an AssemblyScript file. */
export function renderModule(boundary: Boundary, plan: ModulePlan): string {
  const then = boundary.exports.find(({ name }) => name === "then");
  if (!plan.sync && (then?.kind === "function" || then?.kind === "class")) {
    throw new Problem(
      'An export named "then" would make the exports look like a promise, and awaiting them ' +
        'would never end. Rename it, or use "sync".',
    );
  }

  const writer = new ModuleWriter(plan.locateRuntime);
  let instantiate = writeLoading(writer, plan);
  const hasArrays = writeConnect(writer, boundary, plan);
  const parts = ["url: $url", "compile: $compile", "open: $open", "connect: $connect"];
  if (plan.fallback) {
    const load = writer.scope.declareOwn("loadTranslation");
    writer.add(`const ${load} = () => import(${quote(plan.fallback)});`);
    instantiate = `/* @__PURE__ */ ${writer.runtime("loading/fallback.js", "withFallback")}(${instantiate}, ${load}, $connect)`;
    parts.push(`fallback: ${load}`);
  }

  if (plan.named) {
    const exports = writer.scope.declareOwn("exports");
    const names = [...boundary.exports, ...boundary.unbound]
      .map(({ name }) => name)
      .concat(hasArrays ? ARRAYS : []);
    const locals = names.map((name) => writer.scope.declareOwn(name));
    writer.add(
      `const ${exports} = ${plan.sync ? "" : "await "}(${instantiate})();`,
      ...names.map((name, index) => `const ${locals[index]} = ${access(exports, name)};`),
      `export ${objectLiteral(names.map((name, index) => `${locals[index]} as ${exportName(name)}`))};`,
    );
  } else {
    writeFactoryExports(writer, instantiate);
    writer.add("// For asc-loader/runtime.", `export const __asc = { ${parts.join(", ")} };`);
  }
  return writer.toString();
}

/** The JavaScript module for a prebuilt binary. */
export function renderPrebuilt(
  binary: Uint8Array,
  loading: Loading,
  locateRuntime: LocateRuntime,
): string {
  const writer = new ModuleWriter(locateRuntime);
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
export function renderTranslation(code: string, locateRuntime: LocateRuntime): string {
  const writer = new ModuleWriter(locateRuntime);
  const instantiate = writer.runtime("loading/translated.js", "instantiateTranslated");
  writer.add(
    `const $translation = ${code};`,
    `export default (imports) => ${instantiate}($translation, imports);`,
  );
  return writer.toString();
}
