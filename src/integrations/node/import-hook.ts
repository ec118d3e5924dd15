// Node calls the hooks that were registered last first. A later loader of `.ts` files could then run a
// source as TypeScript, so ours are registered again after it. Relies on replacing the two functions.
import Module, { syncBuiltinESMExports } from "node:module";
import { pathToFileURL } from "node:url";
import { isOlder } from "../../core/tool-versions.js";
import { load, resolve } from "./hooks.js";

type Register = (...values: unknown[]) => unknown;

const functions = Module as unknown as Record<string, Register | undefined>;

/**
 * Before these versions, hooks from `registerHooks` break the import of a CommonJS file: it gets no
 * `require.cache`, and fails altogether if there are hooks from `register` too.
 */
const FIRST_WORKING_VERSIONS: Record<string, string | undefined> = {
  22: "22.22.3",
  23: "24",
  24: "24.11.1",
  25: "25.1",
};
const { node: version } = process.versions;
const { registerHooks } = functions;
const usesRegisterHooks =
  registerHooks && !isOlder(version, FIRST_WORKING_VERSIONS[parseInt(version)] ?? "0");

let isHooked = usesRegisterHooks || !registerHooks;

/** Hooks from `register` do not see what `require` loads as an ES module. So `registerHooks` is used while it runs. */
export function whileRequiring(body: () => void): void {
  if (isHooked) return body();
  const hooks = registerHooks?.({ resolve, load }) as { deregister(): void };
  isHooked = true;
  try {
    body();
  } finally {
    hooks.deregister();
    isHooked = false;
  }
}

export function hookImport(): void {
  // Hooks from `registerHooks` come before all hooks from `register`.
  const name = usesRegisterHooks ? "registerHooks" : "register";
  const register = functions[name] as Register;
  const registerOurs = (): unknown =>
    name === "register"
      ? register("./hooks.js", pathToFileURL(__filename))
      : register({ resolve, load });
  registerOurs();
  functions[name] = (...values) => {
    const result = register(...values);
    registerOurs();
    return result;
  };
  syncBuiltinESMExports();
}
