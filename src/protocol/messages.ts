import type { IORequest } from "./compiler-io.js";
import type { CompileJob, Job, Outcome } from "./job.js";

/** What a spare thread needs to prepare for another compile like `job`. */
export interface WarmUp {
  job: CompileJob;
  root: string;
  /** The answers that the job has got, by its requests as JSON. */
  answers: Map<string, unknown>;
  /** Shared memory, because the thread takes no message while it compiles. It is set when a job arrives. */
  stop: Int32Array;
}

export type ToThread =
  | ({ type: "warm up" } & WarmUp)
  /** `env` is the environment as it is now, for a job that runs transforms. */
  | { type: "job"; job: Job; root: string; env?: NodeJS.ProcessEnv }
  | { type: "answer"; id: number; answer?: unknown; failure?: string };

export type FromThread =
  | { type: "ready" }
  | { type: "broken"; reason: string }
  | { type: "request"; id: number; ioRequest: IORequest }
  | { type: "stage"; stage: string }
  /** `restartReason` is set if the thread must not run another job. */
  | { type: "done"; outcome: Outcome; restartReason?: string };
