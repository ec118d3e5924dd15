import { createHash } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import type { Job, Outcome } from "../protocol/job.js";
import {
  performRequest,
  type IORequest,
  type CompilerIO,
  forwardRequests,
} from "../protocol/compiler-io.js";
import type { Installation } from "../pool/installation.js";

/** A cached result is valid as long as all the compile's requests still get the same answers. */
export interface Entry {
  requests: [ioRequest: IORequest, answerDigest: string][];
  outcome: Outcome;
}

/** Neither method throws. A failure counts as a cache miss. */
export interface Store {
  read(key: string): Promise<Entry | undefined>;
  write(key: string, entry: Entry): void;
}

function digest(value: unknown): string {
  return createHash("sha256").update(JSON.stringify(value)).digest("hex");
}

const BUILT = path.join(__dirname, "..");
/**
 * These folders cannot affect a result, because the lint rules keep the compiler's thread from
 * importing them.
 */
const NEVER_ON_THREAD = ["integrations", "core", "bindings", "runtime", "esm"];

function scriptsIn(folder: string): string[] {
  return readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
    const file = path.join(folder, entry.name);
    if (!entry.isDirectory()) return entry.name.endsWith(".js") ? file : [];
    return folder === BUILT && NEVER_ON_THREAD.includes(entry.name) ? [] : scriptsIn(file);
  });
}

let ownDigest: string | undefined;

/**
 * A hash of the loader's own code. Unlike the version number, it differs between two builds from
 * git.
 */
function digestOwnCode(): string {
  const hash = createHash("sha256");
  for (const file of [path.join(BUILT, "../package.json"), ...scriptsIn(BUILT).sort()])
    hash.update(readFileSync(file));
  return hash.digest("hex");
}

function keyOf(job: Job, { identity }: Installation): string {
  const binary = "binary" in job ? createHash("sha256").update(job.binary).digest("hex") : "";
  return digest([(ownDigest ??= digestOwnCode()), identity, { ...job, binary }]);
}

async function isUpToDate({ requests }: Entry, io: CompilerIO): Promise<boolean> {
  const same = requests.map(([ioRequest, expected]) =>
    performRequest(io, ioRequest).then(
      (answer) => digest(answer) === expected,
      () => false,
    ),
  );
  return (await Promise.all(same)).every(Boolean);
}

/**
 * Returns the stored result of `job` if it is still valid, and otherwise runs the job and stores
 * its result. Checking an entry repeats the compile's requests, which also registers its
 * dependencies.
 */
export async function runWithCache(
  store: Store,
  job: Job,
  installation: Installation,
  io: CompilerIO,
  run: (io: CompilerIO) => Promise<Outcome>,
): Promise<Outcome> {
  const key = keyOf(job, installation);
  const entry = await store.read(key);
  if (entry && (await isUpToDate(entry, io))) return entry.outcome;

  const requests: Entry["requests"] = [];
  const outcome = await run(
    forwardRequests(async (ioRequest) => {
      const answer = await performRequest(io, ioRequest);
      requests.push([ioRequest, digest(answer)]);
      return answer;
    }),
  );
  if (outcome.output && !outcome.inputsChanged) store.write(key, { requests, outcome });
  return outcome;
}
