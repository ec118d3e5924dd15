// The compiler's thread. It takes one job at a time from `thread.ts`.
import { parentPort, workerData } from "node:worker_threads";
import { messageOf, Problem } from "../problem.js";
import { compile } from "./asc/compile.js";
import {
  failure,
  type FromThread,
  hostOf,
  type Job,
  type Outcome,
  runsTransforms,
  type ToThread,
} from "../protocol/job.js";
import { loadBinaryen, loadToolchain } from "./toolchain.js";
import { translate } from "./binaryen/translate.js";
import { trim } from "./binaryen/trim.js";

const installation = workerData as string;
const post = (message: FromThread): void => parentPort?.postMessage(message);

const unanswered = new Map<
  number,
  { resolve(answer: unknown): void; reject(error: Error): void }
>();
let questions = 0;
const host = hostOf(
  (question) =>
    new Promise((resolve, reject) => {
      unanswered.set(questions, { resolve, reject });
      post({ type: "question", id: questions++, question });
    }),
);

async function perform(job: Job, root: string): Promise<Outcome> {
  const onStage = (stage: string): void => post({ type: "stage", stage });
  if (job.kind === "compile") {
    return compile(job, { root, host, onStage, toolchain: await loadToolchain(installation) });
  }
  onStage(job.kind === "trim" ? "removing dead code" : "translating to JavaScript");
  const binaryen = await loadBinaryen(installation);
  const output = job.kind === "trim" ? trim(binaryen, job) : translate(binaryen, job);
  return { diagnostics: [], output };
}

function describeCrash(job: Job, error: unknown): string {
  const subject = job.kind === "compile" ? `${job.entry}: the AssemblyScript compiler` : "Binaryen";
  const advice = /call stack/.test(messageOf(error))
    ? " Look for a very long expression, or very deep nesting."
    : "";
  // What Binaryen throws is a C++ exception, which has no message here.
  return `${subject} crashed: ${error instanceof Error ? error.message : "Binaryen gave up"}.${advice}`;
}

async function run(job: Job, root: string): Promise<void> {
  // A transform may keep state in its modules or patch the compiler, and Node cannot unload either.
  let spent = runsTransforms(job);
  const outcome = await perform(job, root).catch((error: unknown) => {
    if (error instanceof Problem) return failure(error.message);
    spent = true;
    return failure(describeCrash(job, error));
  });
  // What a transform has printed would be lost with the thread.
  for (const stream of spent ? [process.stdout, process.stderr] : []) {
    await new Promise((resolve) => stream.write("", resolve));
  }
  post({ type: "done", outcome, spent });
}

parentPort?.on("message", (message: ToThread) => {
  if (message.type === "job") {
    void run(message.job, message.root);
    return;
  }
  const waiting = unanswered.get(message.id);
  unanswered.delete(message.id);
  if (message.failure === undefined) waiting?.resolve(message.answer);
  else waiting?.reject(new Problem(message.failure));
});

void loadBinaryen(installation).then(() => post({ type: "ready" }));
