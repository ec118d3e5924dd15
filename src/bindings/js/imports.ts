import type {
  Boundary,
  FunctionReference,
  HostImport,
  ValueType,
} from "../../protocol/boundary.js";
import type { StackTable } from "../../protocol/stack-table.js";
import { isReference, scalarOf } from "../../protocol/value-types.js";
import { originOf } from "../import-origin.js";
import { access, block, objectLiteral, parameterNames, quote } from "../syntax.js";
import { zeroOf } from "./arguments.js";
import type { Converters } from "./converters.js";
import type { HostCalls } from "./host-calls.js";
import type { ModuleWriter } from "./module-writer.js";
import { reserveImport } from "./waiting.js";

export interface ImportContext {
  named: boolean;
  /** Set if errors are to have the user's places in their stacks. */
  stackTable?: StackTable;
  /** The request for a module that `file` names in an `@external`. */
  locateHostModule(request: string, file: string | undefined): string;
}

interface Writers {
  boundary: Boundary;
  writer: ModuleWriter;
  calls: HostCalls;
  converters: Converters;
}

/** Our own `abort`, `trace` or `seed`. */
function builtIn(name: string, writer: ModuleWriter, { stackTable }: ImportContext): string {
  const isTraced = stackTable && name === "abort";
  return writer.runtime(isTraced ? "debug/stack-traces.js" : "loading/env.js", name);
}

/** `path` leads from the global object to a function, as `console.log` does. */
function globalFunction(path: string, writer: ModuleWriter): string {
  const parts = path.split(".");
  const now = parts.reduce(access, "globalThis");
  const owners = parts.map((_, index) => parts.slice(0, index + 1).reduce(access, "globalThis"));
  const call = `($found) => (...values) => ${owners.join(" && ")} ? ${now}(...values) : $found(...values)`;
  return `make: () => ${writer.call("loading/global-function.js", "globalFunction", quote(path), call)}`;
}

function originProperties(
  entry: HostImport,
  writer: ModuleWriter,
  context: ImportContext,
): string[] {
  const { module, name, file, value } = entry;
  switch (originOf(entry, context.named)) {
    case "built-in":
      return [`make: () => ${builtIn(name, writer, context)}`];
    case "external.js": {
      const { signature, code } = value as Extract<typeof value, { kind: "function" }>;
      // The code is not indented with the rest, which would change its template literals.
      const names = parameterNames(signature.parameters);
      const list = names.map((parameter, index) =>
        signature.parameters[index].form === "rest" ? `...${parameter}` : parameter,
      );
      const local = writer.scope.declareOwn(name);
      writer.add(`const ${local} = (${list.join(", ")}) => {\n${code}\n};`);
      return [`make: () => ${local}`];
    }
    case "global":
      return [value.kind === "function" ? globalFunction(name, writer) : "from: globalThis"];
    case "global object":
      return [
        value.kind === "function"
          ? globalFunction(`${module}.${name}`, writer)
          : `from: ${access("globalThis", module)}`,
      ];
    case "bundled":
      return [`from: ${writer.namespace(context.locateHostModule(module, file))}`];
    case "storage": {
      const { kind, descriptor } = (value as Extract<typeof value, { kind: "unbound" }>).external;
      const Class = kind === "memory" ? "Memory" : "Table";
      return [
        "storage: true",
        `make: () => new WebAssembly.${Class}(${JSON.stringify(descriptor)})`,
      ];
    }
    case "callback":
    case "caller":
      return [];
  }
}

/** What a host function returns if it is optional, and is left out. */
function emptyValueOf(boundary: Boundary, type: ValueType): string {
  if (!isReference(type)) return scalarOf(type) === "bool" ? "false" : zeroOf(type);
  return boundary.references[type.index].kind === "string" ? '""' : "null";
}

/** One entry of the list that `runtime/loading/link.ts` takes. */
function renderImport(
  entry: HostImport,
  { boundary, writer, calls, converters }: Writers,
  context: ImportContext,
): string {
  const { module, name, key, value } = entry;
  const narrow = value.kind === "global" && converters.narrowing(value.type);
  return objectLiteral([
    `module: ${quote(module)}`,
    `name: ${quote(name)}`,
    ...(key === name ? [] : [`key: ${quote(key)}`]),
    ...originProperties(entry, writer, context),
    ...(value.kind === "function"
      ? [`adapt: ${calls.toHost(value.signature, `${module}.${name}()`, entry.file !== undefined)}`]
      : []),
    ...(value.kind === "function" && entry.isForErrors && !value.signature.isPromise
      ? [`otherwise: () => ${emptyValueOf(boundary, value.signature.result)}`]
      : []),
    ...(value.kind === "callback" && isReference(value.type)
      ? [
          `make: () => ${calls.toCallback(boundary.references[value.type.index] as FunctionReference)}`,
          "adapt: ($host) => $host",
        ]
      : []),
    ...(narrow ? [`narrow: ${narrow}`] : []),
  ]);
}

/**
 * Writes the import object. Returns a function that takes the name of the heap variable and returns
 * the code, or undefined if there are no imports.
 */
export function renderImports(
  writers: Writers,
  context: ImportContext,
): ((heap: string) => string) | undefined {
  const { boundary, writer, calls } = writers;
  const entries = boundary.imports.filter(({ unused }) => !unused);
  if (entries.length === 0) return undefined;
  const builtIns = entries.flatMap((entry) => {
    const { name, key, value, file } = entry;
    if (
      key !== name ||
      value.kind !== "function" ||
      value.signature.isPromise ||
      originOf(entry, context.named) !== "built-in"
    )
      return [];
    return { name, adapt: calls.toHost(value.signature, `env.${name}()`, file !== undefined) };
  });
  if (builtIns.length < entries.length) {
    const needs = entries.map((entry) => `${renderImport(entry, writers, context)},`);
    if (boundary.waiting?.savesFrames) needs.push(`${reserveImport()},`);
    return (heap) =>
      block(
        `${writer.runtime("loading/link.js", "link")}($imports, $mode, ${heap}, [`,
        needs,
        "])",
      );
  }
  return (heap) => {
    const env = builtIns.map(({ name, adapt }) => {
      const standard = builtIn(name, writer, context);
      return `${name}: ${writer.call("loading/link-built-in.js", "linkBuiltIn", "$imports", "$mode", heap, quote(name), standard, adapt)}`;
    });
    return `{ env: ${objectLiteral(env)} }`;
  };
}
