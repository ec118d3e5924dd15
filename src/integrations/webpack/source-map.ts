import type { LoaderContext } from "./types.js";

export interface SourceMapStyle {
  /** The binary does not point at the map. */
  hidden: boolean;
  /** The map goes into the binary. */
  inline: boolean;
  withSources: boolean;
  /** The map's URL, if the user has set one. */
  url?: string;
}

/**
 * `devtool` can be a list with a setting for each type of asset. Binaries follow the setting for
 * scripts.
 */
function scriptDevtool(loader: LoaderContext): string {
  const { devtool } = loader._compilation?.options ?? {};
  const setting = Array.isArray(devtool)
    ? devtool.find(({ type }) => type !== "css")?.use
    : devtool;
  return setting || "";
}

/** The kind of source map that `devtool` asks for. The `sourceMap` option overrides it. */
export function sourceMapStyle(
  loader: LoaderContext,
  option: boolean | string | undefined,
): SourceMapStyle | undefined {
  const devtool = scriptDevtool(loader);
  // Without a devtool, a plugin may still ask for maps. With one, `loader.sourceMap` can be true
  // only because CSS needs maps.
  const wanted = loader._compilation?.options.devtool
    ? devtool.includes("source-map")
    : loader.sourceMap;
  if (option === undefined ? !wanted : option === false) return undefined;
  return {
    hidden: devtool.includes("hidden-"),
    inline: devtool.includes("inline-"),
    withSources: !devtool.includes("nosources-"),
    url: typeof option === "string" && option !== "" ? option : undefined,
  };
}

/**
 * Whether the bundler will use a source map of the loader's JavaScript. With a "cheap" devtool, webpack
 * ignores it and names the code after the source, unless the module's `useSourceMap` is set.
 */
export function wantsLoaderMap({ sourceMap, _module: module }: LoaderContext): boolean {
  if (module?.useSimpleSourceMap) module.useSourceMap = true;
  return Boolean(sourceMap || module?.useSimpleSourceMap);
}
