import { UserError } from "../../common/errors.js";
import type { LoaderContext } from "./types.js";

const JAVASCRIPT = "javascript/auto";
const KEEPING_URLS = { url: false, importMeta: false };

/** Whether webpack expects a binary from the loaders, to link it itself. */
export function expectsBinary(loader: LoaderContext): boolean {
  return loader._module?.type?.startsWith("webassembly/") ?? false;
}

/** Whether the running webpack is the copy that we can import. A framework may bundle its own. */
function runsOurWebpack({ _compiler: compiler }: LoaderContext): boolean {
  try {
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- it is an optional peer
    return compiler?.webpack === require("webpack");
  } catch {
    return false;
  }
}

/**
 * Makes webpack read our output as an ES module, where its default rules expect something else: a
 * binary for `.wasm` under `experiments.asyncWebAssembly`, and CommonJS for `.ts` under
 * `experiments.typescript` in a `"type": "commonjs"` package. Loaders have no API for this, so it
 * relies on a module's type, parser and generator being read only after its loaders have run.
 */
export function expectJavaScript(loader: LoaderContext, keepsUrls: boolean): void {
  const { _module: module, _compilation: compilation } = loader;
  const factory = compilation?.params?.normalModuleFactory;
  if (!module || !factory?.getParser) {
    if (!expectsBinary(loader)) return;
    throw new UserError(
      `This bundler expects a binary here. Add \`type: "${JAVASCRIPT}"\` to the rule.`,
    );
  }
  if (expectsBinary(loader) || "firstIdentifier" in module) {
    if (runsOurWebpack(loader)) {
      // eslint-disable-next-line @typescript-eslint/no-require-imports -- it needs webpack, which is optional
      (require("./retyped-module.js") as typeof import("./retyped-module.js")).keepCacheable(
        module,
      );
    }
    Object.assign(module, {
      type: JAVASCRIPT,
      binary: false,
      parser: factory.getParser(JAVASCRIPT),
      generator: factory.getGenerator(JAVASCRIPT),
    });
  } else if (module.type === "javascript/dynamic") {
    module.parser = factory.getParser(JAVASCRIPT, module.parserOptions as object);
  }
  // A `webpackIgnore` comment would not do, as webpack still replaces `import.meta.url`.
  if (keepsUrls) module.parser = factory.getParser(JAVASCRIPT, KEEPING_URLS);
}
