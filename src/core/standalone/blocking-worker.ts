import { runAsWorker } from "synckit";
import { buildStandalone, type BuildRequest } from "./build-standalone.js";

runAsWorker((buildRequest: BuildRequest, env: NodeJS.ProcessEnv) => {
  // A thread has a copy of the environment from when it started.
  process.env = env;
  return buildStandalone(buildRequest);
});
