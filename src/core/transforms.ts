import path from "node:path";
import { UserError } from "../common/errors.js";
import type { CompilerOptions } from "../options/types.js";
import type { CompileJob } from "../protocol/job.js";
import type { BuildContext } from "./build-context.js";
import { NODE_RULES, resolveOnDisk } from "./disk-resolver.js";
import { relativeName } from "./files.js";

const OWN_TRANSFORM = path.join(__dirname, "../transform.js");

/**
 * Node loads the transform, so Node's resolution comes first, as in asc. The bundler's comes last,
 * for its aliases.
 */
async function locate(
  context: BuildContext,
  request: string,
  folder: string,
): Promise<string | null> {
  return (
    (await resolveOnDisk(NODE_RULES.require, request, folder, context.addDependency)) ??
    (await resolveOnDisk(NODE_RULES.import, request, folder, context.addDependency)) ??
    (await context.resolve(NODE_RULES.import, request, folder))
  );
}

/** Finds the user's transforms. Ours is left out: the compiler runs its steps anyway. */
export async function findTransforms(
  context: BuildContext,
  wanted: CompilerOptions["transform"] = [],
): Promise<CompileJob["transforms"]> {
  const transforms: CompileJob["transforms"] = [];
  for (const { request, from } of wanted) {
    if (request === "asc-loader/transform") continue;
    const found =
      (await locate(context, request, from)) ?? (await locate(context, `./${request}`, from));
    const name = path.isAbsolute(request) ? relativeName(context, request) : request;
    if (!found) {
      const place = from === context.root ? "the project's folder" : relativeName(context, from);
      throw new UserError(`Cannot find the transform "${name}" from ${place}.`);
    }
    const file = relativeName(context, found);
    if (found !== OWN_TRANSFORM && !transforms.some((other) => other.file === file))
      transforms.push({ name, file });
  }
  return transforms;
}
