// Prepares a spare thread for a compile with a transform. A thread's first compile takes several times
// as long as its later ones, because the engine has not optimized asc yet. No transform runs here.
import { forwardRequests } from "../../protocol/compiler-io.js";
import type { CompileJob } from "../../protocol/job.js";
import type { WarmUp } from "../../protocol/messages.js";
import { ParsedSources } from "../asc/parsed-sources.js";
import type { Toolchain } from "../asc/toolchain.js";
import { compile } from "../compile.js";
import { libraryText } from "../library/files.js";

/** Later rounds gain little. */
const ROUNDS = 4;

/** Parses into `forTransform`, and compiles a sample. It ends as soon as `stop` is set, and reports nothing. */
export async function warmUp(
  { job, root, answers, stop }: WarmUp,
  toolchain: Toolchain,
  forTransform: ParsedSources,
  restoreSettings: () => void,
): Promise<void> {
  const io = forwardRequests(async (request) => answers.get(JSON.stringify(request)) ?? null);
  const isCancelled = (): boolean => Atomics.load(stop, 0) !== 0;
  const run = async (
    changes: Partial<CompileJob>,
    parsed: ParsedSources,
    onlyParses = false,
  ): Promise<void> => {
    if (isCancelled()) return;
    restoreSettings();
    const environment = { toolchain, root, io, parsed, onlyParses, isCancelled, onStage() {} };
    await compile({ ...job, transforms: [], ...changes }, environment).catch(() => undefined);
  };
  // The module may need its transform to compile, so it is only parsed, with all that it imports.
  await run({}, forTransform, true);
  // Binaryen cannot be interrupted, so it gets no work that takes long.
  const options = { ...job.options, optimizeLevel: 0, shrinkLevel: 0, converge: false };
  const parsed = new ParsedSources(toolchain);
  for (let round = 0; round < ROUNDS; round++)
    await run({ source: libraryText("sample"), options, keep: undefined }, parsed);
}
