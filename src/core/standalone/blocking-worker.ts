import { runAsWorker } from "synckit";
import { type BuildRequest, buildStandalone } from "./build-standalone.js";

runAsWorker((buildRequest: BuildRequest, env: NodeJS.ProcessEnv) => {
  // A thread has a copy of the environment from when it started.
  process.env = env;
  return buildStandalone(buildRequest);
});
