import type { HostImport } from "../protocol/boundary.js";

/** Where an import comes from when the caller leaves it out. */
export type Origin =
  /** `abort`, `trace` and `seed`, from `runtime/loading/env.ts`. */
  | "built-in"
  | "external.js"
  /** A path from the global object, as in `console.log`. */
  | "global"
  /** A property of the global that has the module's name, as in `Math`. */
  | "global object"
  | "bundled"
  /** A memory or table, made at its declared size. */
  | "storage"
  /** The glue's own import for calling the JavaScript functions that the module was given. */
  | "callback"
  /** Nowhere: the caller must give it. */
  | "caller";

const GLOBAL_OBJECTS = ["console", "Date", "performance", "Math", "crypto"];

/** The global functions and constants of the language, and those that browsers and Node have in common. */
// prettier-ignore
const COMMON_GLOBALS = [
  "parseFloat", "parseInt", "isNaN", "isFinite", "encodeURI", "encodeURIComponent", "decodeURI",
  "decodeURIComponent", "escape", "unescape", "eval", "Number", "String", "Boolean", "BigInt", "Date",
  "Object", "Array", "Symbol", "NaN", "Infinity", "globalThis", "atob", "btoa", "setTimeout", "clearTimeout",
  "setInterval", "clearInterval", "queueMicrotask", "structuredClone", "fetch",
];

/** `named`: with named exports the user passes no imports, so each must be found another way. */
export function originOf(entry: HostImport, named: boolean): Origin {
  const { module, name, file, value } = entry;
  if (value.kind === "callback") return "callback";
  if (value.kind === "unbound" && value.external.descriptor) return "storage";
  const hasOwnCode = value.kind === "function" && value.code !== undefined;
  if (module === "env" && ["abort", "trace", "seed"].includes(name) && !(hasOwnCode && file))
    return "built-in";
  if (hasOwnCode) return "external.js";
  if (module === "env") return "global";
  if (GLOBAL_OBJECTS.includes(module)) return "global object";
  // Without `@external`, the module has the name of the file, and there is nothing to bundle.
  if (entry.isForErrors && `/${file}`.endsWith(`/${module}.ts`)) return "caller";
  return named || /^\.\.?\//.test(module) ? "bundled" : "caller";
}

/** Whether the type `Imports` always has an import: it is not one that asc or a path provides. */
export function isDeclaredByUser(entry: HostImport): boolean {
  const { name, file, value } = entry;
  const origin = originOf(entry, false);
  if (origin !== "global") return origin === "caller";
  const isStandard = file === undefined && value.kind !== "unbound";
  return !isStandard && !name.includes(".");
}

/**
 * Whether the types require the caller to pass an import. Any global can satisfy one at run time, but
 * only a few exist everywhere.
 */
export function isRequired(entry: HostImport): boolean {
  const isCommonGlobal = entry.module === "env" && COMMON_GLOBALS.includes(entry.name);
  return isDeclaredByUser(entry) && !isCommonGlobal && !entry.isForErrors;
}
