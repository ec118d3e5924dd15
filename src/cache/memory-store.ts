import type { Job } from "../protocol/job.js";
import { digest } from "./job-inputs.js";
import type { Entry, Store } from "./run-with-cache.js";

const slotsByOwner = new WeakMap<object, Map<string, { key: string; entry: Entry }>>();

/**
 * Keeps the latest result of each job in memory, as long as `owner` lives and the environment
 * variables stay the same. In watch mode, this avoids compiling modules that an edit has not affected.
 */
export function memoryStore(owner: object, job: Job): Store {
  const slots = slotsByOwner.get(owner) ?? new Map<string, { key: string; entry: Entry }>();
  slotsByOwner.set(owner, slots);
  const slot = JSON.stringify({ ...job, source: "" });
  const variables = Object.entries(process.env).map(([name, value]) => [
    `the environment variable ${name}`,
    digest(value),
  ]);
  return {
    name: "memory",
    inputs: Object.fromEntries(variables) as Store["inputs"],
    read: async (key) => (slots.get(slot)?.key === key ? slots.get(slot)?.entry : undefined),
    readLatestOfFile: async () => slots.get(slot)?.entry,
    write: (key, entry) => void slots.set(slot, { key, entry }),
  };
}
