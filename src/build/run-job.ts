import { existsSync } from "node:fs";
import path from "node:path";
import { throughCache } from "../jobs/cache.js";
import { findInstallation } from "../jobs/installation.js";
import {
  type Host,
  type Job,
  type Outcome,
  type Outputs,
  runsTransforms,
} from "../protocol/job.js";
import { poolFor } from "../jobs/pool.js";
import type { WorkOptions } from "../options/types.js";
import { portablePath } from "../text/paths.js";
import type { Context } from "../hosts/webpack/context.js";
import { listFolder, readText } from "../hosts/webpack/files.js";
import { log, report } from "../hosts/webpack/report.js";
import { resolveSource } from "../hosts/webpack/resolve.js";

const DEFAULT_TIMEOUT_MS = 300_000;
const SLOW_MS = 1000;

function createHost(loader: Context): Host {
  const absolute = (file: string): string => path.resolve(loader.rootContext, file);
  // A library's files repeat the same few imports.
  const once = <Answer>(get: (...keys: string[]) => Promise<Answer>): typeof get => {
    const answers = new Map<string, Promise<Answer>>();
    return (...keys) => {
      const id = keys.join("\0");
      if (!answers.has(id)) answers.set(id, get(...keys));
      return answers.get(id) as Promise<Answer>;
    };
  };
  return {
    read: once((file) => readText(loader, absolute(file))),
    list: (folder) => listFolder(loader, absolute(folder)),
    resolve: once(async (request, folder) => {
      const file = await resolveSource(loader, request, absolute(folder));
      return file && portablePath(loader.rootContext, file);
    }),
  };
}

/** The default is in the nearest package. A project that is not on the disk gets none. */
function cacheFolder(root: string, cache: true | string): string | undefined {
  if (cache !== true) return path.resolve(root, cache);
  if (!existsSync(root)) return undefined;
  let folder = root;
  while (!existsSync(path.join(folder, "package.json")) && folder !== path.dirname(folder))
    folder = path.dirname(folder);
  return path.join(
    folder === path.dirname(folder) ? root : folder,
    "node_modules/.cache/asc-loader",
  );
}

/** Has a job done, by the cache or a thread, and reports its diagnostics. Throws if it failed. */
export async function runJob<Kind extends Job["kind"]>(
  loader: Context,
  job: Job & { kind: Kind },
  options: WorkOptions,
  quiet = false,
): Promise<Outputs[Kind]> {
  const root = loader.rootContext;
  const { folder: installation, version } = findInstallation(root);
  const label = portablePath(root, loader.resourcePath);

  const run = async (host: Host): Promise<Outcome> => {
    let stage = "waiting for the compiler";
    let slow = false;
    const say = (): void => log(loader, `Compiling ${label}: ${stage}`);
    const timer = setTimeout(() => {
      slow = true;
      say();
    }, SLOW_MS);
    const onStage = (next: string): void => {
      stage = next;
      if (slow) say();
    };
    const pool = poolFor(installation);
    const outcome = await pool.run({
      job,
      label,
      root,
      host,
      onStage,
      timeout: options.timeout ?? DEFAULT_TIMEOUT_MS,
    });
    clearTimeout(timer);
    // A transform or a crash uses up its thread. Have the next one ready for the next edit.
    if (loader._compiler?.watchMode) pool.warm();
    return outcome;
  };

  // A transform can read anything, such as the time or the environment, without our knowing.
  const cache = options.cache ?? !runsTransforms(job);
  const folder = cache === false ? undefined : cacheFolder(root, cache);
  const host = createHost(loader);
  const { diagnostics, output } = await (folder
    ? throughCache(folder, job, version, host, run)
    : run(host));
  report(loader, quiet ? diagnostics.filter(({ severity }) => severity === "error") : diagnostics);
  return output as Outputs[Kind];
}
