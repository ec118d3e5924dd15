import fs from "node:fs";
import path from "node:path";
import { shortHash } from "../../common/short-hash.js";
import { writeAtomically } from "../../common/write-atomically.js";
import type { BuildContext } from "../../core/build-context.js";
import { binaryName } from "../../core/delivery.js";
import { defaultCacheFolder } from "../../core/project.js";

/** Another build of the project may still be using a version that is younger than this. */
const KEEP_MS = 60 * 60 * 1000;

/** Puts a binary on the disk, since Vite makes assets only of files. Returns its path. */
export function stageAsset(context: BuildContext, bytes: Uint8Array): string {
  const versions = path.join(
    defaultCacheFolder(context.root),
    "assets",
    shortHash(context.file + context.query + context.mode, 16),
  );
  const file = path.join(versions, shortHash(bytes, 16), binaryName(context));
  // The bundler's cache must not outlive the file.
  context.addDependency("file", file);
  if (fs.existsSync(file)) return file;
  writeAtomically(file, bytes);
  for (const version of fs.readdirSync(versions).map((entry) => path.join(versions, entry))) {
    const written = fs.statSync(version, { throwIfNoEntry: false })?.mtimeMs ?? 0;
    if (Date.now() - written > KEEP_MS) fs.rmSync(version, { recursive: true, force: true });
  }
  return file;
}
