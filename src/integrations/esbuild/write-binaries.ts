import path from "node:path";
import type { BuildOptions, BuildResult } from "esbuild";
import { writeAtomically } from "../../common/write-atomically.js";
import type { Binary } from "./output.js";

/** Adds the binaries to a finished build. `binaries` is keyed by the sources' paths, with their queries. */
export function writeBinaries(
  root: string,
  { outdir, outfile, publicPath, platform }: BuildOptions,
  { metafile, outputFiles }: BuildResult,
  binaries: Map<string, Binary>,
): void {
  const served = publicPath && platform !== "node" && (outdir ?? path.dirname(outfile ?? ""));
  const files = new Map<string, Binary>();
  for (const [chunk, { inputs }] of Object.entries(metafile?.outputs ?? {})) {
    for (const [input, { bytesInOutput }] of Object.entries(inputs)) {
      const binary = bytesInOutput > 0 && binaries.get(path.resolve(root, input));
      if (binary) files.set(path.resolve(root, served || path.dirname(chunk), binary.name), binary);
    }
  }
  for (const [file, { name, bytes }] of files) {
    // With `write: false`, the caller writes the files, as tsup does.
    if (!outputFiles) writeAtomically(file, bytes);
    else outputFiles.push({ path: file, contents: bytes, hash: name, text: "" });
  }
}
