import { existsSync } from "node:fs";
import fs from "node:fs/promises";
import path from "node:path";
import { diskStore } from "../cache/disk-store.js";
import { memoryStore } from "../cache/memory-store.js";
import { runWithCache, type Store } from "../cache/run-with-cache.js";
import { debug } from "../common/debug.js";
import { writeAtomically } from "../common/write-atomically.js";
import type { WorkOptions } from "../options/types.js";
import { findInstallation, type Installation } from "../pool/installation.js";
import { poolFor } from "../pool/pool.js";
import { type CompilerIO, forwardRequests, performRequest } from "../protocol/compiler-io.js";
import { type Job, type Outcome, type Outputs, runsTransforms } from "../protocol/job.js";
import type { BuildContext } from "./build-context.js";
import { createCompilerIO } from "./compiler-io.js";
import { relativeName } from "./files.js";
import { defaultCacheFolder } from "./project.js";
import { reportAll } from "./report.js";

const DEFAULT_TIMEOUT_MS = 300_000;
const SLOW_MS = 1000;

/**
 * The default cache folder is in the nearest package. A project on an in-memory file system gets no
 * cache.
 */
function storeFor({ root }: BuildContext, cache: boolean | string): Store | undefined {
  if (typeof cache === "string") return diskStore(path.resolve(root, cache));
  if (!cache || !existsSync(root)) return undefined;
  return diskStore(defaultCacheFolder(root));
}

function explainNoStore(cache: WorkOptions["cache"], unpredictable: boolean): string {
  if (cache === false) return 'the option "cache" is false';
  return unpredictable
    ? 'it runs a transform, and "cache" is not set'
    : "the project is not on the disk";
}

async function runOnThread(
  context: BuildContext,
  job: Job,
  installation: Installation,
  io: CompilerIO,
  timeout = DEFAULT_TIMEOUT_MS,
): Promise<Outcome> {
  const label = relativeName(context, context.file);
  let stage = "waiting for the compiler";
  let slow = false;
  const say = (): void => context.onProgress?.(`Compiling ${label}: ${stage}`);
  const timer = setTimeout(() => {
    slow = true;
    say();
  }, SLOW_MS);
  const onStage = (next: string): void => {
    stage = next;
    if (slow) say();
  };
  const pool = poolFor(installation);
  // The spare thread for the next compile with a transform gets the same answers.
  const answers = new Map<string, unknown>();
  const recording = forwardRequests(async (request) => {
    const answer = await performRequest(io, request);
    answers.set(JSON.stringify(request), answer);
    return answer;
  });
  const forSpare = runsTransforms(job) ? { job, root: context.root, answers } : undefined;
  const run = (next: Job): Promise<Outcome> =>
    pool.run({
      job: next,
      label,
      root: context.root,
      io: forSpare ? recording : io,
      onStage,
      timeout,
    });
  let outcome = await run(job);
  for (let changes = {}; outcome.retry; outcome = await run({ ...job, ...changes })) {
    changes = { ...changes, ...outcome.retry };
    debug(`${label}: compiling again, with ${JSON.stringify(outcome.retry)}`);
  }
  clearTimeout(timer);
  pool.keepWarm(context.session.isWatching, forSpare);
  return outcome;
}

/** Writes the files that a transform has written, since the result may come from the cache. */
async function restoreWrittenFiles(
  context: BuildContext,
  written: Outcome["written"] = [],
): Promise<void> {
  for (const [name, content] of written) {
    const file = path.resolve(context.root, name);
    if ((await fs.readFile(file).catch(() => undefined))?.equals(content)) continue;
    writeAtomically(file, content);
  }
}

/**
 * Gets a job's result from the cache or a thread, and reports its diagnostics. Throws if the job
 * failed.
 */
export async function runJob<Kind extends Job["kind"]>(
  context: BuildContext,
  job: Job & { kind: Kind },
  { cache, timeout }: WorkOptions,
): Promise<Outputs[Kind]> {
  const installation = findInstallation(context.root, context.addDependency);
  // A transform can read anything, such as the time or the environment, without our knowing.
  const unpredictable = runsTransforms(job) && !cache;
  const { session } = context;
  const duringWatch = session.isWatching() ? memoryStore(session, job) : undefined;
  const store = unpredictable ? duringWatch : storeFor(context, cache ?? true);

  const io = createCompilerIO(context);
  const run = (recordingIO: CompilerIO): Promise<Outcome> =>
    runOnThread(context, job, installation, recordingIO, timeout);
  const file = relativeName(context, context.file);
  if (!store) debug(`${file}: cache miss, because ${explainNoStore(cache, unpredictable)}`);
  const cached = { job, file, compiler: installation.identity, io };
  const outcome = await (store ? runWithCache(store, cached, run) : run(io));
  if (outcome.note) debug(`${file}: ${outcome.note}`);
  if (unpredictable || outcome.inputsChanged || outcome.written) context.markUncacheable();
  await restoreWrittenFiles(context, outcome.written);
  reportAll(context, outcome.diagnostics);
  return outcome.output as Outputs[Kind];
}
