import type { Diagnostic } from "../../protocol/job.js";
import { Problem } from "../../problem.js";
import type { Context } from "./context.js";

/** A plain `Error`, since an emitted subclass keeps the module out of webpack's persistent cache. */
function withoutStack(message: string): Error {
  return Object.assign(new Error(message), { stack: "", hideStack: true });
}

export function warn(loader: Context, message: string): void {
  loader.emitWarning(withoutStack(message));
}

export function log(loader: Context, message: string): void {
  loader.getLogger("asc-loader").info(message);
}

/**
 * Hands each diagnostic to webpack once. The last error is thrown rather than emitted: that fails
 * the module without an extra message, and webpack never caches a module that threw.
 */
export function report(loader: Context, diagnostics: Diagnostic[]): void {
  const last = diagnostics.findLast(({ severity }) => severity === "error");
  for (const diagnostic of diagnostics) {
    if (diagnostic.severity === "log") log(loader, diagnostic.text);
    else if (diagnostic.severity === "warning") warn(loader, diagnostic.text);
    else if (diagnostic !== last) loader.emitError(withoutStack(diagnostic.text));
  }
  if (last) throw new Problem(last.text);
}

/** Ends a loader's run with the outcome of `work`. Only a fault of our own keeps its stack. */
export function settle(loader: Context, work: () => Promise<string | Buffer>): void {
  const callback = loader.async();
  work().then(
    (result) => callback(null, result),
    (error: Error) => callback(error instanceof Problem ? withoutStack(error.message) : error),
  );
}
