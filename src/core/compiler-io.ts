import { createHash } from "node:crypto";
import fs from "node:fs/promises";
import path from "node:path";
import { ask, type World, worldOf } from "../protocol/compiler-io.js";
import { NODE_RULES, resolveOnDisk } from "./disk-resolver.js";
import { listFolder, nameOf, readBytes, readText } from "./files.js";
import type { Host } from "./build-context.js";
import { resolveSource } from "./resolve-source.js";

/** Answers a compile's questions through the host, which so learns what the module depends on. */
export function worldThrough(host: Host): World {
  const absolute = (file: string): string => path.resolve(host.root, file);
  const relative = (file: string | null): string | null => file && nameOf(host, file);
  const world: World = {
    read: (file) => readText(host, absolute(file)),
    readExactly: async (file) => (await readBytes(host, absolute(file)))?.toString() ?? null,
    list: (folder) => listFolder(host, absolute(folder)),
    resolve: async (request, folder) =>
      relative(await resolveSource(host, request, absolute(folder))),
    resolveUnlinked: async (request, folder) =>
      relative(await resolveSource(host, request, absolute(folder), { symlinks: false })),
    async digestScript(file) {
      const bytes = await readBytes(host, absolute(file), (name) => fs.readFile(name));
      return bytes && createHash("sha256").update(bytes).digest("hex");
    },
    resolveScript: async (request, folder, by) =>
      relative(await resolveOnDisk(NODE_RULES[by], request, absolute(folder), host.depend)),
  };

  // A library's files repeat the same few imports. A transform may read what it has just written.
  const answers = new Map<string, Promise<unknown>>();
  return worldOf((question) => {
    const id = question.join("\0");
    if (!answers.has(id) || question[0] === "readExactly") answers.set(id, ask(world, question));
    return answers.get(id) as Promise<unknown>;
  });
}
