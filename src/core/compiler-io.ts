import { createHash } from "node:crypto";
import fs from "node:fs/promises";
import path from "node:path";
import { type CompilerIO, withoutRepeats } from "../protocol/compiler-io.js";
import type { BuildContext } from "./build-context.js";
import { NODE_RULES, resolveOnDisk } from "./disk-resolver.js";
import { listFolder, readBytes, readText, relativeName } from "./files.js";
import { warn } from "./report.js";
import { resolveSource } from "./resolve-source.js";
import { createSpeller } from "./spelling.js";

/**
 * Answers a compile's requests through the build context, which records them as the module's
 * dependencies.
 */
export function createCompilerIO(context: BuildContext): CompilerIO {
  const absolute = (file: string): string => path.resolve(context.root, file);
  const relative = (file: string | null): string | null => file && relativeName(context, file);
  const spell = createSpeller(context);
  const io: CompilerIO = {
    read: (file) => readText(context, absolute(file)),
    readExactly: async (file) => (await readBytes(context, absolute(file)))?.toString() ?? null,
    list: (folder) => listFolder(context, absolute(folder)),
    async resolve(request, folder) {
      const found = await resolveSource(context, request, absolute(folder));
      const file = found && (await spell(found, absolute(folder)));
      if (file !== found) {
        const place = folder === "." ? "the project's folder" : folder;
        warn(
          context,
          `The import "${request}" in ${place} differs in upper and lower case from the file ${relative(file)}. Linux will not find it.`,
        );
      }
      return relative(file);
    },
    resolveUnlinked: async (request, folder) =>
      relative(await resolveSource(context, request, absolute(folder), { symlinks: false })),
    async digestScript(file) {
      const bytes = await readBytes(context, absolute(file), (name) => fs.readFile(name));
      return bytes && createHash("sha256").update(bytes).digest("hex");
    },
    resolveScript: async (request, folder, by) =>
      relative(
        await resolveOnDisk(NODE_RULES[by], request, absolute(folder), context.addDependency),
      ),
  };
  return withoutRepeats(io);
}
