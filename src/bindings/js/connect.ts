import type { Boundary } from "../../protocol/boundary.js";
import { block, key, objectLiteral, quote, wasm } from "../syntax.js";
import { Calls } from "./calls.js";
import type { InstanceHelper } from "./converter-names.js";
import { Converters } from "./converters.js";
import { type CoveragePlan, withCounters } from "./coverage.js";
import { Exports } from "./exports.js";
import { HostCalls } from "./host-calls.js";
import { type ImportContext, renderImports } from "./imports.js";
import type { Platform } from "./loading.js";
import type { ModuleWriter } from "./module-writer.js";
import { createWaiting } from "./waiting.js";

/** The hidden export through which `allocate` finds a module's typed arrays. */
export const ARRAYS_EXPORT = "__asc_arrays";

function createHelper(writer: ModuleWriter, boundary: Boundary, name: InstanceHelper): string {
  const make = (file: string, Class: string, ...values: (string | number)[]): string =>
    `new ${writer.call(file, Class, ...values)}`;
  switch (name) {
    case "heap":
      return make(
        boundary.waiting ? "waiting/waiting-heap.js" : "memory/heap.js",
        boundary.waiting ? "WaitingHeap" : "Heap",
        writer.numbers(boundary.header, (field) => `${field}BytesBeforeObject`),
      );
    case "objects": {
      const names = Object.entries(boundary.opaqueNames).map(
        ([id, text]) => `${quote(id)}: ${quote(text)}`,
      );
      return make("objects/objects.js", "Objects", "$heap", objectLiteral(names));
    }
    case "callbacks":
      return make(
        "objects/callbacks.js",
        "Callbacks",
        "$heap",
        `/* collects at any allocation: */ ${boundary.collectsAnytime}`,
      );
    case "recursionGuard":
      return make("converters/recursion-guard.js", "RecursionGuard");
    case "copyCache":
      return make("converters/copy-cache.js", "CopyCache");
    case "warned": {
      const inAnyInstance = writer.scope.declareOwn("warnedFunctions");
      writer.add(`const ${inAnyInstance} = new Set();`);
      return inAnyInstance;
    }
  }
}

/**
 * Writes `$connect`, which creates the imports of one instance and then wraps its exports. Returns
 * whether the exports have the `ARRAYS_EXPORT` property.
 */
export function writeConnect(
  writer: ModuleWriter,
  boundary: Boundary,
  context: ImportContext & { platform: Platform; isDevelopment: boolean; coverage?: CoveragePlan },
): boolean {
  const converters: Converters = new Converters(
    boundary,
    writer,
    context.platform,
    context.isDevelopment,
    (reference) => calls.toFunctionValue(reference),
  );
  const calls: Calls = new Calls(boundary, writer, converters, context.stackTable);
  const members = new Exports(boundary, writer, converters, calls);

  const imports = renderImports(
    { boundary, writer, calls: new HostCalls(writer, converters), converters },
    context,
  );
  const classes = members.classes();
  const statics = members.statics();
  const properties = [
    ...members.properties(boundary.exports),
    ...boundary.unbound.map(({ name, kind }) => {
      if (kind !== "function") return `${key(name)}: ${wasm(name)}`;
      const purges =
        name === "__collect" && boundary.imports.some(({ value }) => value.kind === "callback");
      return `${key(name)}: ${purges ? `() => ${converters.use("callbacks")}.purge()` : calls.undescribed(name)}`;
    }),
  ];
  const starting = boundary.start ? calls.start(boundary.start) : [];
  // A host function may call back in, or throw, while frames are on the shadow stack.
  if (imports && boundary.unwinding.length > 0) converters.use("heap");
  if (boundary.waiting) converters.use("heap");
  const types = converters.finish();

  let result = objectLiteral(properties);
  const arrays = [...converters.allocatable].map(([name, type]) => `${name}: ${type}`);
  if (arrays.length > 0)
    result = `Object.defineProperty(${result}, "${ARRAYS_EXPORT}", { value: () => ({ ${arrays.join(", ")} }), configurable: true })`;

  const usesHeap = converters.used.has("heap");
  const setup = [...converters.used].map(
    (name) => `const $${name} = ${createHelper(writer, boundary, name)};`,
  );
  const finish = usesHeap
    ? [`$heap.attach($wasm${boundary.memory ? `, ${wasm(boundary.memory)}` : ""});`]
    : [];
  if (boundary.waiting) {
    setup.push(`const $waiting = ${createWaiting(writer, context.stackTable !== undefined)};`);
    finish.push(`$waiting.stack.memory = ${wasm(boundary.memory as string)};`);
  }
  // The imports are made before the instance, and the conversions that they call after it.
  const shared = imports && types.length > 0;
  if (shared) setup.push(`let ${types.map(({ name }) => name).join(", ")};`);
  finish.push(
    ...types.map(({ name, value }) => `${shared ? "" : "const "}${name} = ${value};`),
    ...classes,
  );
  finish.push(...starting, ...statics, `return ${result};`);

  const connection = [block("finish({ exports: $wasm }) {", finish)];
  if (imports) connection.unshift(`imports: ${imports(usesHeap ? "$heap" : "undefined")}`);
  const parameters = imports || boundary.waiting ? "$imports, $mode" : "";
  const connect = block(`(${parameters}) => {`, [...setup, `return ${objectLiteral(connection)};`]);
  const { coverage } = context;
  writer.add(
    "",
    `const $connect = ${coverage ? withCounters(writer, coverage, connect) : connect};`,
    "",
  );
  return arrays.length > 0;
}
