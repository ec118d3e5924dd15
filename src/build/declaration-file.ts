import { randomUUID } from "node:crypto";
import fs from "node:fs/promises";
import { DECLARATION_MARK } from "../bindings/declaration.js";
import { messageOf } from "../problem.js";
import { portablePath } from "../text/paths.js";
import type { Context } from "../hosts/webpack/context.js";
import { warn } from "../hosts/webpack/report.js";

/** For each compiler, the rule that writes each file. Two that disagreed would rebuild each other forever. */
const writers = new WeakMap<object, Map<string, string>>();

function isWriter(loader: Context, file: string): boolean {
  const compiler = loader._compiler ?? loader;
  const rule = loader.loaders[loader.loaderIndex].request;
  const byFile = writers.get(compiler) ?? new Map<string, string>();
  writers.set(compiler, byFile);
  if (!byFile.has(file)) byFile.set(file, rule);
  return byFile.get(file) === rule;
}

/** Keeps `x.wasm.d.ts` beside `x.ts` up to date, on the real disk, where editors and `tsc` look. */
export async function writeDeclaration(loader: Context, text: string): Promise<void> {
  const file = loader.resourcePath.replace(/(\.[^./\\]*)?$/, ".wasm.d.ts");
  const name = portablePath(loader.rootContext, file);
  const temporary = `${file}.${randomUUID()}.tmp`;
  // As a dependency, it makes the loader run again when it is deleted.
  loader.addDependency(file);
  if (!isWriter(loader, file)) {
    warn(loader, `Two rules would write ${name}. Set "declaration" in only one of them.`);
    return;
  }
  try {
    const current = await fs.readFile(file, "utf8").catch((error: NodeJS.ErrnoException) => {
      if (error.code !== "ENOENT") throw error;
    });
    // Git and editors may have changed the line endings, or added a byte-order mark.
    const existing = current?.replace(/^\uFEFF/, "").replaceAll("\r\n", "\n");
    if (existing === text) return;
    if (existing !== undefined && !existing.startsWith(DECLARATION_MARK)) {
      warn(
        loader,
        `${name} was not written by asc-loader, so it is left as it is. Delete it to have it generated.`,
      );
      return;
    }
    // webpack may have noted the file as missing. Cached like that, deleting it would go unnoticed.
    loader.cacheable(false);
    await fs.writeFile(temporary, text);
    await fs.rename(temporary, file);
    loader.fs.purge?.(file);
  } catch (error) {
    await fs.rm(temporary, { force: true }).catch(() => undefined);
    warn(
      loader,
      `Cannot write ${name}: ${(error as NodeJS.ErrnoException).code ?? messageOf(error)}.`,
    );
  }
}
