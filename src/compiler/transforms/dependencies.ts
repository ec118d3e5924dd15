// Makes every module that Node loads for a transform a dependency of the compile.
import { statSync } from "node:fs";
import path from "node:path";
import { type CompilerIO, type IORequest, performRequest } from "../../protocol/compiler-io.js";
import { portablePath } from "../../text/paths.js";
import type { Load, ModuleHooks } from "./module-loads.js";

const OWN_CODE = path.join(__dirname, "../..", path.sep);

/** The requests whose answers identify the loaded modules. */
function requestsFor(root: string, files: string[], loads: Load[]): IORequest[] {
  const digests = files.map((file): IORequest => ["digestScript", portablePath(root, file)]);
  const resolutions = loads.flatMap(({ by, request, parent, file }): IORequest[] => {
    if (!parent || parent.startsWith(OWN_CODE)) return [];
    const folder = path.dirname(parent);
    // A request with the exact file name cannot resolve to another file, so it needs no check.
    if (path.resolve(folder, request) === file) return [];
    const portable = path.isAbsolute(request) ? `./${portablePath(folder, request)}` : request;
    return [["resolveScript", portable, portablePath(root, folder), by]];
  });
  return [...new Map([...digests, ...resolutions].map((each) => [each.join("\0"), each])).values()];
}

/**
 * Call this before a transform is loaded, and its result after the compile, even a failed one. That
 * returns whether a file was modified meanwhile, so that the dependencies may be newer than the result.
 */
export function trackDependencies(
  hooks: ModuleHooks,
  root: string,
  io: CompilerIO,
): () => Promise<boolean> {
  const [started, loadsSince] = [Date.now(), hooks.record()];
  const isModified = (file: string): boolean => {
    const time = statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? 0;
    return time > started && time <= Date.now();
  };
  return async () => {
    const loads = await loadsSince();
    const files = [
      ...new Set(loads.flatMap(({ file }) => (file?.startsWith(OWN_CODE) ? [] : (file ?? [])))),
    ];
    const answers = await Promise.all(
      requestsFor(root, files, loads).map((request) =>
        performRequest(io, request).catch(() => undefined),
      ),
    );
    return files.some(isModified) || answers.includes(undefined);
  };
}
