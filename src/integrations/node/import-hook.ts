// Node calls the hooks that were registered last first. A later loader of `.ts` files could then run a
// source as TypeScript, so ours are registered again after it. Relies on replacing the two functions.
import Module, { syncBuiltinESMExports } from "node:module";
import { pathToFileURL } from "node:url";
import { load, resolve } from "./hooks.js";

type Register = (...values: unknown[]) => unknown;

export function hookImport(): void {
  const functions = Module as unknown as Record<string, Register | undefined>;
  // Hooks from `registerHooks` come before all hooks from `register`.
  const name = functions.registerHooks ? "registerHooks" : "register";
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
