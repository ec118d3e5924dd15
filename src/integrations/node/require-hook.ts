// Relies on `require.extensions`, which is deprecated, but the one way into `require` that all
// supported versions of Node have. A file with an unknown extension goes to the handler for `.js`.
import { createRequire } from "node:module";
import { isSource } from "../../core/standalone/sources.js";
import { buildForNode, root } from "./hooks.js";

type Compilable = NodeJS.Module & { _compile(code: string, file: string, format: string): unknown };

export function hookRequire(): void {
  const { extensions } = createRequire(__filename);
  for (const extension of [".js", ".ts"]) {
    const others = extensions[extension];
    if (!others) continue;
    extensions[extension] = (module, file) =>
      isSource(root, file)
        ? (module as Compilable)._compile(buildForNode(file, "", "commonjs"), file, "commonjs")
        : others(module, file);
  }
}
