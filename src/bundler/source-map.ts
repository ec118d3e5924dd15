import type { Context } from "./context.js";

export interface SourceMapStyle {
  /** The binary does not point at the map. */
  hidden: boolean;
  /** The map goes into the binary. */
  inline: boolean;
  withSources: boolean;
  /** What the binary is to point at, if the user says. */
  url?: string;
}

/** What `devtool`, or the `sourceMap` option over it, asks for. */
export function sourceMapStyle(
  loader: Context,
  option: boolean | string | undefined,
): SourceMapStyle | undefined {
  // `devtool` can also be a list of settings for each type of asset.
  const devtool = JSON.stringify(loader._compilation?.options.devtool ?? "");
  if (
    option === undefined ? !loader.sourceMap && !devtool.includes("source-map") : option === false
  )
    return undefined;
  return {
    hidden: devtool.includes("hidden-"),
    inline: devtool.includes("inline-"),
    withSources: !devtool.includes("nosources-"),
    url: typeof option === "string" && option !== "" ? option : undefined,
  };
}

/** asc's map, with no root: its sources are named from webpack's context. */
export function finishSourceMap(map: string, { withSources }: SourceMapStyle): Buffer {
  const { sourcesContent, ...rest } = JSON.parse(map) as Record<string, unknown>;
  delete rest.sourceRoot;
  return Buffer.from(JSON.stringify(withSources ? { ...rest, sourcesContent } : rest));
}
