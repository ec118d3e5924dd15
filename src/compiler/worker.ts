// The compiler's thread. It takes one job at a time from `thread.ts`.
import { parentPort, workerData } from "node:worker_threads";
import { messageOf, Problem } from "../problem.js";
import { compile } from "./asc/compile.js";
import { ScriptLog } from "./asc/script-log.js";
import { failure, type Job, type Outcome, runsTransforms } from "../protocol/job.js";
import type { FromThread, ToThread } from "../protocol/messages.js";
import { ask, worldOf } from "../protocol/world.js";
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
const world = worldOf(
  (question) =>
    new Promise((resolve, reject) => {
      unanswered.set(questions, { resolve, reject });
      post({ type: "question", id: questions++, question });
    }),
);

async function perform(job: Job, root: string): Promise<Outcome> {
  const onStage = (stage: string): void => post({ type: "stage", stage });
  if ("entry" in job) {
    return compile(job, { root, world, onStage, toolchain: await loadToolchain(installation) });
  }
  onStage(job.kind === "trim" ? "removing dead code" : "translating to JavaScript");
  const binaryen = await loadBinaryen(installation);
  const output = job.kind === "trim" ? trim(binaryen, job) : translate(binaryen, job);
  return { diagnostics: [], output };
}

function describeCrash(job: Job, error: unknown): string {
  const subject = "entry" in job ? `${job.entry}: the AssemblyScript compiler` : "Binaryen";
  const advice = /call stack/.test(messageOf(error))
    ? " Look for a very long expression, or very deep nesting."
    : "";
  // What Binaryen throws is a C++ exception, which has no message here.
  return `${subject} crashed: ${error instanceof Error ? error.message : "Binaryen gave up"}.${advice}`;
}

let scripts: ScriptLog | undefined;

/** Gives transforms the environment as it is now, and starts to record what they load. */
async function prepareForTransforms(env: NodeJS.ProcessEnv = {}): Promise<ScriptLog> {
  for (const name of Object.keys(process.env)) Reflect.deleteProperty(process.env, name);
  Object.assign(process.env, env);
  await loadToolchain(installation);
  (scripts ??= new ScriptLog()).start();
  return scripts;
}

async function run({ job, root, env }: Extract<ToThread, { type: "job" }>): Promise<void> {
  // A transform may keep state in its modules or patch the compiler, and Node cannot unload either.
  let spent = runsTransforms(job);
  let log: ScriptLog | undefined;
  let outcome: Outcome;
  try {
    if (runsTransforms(job)) log = await prepareForTransforms(env);
    outcome = await perform(job, root);
  } catch (error) {
    spent ||= !(error instanceof Problem);
    outcome = failure(error instanceof Problem ? error.message : describeCrash(job, error));
  }
  if (log) {
    // Also after a failure, which an edit to any of these files may mend.
    const { questions: loaded, overtaken } = await log.finish(root);
    const answers = await Promise.allSettled(loaded.map((question) => ask(world, question)));
    outcome.overtaken = overtaken || answers.some(({ status }) => status === "rejected");
  }
  // What a transform has printed would be lost with the thread.
  for (const stream of spent ? [process.stdout, process.stderr] : []) {
    await new Promise((resolve) => stream.write("", resolve));
  }
  post({ type: "done", outcome, spent });
}

function receive(message: ToThread): void {
  if (message.type === "job") {
    void run(message);
    return;
  }
  const waiting = unanswered.get(message.id);
  unanswered.delete(message.id);
  if (message.failure === undefined) waiting?.resolve(message.answer);
  else waiting?.reject(new Problem(message.failure));
}

// Until it listens, nothing keeps this thread alive, so a load that can never finish ends it.
loadBinaryen(installation).then(
  () => {
    parentPort?.on("message", receive);
    post({ type: "ready" });
  },
  (error: unknown) => post({ type: "broken", reason: messageOf(error) }),
);
