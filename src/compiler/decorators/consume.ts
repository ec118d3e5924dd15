import type { CompileJob } from "../../protocol/job.js";
import type { Asc } from "../asc/types.js";
import { isStandard, type Toolchain } from "../asc/toolchain.js";
import { type JsDecorators, takeJsDecorators } from "./js-decorators.js";
import { hasParameterDecorators, knowsParameterDecorators } from "./parse.js";
import { stripParameterDecorators } from "./strip.js";

/**
 * Collects the `@js` decorators, and strips parameter decorators. Walking a tree is slow, so files
 * that cannot have any are skipped.
 */
export function consumeDecorators(
  toolchain: Toolchain,
  program: Asc.Program,
  job: CompileJob,
): JsDecorators {
  const ours = program.sources.filter(({ internalPath }) => !isStandard(toolchain, internalPath));
  const mayBeRewritten = (source: Asc.Source): boolean =>
    job.transforms.length > 0 && !source.isLibrary;
  const marked = ours.filter((source) => mayBeRewritten(source) || /@\s*js\b/.test(source.text));
  const jsDecorators = takeJsDecorators(toolchain.as, program, marked);

  // If asc parses parameter decorators itself, we do not know which files have them, and it may
  // reject any that remain.
  const unseen =
    knowsParameterDecorators(program.parser) ||
    (job.transforms.length > 0 && job.stripDecorators !== true);
  const decorated = ours.filter(
    (source) => unseen || mayBeRewritten(source) || hasParameterDecorators(source),
  );
  stripParameterDecorators(program, decorated, job.stripDecorators);
  return jsDecorators;
}
