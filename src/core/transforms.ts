import path from "node:path";
import type { CompilerOptions } from "../options/types.js";
import { Problem } from "../common/errors.js";
import type { CompileJob } from "../protocol/job.js";
import { NODE_RULES, resolveOnDisk } from "./disk-resolver.js";
import { nameOf } from "./files.js";
import type { Host } from "./build-context.js";

const OURS = path.join(__dirname, "../transform.js");

/** Node loads the transform, so Node's rules come first, as in asc. The host's may add an alias. */
async function locate(host: Host, request: string, folder: string): Promise<string | null> {
  return (
    (await resolveOnDisk(NODE_RULES.require, request, folder, host.depend)) ??
    (await resolveOnDisk(NODE_RULES.import, request, folder, host.depend)) ??
    (await host.resolve(NODE_RULES.import, request, folder))
  );
}

/** Finds the user's transforms. Ours is left out: the compiler runs its steps anyway. */
export async function findTransforms(
  host: Host,
  wanted: CompilerOptions["transform"] = [],
): Promise<CompileJob["transforms"]> {
  const transforms: CompileJob["transforms"] = [];
  for (const { request, from } of wanted) {
    if (request === "asc-loader/transform") continue;
    const found = (await locate(host, request, from)) ?? (await locate(host, `./${request}`, from));
    const name = path.isAbsolute(request) ? nameOf(host, request) : request;
    if (!found) {
      const place = from === host.root ? "the project's folder" : nameOf(host, from);
      throw new Problem(`Cannot find the transform "${name}" from ${place}.`);
    }
    const file = nameOf(host, found);
    if (found !== OURS && !transforms.some((other) => other.file === file))
      transforms.push({ name, file });
  }
  return transforms;
}
