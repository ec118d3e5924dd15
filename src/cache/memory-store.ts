import type { Job } from "../protocol/job.js";
import type { Entry, Store } from "./run-with-cache.js";

const slotsByOwner = new WeakMap<object, Map<string, { key: string; entry: Entry }>>();

/**
 * Keeps the latest result of each job in memory, as long as `owner` lives and the environment
 * variables stay the same. In watch mode, this avoids compiling modules that an edit has not
 * affected.
 */
export function memoryStore(owner: object, job: Job): Store {
  const slots = slotsByOwner.get(owner) ?? new Map<string, { key: string; entry: Entry }>();
  slotsByOwner.set(owner, slots);
  const slot = (): string => JSON.stringify({ ...job, source: "" });
  const inEnvironment = (key: string): string => key + JSON.stringify(process.env);
  return {
    async read(key) {
      const latest = slots.get(slot());
      return latest?.key === inEnvironment(key) ? latest.entry : undefined;
    },
    write: (key, entry) => void slots.set(slot(), { key: inEnvironment(key), entry }),
  };
}
