import { createHash } from "node:crypto";
import fs from "node:fs/promises";
import { createRequire } from "node:module";
import path from "node:path";
import type { CompileJob } from "../protocol/job.js";
import type { CompilerOptions } from "../options/types.js";
import { Problem } from "../problem.js";
import { portablePath } from "../text/paths.js";
import type { Context } from "../hosts/webpack/context.js";
import { resolveWith, TRANSFORM } from "../hosts/webpack/resolve.js";

/** Finds too much rather than too little: a request in a comment costs one more watched file. */
const REQUESTS = /\b(?:from|import|require)\s*\(?\s*["']([^"'\n]+)["']/g;

async function locate(loader: Context, request: string, folder: string): Promise<string | null> {
  const found = await resolveWith(loader, TRANSFORM, request, folder);
  try {
    // Node loads the transform, from the real disk, which webpack's file system need not be.
    return found ?? createRequire(path.join(folder, "index.js")).resolve(request);
  } catch {
    return null;
  }
}

/** Registers a transform's own files, which Node loads unseen, and digests their content. */
async function digestFiles(loader: Context, entry: string): Promise<string> {
  const hash = createHash("sha256");
  const files = new Set([entry]);
  for (const file of files) {
    loader.addDependency(file);
    const text = await fs.readFile(file, "utf8").catch(() => "");
    hash.update(`${text.length} ${text}`);
    for (const [, request] of text.matchAll(REQUESTS)) {
      const relative = request.startsWith(".");
      if (!relative && /^(node:|assemblyscript\b|asc-loader\b)/.test(request)) continue;
      const found = await resolveWith(loader, TRANSFORM, request, path.dirname(file));
      if (found && (relative || !found.includes(`${path.sep}node_modules${path.sep}`)))
        files.add(found);
    }
  }
  return hash.digest("hex");
}

/** Finds the user's transforms. Ours is left out: the loader runs its steps anyway. */
export async function findTransforms(
  loader: Context,
  wanted: CompilerOptions["transform"] = [],
): Promise<CompileJob["transforms"]> {
  const transforms: CompileJob["transforms"] = [];
  for (const { request, from } of wanted) {
    if (request === "asc-loader/transform") continue;
    const found =
      (await locate(loader, request, from)) ?? (await locate(loader, `./${request}`, from));
    const name = path.isAbsolute(request) ? portablePath(loader.rootContext, request) : request;
    if (!found) {
      loader.addMissingDependency(path.resolve(from, request));
      throw new Problem(
        `Cannot find the transform "${name}" from ${portablePath(loader.rootContext, from) || "the project's folder"}.`,
      );
    }
    const file = portablePath(loader.rootContext, found);
    if (
      found === path.join(__dirname, "../transform.js") ||
      transforms.some((other) => other.file === file)
    )
      continue;
    transforms.push({ name, file, digest: await digestFiles(loader, found) });
  }
  return transforms;
}
