import path from "node:path";
import type { LocateRuntime } from "../bindings/module-writer.js";
import type { Destination } from "./host.js";

const RUNTIME = path.join(__dirname, "../esm/runtime");

export function runtimeLocator(destination: Destination): LocateRuntime {
  return (file) => destination.requestFor(path.join(RUNTIME, file));
}
