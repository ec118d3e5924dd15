import type { IORequest } from "./compiler-io.js";
import type { Job, Outcome } from "./job.js";

export type ToThread =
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
