import fs from "node:fs";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { walk } from "./find-sources.js";
import { runTypes, type TypesCommand } from "./types-command.js";

/** An editor's save is often several changes. */
const SETTLE_MS = 50;

/** Runs the command again whenever something that it looked at changes, or a source appears. */
export async function watchTypes(command: TypesCommand): Promise<never> {
  const watchers = new Map<string, fs.FSWatcher>();
  let paths = new Set<string>();
  let changed: boolean;
  let wake = (): void => undefined;

  const notice = (folder: string, name: string | null): void => {
    const file = path.join(folder, name ?? "");
    const stats = fs.statSync(file, { throwIfNoEntry: false });
    // A folder that is deleted and created again needs a new watcher.
    if (!stats) watchers.get(file)?.close();
    if (!stats) watchers.delete(file);
    const matters = file.endsWith(".wasm.d.ts")
      ? !stats || command.check
      : file.endsWith(".ts") ||
        paths.has(file) ||
        (stats?.isDirectory() && name !== "node_modules");
    if (!matters) return;
    changed = true;
    wake();
  };
  const watch = (folders: string[]): void => {
    for (const folder of folders.filter((name) => !watchers.has(name) && fs.existsSync(name))) {
      const watcher = fs.watch(folder, (_, name) => notice(folder, name));
      watchers.set(
        folder,
        watcher.on("error", () => watchers.delete(folder)),
      );
    }
  };

  for (;;) {
    changed = false;
    watch((await walk(command.root)).folders);
    const run = await runTypes(command);
    ({ paths } = run);
    watch(
      [...paths]
        .filter((file) => fs.statSync(file, { throwIfNoEntry: false })?.isFile())
        .map((file) => path.dirname(file)),
    );
    console.log(
      `${run.ok ? "The declarations are up to date" : "There are errors"}. Watching for changes.`,
    );
    if (!changed) await new Promise<void>((resolve) => (wake = resolve));
    await sleep(SETTLE_MS);
  }
}
