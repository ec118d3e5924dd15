import type { Job, Outcome } from "./job.js";
import type { IORequest } from "./compiler-io.js";

export type ToThread =
  /** `env` is the environment as it is now, for a job that runs transforms. */
  | { type: "job"; job: Job; root: string; env?: NodeJS.ProcessEnv }
  | { type: "answer"; id: number; answer?: unknown; failure?: string };

export type FromThread =
  | { type: "ready" }
  | { type: "broken"; reason: string }
  | { type: "request"; id: number; ioRequest: IORequest }
  | { type: "stage"; stage: string }
  /** The thread cannot do this job as a new one would, and is to be replaced. */
  | { type: "declined" }
  /** `spent`: the thread is not fit for another job. */
  | { type: "done"; outcome: Outcome; mustRestart: boolean };
