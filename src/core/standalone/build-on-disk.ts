// What the plugins for Vite, Rollup and esbuild have in common.
import type { LoaderOptions } from "../../options/types.js";
import type { Output } from "../build-context.js";
import { buildModule } from "../build-module.js";
import { combineErrors, type DiskContext } from "./disk-context.js";

/** Returns a source's JavaScript, or throws one error that has all the compile errors. */
export async function buildOnDisk(
  context: DiskContext,
  output: Output,
  options: LoaderOptions,
): Promise<string> {
  try {
    const content = await context.readFile(context.file);
    return String(await buildModule(context, output, content, options));
  } catch (error) {
    throw combineErrors(context, error);
  }
}

/** Passes the warnings, and what transforms have printed, to a plugin's logger. */
export function logDiagnostics(
  { diagnostics }: DiskContext,
  logger: { warn(text: string): void; info(text: string): void },
): void {
  for (const { severity, text } of diagnostics) {
    if (severity === "warning") logger.warn(text);
    else if (severity === "log") logger.info(text);
  }
}

/** The dependencies that are worth watching. Writing a declaration must not start another build. */
export function watchedDependencies({ dependencies }: DiskContext): DiskContext["dependencies"] {
  const matters = (file: string): boolean =>
    !file.includes("node_modules") && !file.endsWith(".wasm.d.ts");
  return new Map([...dependencies].filter(([file]) => matters(file)));
}
