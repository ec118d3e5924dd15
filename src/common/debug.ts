import { writeSync } from "node:fs";
import { debuglog } from "node:util";

/** Whether `NODE_DEBUG` names asc-loader. */
export const isDebugging = debuglog("asc-loader").enabled;

/** Prints in Node's own format, but directly: a thread's `stderr` is lost if the process ends first. */
export function debug(message: string): void {
  if (!isDebugging) return;
  try {
    writeSync(2, `ASC-LOADER ${process.pid}: ${message}\n`);
  } catch {
    // A full or closed pipe must not fail the build.
  }
}
