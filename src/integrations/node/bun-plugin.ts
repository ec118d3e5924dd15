// Bun accepts Node's module hooks, and ignores them.
import { readFileSync } from "node:fs";
import { sourcePattern, splitQuery } from "../../core/standalone/sources.js";
import { buildForNode, filter, isSource, root } from "./hooks.js";

type Load = (file: { path: string }) => { contents: string; loader: "js" | "ts" };

export interface Bun {
  plugin(plugin: {
    name: string;
    setup(build: { onLoad(options: { filter: RegExp }, load: Load): void }): void;
  }): void;
}

export function addBunPlugin(bun: Bun): void {
  const withQuery = new RegExp(sourcePattern(root, filter).source.replace(/\$$/, "(\\?.*)?$"));
  const load: Load = ({ path }) => {
    const [file, query] = splitQuery(path);
    // The pattern can match too much, and Bun does not let a plugin pass a file on.
    return isSource(file)
      ? { contents: buildForNode(file, query, "module"), loader: "js" }
      : { contents: readFileSync(file, "utf8"), loader: "ts" };
  };
  bun.plugin({ name: "asc-loader", setup: (build) => build.onLoad({ filter: withQuery }, load) });
}
