import type { Platform } from "../../bindings/js/loading.js";
import type { LoaderContext } from "./types.js";

export interface Target {
  platform: Platform;
  /** Whether the code may run on a browser's main thread. */
  page: boolean;
}

export function targetOf(loader: LoaderContext): Target {
  const { target } = loader;
  const flags = loader._compiler?.platform;
  if (target === "electron-renderer") return { platform: "universal", page: true };
  if (/^(node|async-node|electron|nwjs)/.test(target ?? "") || flags?.node)
    return { platform: "node", page: false };
  // With several targets, webpack sets a flag to null if they disagree on it.
  if (flags?.node === null) return { platform: "universal", page: true };
  return { platform: "web", page: !(flags?.webworker ?? target === "webworker") };
}
