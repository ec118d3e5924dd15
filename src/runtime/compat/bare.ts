// For a binary that is known only by its URL: the imports are as given, and nothing is converted.
import type { Connection, Imports } from "../loading/load.js";
import type { RawFunction } from "../memory/heap.js";

/** The compiler adds this module's imports to a binary that takes JavaScript functions. */
const CALLBACK_MODULE = "asc-loader";
/** The compiler adds this to the name of an import that is declared again with other types. */
const DUPLICATE_SUFFIX = /~\d+$/;

function noCallback(): never {
  throw new TypeError("JavaScript functions cross only if instantiate() is given the module");
}

export function connectBare(compiled: WebAssembly.Module, given: Imports = {}): Connection<object> {
  // A copy, because @assemblyscript/loader adds `abort`, `trace` and `seed` to it.
  const imports: Imports = { ...given, env: { ...given.env } };
  for (const { module, name } of WebAssembly.Module.imports(compiled)) {
    const own = (imports[module] ?? {}) as Record<string, unknown>;
    if (name in own || !(module === CALLBACK_MODULE || DUPLICATE_SUFFIX.test(name))) continue;
    const value = module === CALLBACK_MODULE ? noCallback : own[name.replace(DUPLICATE_SUFFIX, "")];
    imports[module] = Object.create(own, { [name]: { value } }) as object;
  }
  return {
    imports: imports as WebAssembly.Imports,
    finish({ exports }) {
      (exports.__asc_start as RawFunction | undefined)?.();
      return {};
    },
  };
}
