// The compiler's thread. It takes one job at a time from `jobs/thread.ts`.
import { parentPort, workerData } from "node:worker_threads";
import { messageOf, Problem } from "../../common/errors.js";
import type { FromThread, ToThread } from "../../protocol/messages.js";
import { worldOf } from "../../protocol/compiler-io.js";
import { loadToolchain } from "./toolchain.js";
import { Workshop } from "./job-runner.js";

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

function receive(workshop: Workshop, message: ToThread): void {
  if (message.type === "job") {
    void workshop
      .run(message)
      .then(post)
      .then(() => workshop.tidy());
    return;
  }
  const waiting = unanswered.get(message.id);
  unanswered.delete(message.id);
  if (message.failure === undefined) waiting?.resolve(message.answer);
  else waiting?.reject(new Problem(message.failure));
}

// Until it listens, nothing keeps this thread alive, so a load that can never finish ends it.
loadToolchain(workerData as string)
  .then((toolchain) => {
    const workshop = new Workshop(toolchain, world, (stage) => post({ type: "stage", stage }));
    parentPort?.on("message", (message: ToThread) => receive(workshop, message));
    post({ type: "ready" });
  })
  .catch((error: unknown) => post({ type: "broken", reason: messageOf(error) }));
