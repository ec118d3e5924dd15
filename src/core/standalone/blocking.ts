import path from "node:path";
import { createSyncFn } from "synckit";
import type { BuildRequest, BuildResult } from "./build-standalone.js";

let build: ((buildRequest: BuildRequest, env: NodeJS.ProcessEnv) => BuildResult) | undefined;

/** Builds on another thread and blocks until it is done, for callers that cannot await. */
export function buildBlocking(buildRequest: BuildRequest): BuildResult {
  build ??= createSyncFn(path.join(__dirname, "blocking-worker.js")) as NonNullable<typeof build>;
  return build(buildRequest, { ...process.env });
}
