import type { Job } from "../protocol/job.js";
import type { Entry, Store } from "./run-with-cache.js";

const slotsByOwner = new WeakMap<object, Map<string, { key: string; entry: Entry }>>();

/**
 * Holds the latest outcome of a job, whatever its source, for as long as `owner` lives and the
 * environment stays the same. It spares a watch the compiles that no edit has touched.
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
