// Prepares the glue for Vite's development server, which Vitest also uses.
//
// Vite and Vitest apply a module's source map to every frame that has the module's path. That includes
// the frames to which our runtime has given the source's lines. So the glue is moved down, below the
// source's last line, and the lines above it have no mappings.
import {
  glueFileUrl,
  glueServerUrl,
  lineMappings,
  type ModuleId,
  withGlueName,
} from "../../core/glue-source.js";
import type { Vite } from "./types.js";

export function prepareServedGlue(
  module: ModuleId,
  glue: string,
  source: string,
  runsInPage: boolean,
): Vite.Rollup.SourceDescription {
  const sourceLines = source.split("\n").length;
  const url = runsInPage ? glueServerUrl(module) : glueFileUrl(module);
  return {
    code: "\n".repeat(sourceLines) + withGlueName(glue, url),
    map: {
      version: 3,
      sources: [module.file],
      names: [],
      // On the server, Vite moves the imports back to the first lines.
      mappings: ";".repeat(sourceLines) + lineMappings(glue, (line) => !line.startsWith("import ")),
    },
  };
}
