import type { Destination, Host } from "../../core/build-context.js";
import { Problem } from "../../common/errors.js";
import type { Context } from "./types.js";
import { webpackDestination } from "./output.js";
import { webpackHost, withoutStack } from "./build-context.js";
import { expectJavaScript } from "./module-type.js";
import { isTurbopack, turbopackDestination, turbopackHost } from "../turbopack/build-context.js";

/**
 * Ends a loader's run with the outcome of `build`. An error is thrown rather than emitted: that fails
 * the module without an extra message, and webpack never caches a module that threw. Only a fault of
 * our own keeps its stack.
 */
export function runLoader(
  loader: Context,
  build: (host: Host, destination: Destination) => Promise<string | Buffer>,
): void {
  const callback = loader.async();
  const work = async (): Promise<string | Buffer> => {
    if (isTurbopack(loader)) {
      const { host, finish } = turbopackHost(loader);
      return build(host, turbopackDestination(loader, host)).finally(finish);
    }
    const host = webpackHost(loader);
    const destination = webpackDestination(loader, host);
    const result = await build(host, destination);
    if (typeof result === "string") expectJavaScript(loader, destination.keepsUrls);
    return result;
  };
  work().then(
    (result) => callback(null, result),
    (error: Error) => callback(error instanceof Problem ? withoutStack(error.message) : error),
  );
}
