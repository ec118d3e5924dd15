import { createHash } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import { readEntry, writeEntry } from "./cache-store.js";
import { ask, type Host, hostOf, type Job, type Outcome, type Question } from "../protocol/job.js";

/** An outcome holds for as long as the world gives the same answers to what the compile asked. */
interface Entry {
  asked: [question: Question, answerDigest: string][];
  outcome: Outcome;
}

function digest(value: unknown): string {
  return createHash("sha256").update(JSON.stringify(value)).digest("hex");
}

/** A build goes on while its entry is written. Only a look-up of that entry waits for it. */
const writing = new Map<string, Promise<void>>();

const COMPILER = path.join(__dirname, "../compiler");

let ownDigest: string | undefined;

/** Stands for our version, and also tells apart two builds from git that share a version number. */
function digestOwnCode(): string {
  const files = readdirSync(COMPILER, { recursive: true, encoding: "utf8" })
    .filter((name) => name.endsWith(".js"))
    .sort();
  return digest(
    ["../../package.json", ...files].map((name) => readFileSync(path.join(COMPILER, name), "utf8")),
  );
}

function keyOf(job: Job, ascVersion: string): string {
  const binary =
    job.kind === "compile" ? "" : createHash("sha256").update(job.binary).digest("hex");
  return digest([(ownDigest ??= digestOwnCode()), ascVersion, { ...job, binary }]);
}

async function stillHolds({ asked }: Entry, host: Host): Promise<boolean> {
  const same = asked.map(([question, expected]) =>
    ask(host, question).then(
      (answer) => digest(answer) === expected,
      () => false,
    ),
  );
  return (await Promise.all(same)).every(Boolean);
}

/** Runs `job` unless `folder` has its outcome. Checking an entry registers its files with `host`. */
export async function throughCache(
  folder: string,
  job: Job,
  ascVersion: string,
  host: Host,
  run: (host: Host) => Promise<Outcome>,
): Promise<Outcome> {
  const key = keyOf(job, ascVersion);
  await writing.get(key);
  const entry = (await readEntry(folder, key)) as Entry | undefined;
  if (entry && (await stillHolds(entry, host))) return entry.outcome;

  const asked: Entry["asked"] = [];
  const outcome = await run(
    hostOf(async (question) => {
      const answer = await ask(host, question);
      asked.push([question, digest(answer)]);
      return answer;
    }),
  );
  if (outcome.output) {
    const written = writeEntry(folder, key, { asked, outcome } satisfies Entry);
    writing.set(
      key,
      written.finally(() => writing.delete(key)),
    );
  }
  return outcome;
}
