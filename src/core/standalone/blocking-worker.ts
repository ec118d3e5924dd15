import { runAsWorker } from "synckit";
import { buildToRun, type Order } from "./build-standalone.js";

runAsWorker((order: Order, env: NodeJS.ProcessEnv) => {
  // A thread has a copy of the environment from when it started.
  process.env = env;
  return buildToRun(order);
});
