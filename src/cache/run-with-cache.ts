import { debug, isDebugging } from "../common/debug.js";
import {
  type CompilerIO,
  describeRequest,
  forwardRequests,
  type IORequest,
  performRequest,
} from "../protocol/compiler-io.js";
import type { Job, Outcome } from "../protocol/job.js";
import { changedInputs, digest, type Inputs, inputsOf } from "./job-inputs.js";

/** A cached result is valid as long as all the compile's requests still get the same answers. */
export interface Entry {
  inputs: Inputs;
  requests: [request: IORequest, answerDigest: string][];
  outcome: Outcome;
}

/** A key has 64 hexadecimal digits. This many at its start depend only on the module's file. */
export const FILE_DIGITS = 16;

/** No method throws. A failure counts as a cache miss. */
export interface Store {
  /** For messages. */
  name: string;
  /** More inputs that an entry of this store depends on. */
  inputs?: Inputs;
  read(key: string): Promise<Entry | undefined>;
  /** The entry for the same file that was used last. It only serves to explain a miss. */
  readLatestOfFile(key: string): Promise<Entry | undefined>;
  write(key: string, entry: Entry): void;
}

export interface CachedJob {
  job: Job;
  /** The name of the module's file. */
  file: string;
  /** The identity of assemblyscript. */
  compiler: string;
  io: CompilerIO;
}

/** No answer has this digest. */
const FAILED = "failed";

async function changedRequests({ requests }: Entry, io: CompilerIO): Promise<string[]> {
  const changes = requests.map(async ([request, expected]) => {
    const actual = await performRequest(io, request).then(digest, () => FAILED);
    return actual === expected ? [] : [describeRequest(request)];
  });
  return [...new Set((await Promise.all(changes)).flat())];
}

function explainMiss(changes: string[]): string {
  if (changes.length === 0) return "there is no entry for it";
  return `${changes.join(", ")} ${changes.length === 1 ? "has" : "have"} changed`;
}

/**
 * Returns the stored result of a job if it is still valid, and otherwise runs the job and stores its
 * result. Checking an entry repeats the compile's requests, which also registers its dependencies.
 */
export async function runWithCache(
  store: Store,
  { job, file, compiler, io }: CachedJob,
  run: (io: CompilerIO) => Promise<Outcome>,
): Promise<Outcome> {
  const inputs = { ...inputsOf(job, file, compiler), ...store.inputs };
  const key = digest([job.kind, file]).slice(0, FILE_DIGITS) + digest(inputs).slice(FILE_DIGITS);
  const entry = await store.read(key);
  let changes = entry ? await changedRequests(entry, io) : [];
  if (entry && changes.length === 0) {
    debug(`${file}: cache hit in ${store.name}`);
    return entry.outcome;
  }
  const latest = isDebugging && !entry && (await store.readLatestOfFile(key));
  if (latest) changes = changedInputs(latest.inputs, inputs);
  debug(`${file}: cache miss, because ${explainMiss(changes)}`);

  const requests: Entry["requests"] = [];
  const outcome = await run(
    forwardRequests(async (request) => {
      const answer = performRequest(io, request);
      requests.push([request, await answer.then(digest, () => FAILED)]);
      return answer;
    }),
  );
  if (outcome.output && !outcome.inputsChanged) store.write(key, { inputs, requests, outcome });
  else
    debug(
      `${file}: not stored, because ${outcome.output ? "a transform's file changed during the compile" : "the compile failed"}`,
    );
  return outcome;
}
