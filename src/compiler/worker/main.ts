// The entry point of the compiler's thread. It takes one job at a time from `pool/thread.ts`.
import { parentPort, workerData } from "node:worker_threads";
import { messageOf, UserError } from "../../common/errors.js";
import { forwardRequests } from "../../protocol/compiler-io.js";
import type { FromThread, ToThread } from "../../protocol/messages.js";
import { JobRunner } from "./job-runner.js";
import { loadToolchain } from "./load-toolchain.js";

const post = (message: FromThread): void => parentPort?.postMessage(message);

const pendingRequests = new Map<
  number,
  { resolve(answer: unknown): void; reject(error: Error): void }
>();
let nextRequestId = 0;
const io = forwardRequests(
  (ioRequest) =>
    new Promise((resolve, reject) => {
      pendingRequests.set(nextRequestId, { resolve, reject });
      post({ type: "request", id: nextRequestId++, ioRequest });
    }),
);

function receive(runner: JobRunner, message: ToThread): void {
  if (message.type === "warm up") return runner.warmUp(message);
  if (message.type === "job") {
    void runner
      .run(message)
      .then(post)
      .then(() => runner.cleanUp());
    return;
  }
  const waiting = pendingRequests.get(message.id);
  pendingRequests.delete(message.id);
  if (message.failure === undefined) waiting?.resolve(message.answer);
  else waiting?.reject(new UserError(message.failure));
}

// Nothing keeps this thread alive before it listens for messages, so it exits if loading hangs. Bun
// would also end it while WebAssembly is being compiled.
if (process.versions.bun) setTimeout(() => undefined, 60_000);
loadToolchain(workerData as string)
  .then((toolchain) => {
    const runner = new JobRunner(toolchain, io, (stage) => post({ type: "stage", stage }));
    parentPort?.on("message", (message: ToThread) => receive(runner, message));
    post({ type: "ready" });
  })
  .catch((error: unknown) => post({ type: "broken", reason: messageOf(error) }));
