// Development builds only: warns of a `@js.promise` call that may never get its turn.
import type { Debugging } from "../waiting/waiting.js";
import type { StackTraces } from "./stack-traces.js";

const WARN_AFTER_SECONDS = 5;
/** Taken now, before a test can replace them with fake timers. An AudioWorklet has none. */
const { setTimeout, clearTimeout } = globalThis as Partial<typeof globalThis>;

export function debugWaiting(stackTraces: StackTraces): Debugging {
  let hasWarned = false;
  return {
    runGlue: (body) => stackTraces.runGlue(body),
    onBlocked(exportLabel, importLabel) {
      const warn = (): void => {
        hasWarned = true;
        console.warn(
          `asc-loader: ${exportLabel} has been queued for ${WARN_AFTER_SECONDS} seconds behind a call that is waiting for ${importLabel}. ` +
            `If ${importLabel} waits for ${exportLabel}, neither can finish.`,
        );
      };
      const timer = hasWarned ? undefined : setTimeout?.(warn, WARN_AFTER_SECONDS * 1000);
      return () => clearTimeout?.(timer);
    },
  };
}
