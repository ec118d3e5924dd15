// Relies on `Module#load`, through which `require` loads every file in all supported versions of
// Node. An entry in `require.extensions` would not do: a later loader of `.ts` files replaces it.
import Module from "node:module";
import path from "node:path";
import { buildForNode, isSource } from "./hooks.js";
import { whileRequiring } from "./import-hook.js";

interface Internals {
  filename: string;
  paths: string[];
  loaded: boolean;
  load(file: string): void;
  _compile(code: string, file: string, format: string): unknown;
}

export function hookRequire(): void {
  const { prototype, _nodeModulePaths: packageFolders } = Module as unknown as {
    prototype: Internals;
    _nodeModulePaths(folder: string): string[];
  };
  const { load } = prototype;
  prototype.load = function (this: Internals, file: string, ...more: []): void {
    if (!isSource(file)) return whileRequiring(() => load.call(this, file, ...more));
    this.filename = file;
    this.paths = packageFolders(path.dirname(file));
    this._compile(buildForNode(file, "", "commonjs"), file, "commonjs");
    this.loaded = true;
  };
}
