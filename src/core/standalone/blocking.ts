import path from "node:path";
import { createSyncFn } from "synckit";
import type { Built, Order } from "./build-standalone.js";

let build: ((order: Order, env: NodeJS.ProcessEnv) => Built) | undefined;

/** Builds on another thread and waits, for a caller that cannot await. */
export function buildBlocking(order: Order): Built {
  build ??= createSyncFn(path.join(__dirname, "blocking-worker.js")) as NonNullable<typeof build>;
  return build(order, { ...process.env });
}
