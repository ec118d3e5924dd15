import fs from "node:fs/promises";
import { DECLARATION_MARK, renderDeclaration } from "../bindings/dts/declaration.js";
import { chooseShape } from "../options/module-shape.js";
import { parseQuery } from "../options/query.js";
import type { LoaderOptions } from "../options/types.js";
import { messageOf } from "../common/errors.js";
import type { Boundary } from "../protocol/boundary.js";
import { relativeName } from "./files.js";
import type { BuildContext, Session } from "./build-context.js";
import { warn } from "./report.js";
import { writeAtomically } from "../common/write-atomically.js";

export function declarationOf(boundary: Boundary, options: LoaderOptions): string {
  return renderDeclaration(boundary, chooseShape(options, parseQuery(""), false));
}

export function declarationPath(source: string): string {
  return source.replace(/(\.[^./\\]*)?$/, ".wasm.d.ts");
}

/** How the file on the real disk, where editors and `tsc` look, stands to `text`. */
export async function compareDeclaration(
  file: string,
  text: string,
): Promise<"current" | "missing" | "outdated" | "foreign"> {
  const content = await fs.readFile(file, "utf8").catch((error: NodeJS.ErrnoException) => {
    if (error.code !== "ENOENT") throw error;
  });
  if (content === undefined) return "missing";
  // Git and editors may have changed the line endings, or added a byte-order mark.
  const existing = content.replace(/^\uFEFF/, "").replaceAll("\r\n", "\n");
  if (existing === text) return "current";
  return existing.startsWith(DECLARATION_MARK) ? "outdated" : "foreign";
}

/** What one session has made of one declaration. */
interface WriteRecord {
  rule: string;
  text: string;
  /** How often this text has replaced another. */
  replacements: number;
}

/** Once for an edit, and once more for a checkout. More often, another build is writing it too. */
const MAX_REPLACEMENTS = 2;
const writeRecords = new WeakMap<Session, Map<string, WriteRecord>>();

function findWriteRecord(session: Session, file: string, text: string, rule: string): WriteRecord {
  const byFile = writeRecords.get(session) ?? new Map<string, WriteRecord>();
  writeRecords.set(session, byFile);
  const known = byFile.get(file);
  if (known && (known.rule !== rule || known.text === text)) return known;
  const fresh = { rule, text, replacements: 0 };
  byFile.set(file, fresh);
  return fresh;
}

/**
 * Keeps `x.wasm.d.ts` beside `x.ts` up to date, and says whether it is. Writers that disagreed would
 * rebuild each other forever, so all but one give up.
 */
export async function updateDeclaration(
  context: BuildContext,
  text: string,
  options: LoaderOptions,
): Promise<boolean> {
  const file = declarationPath(context.file);
  const name = relativeName(context, file);
  const giveUp = (message: string): false => {
    warn(context, message);
    return false;
  };
  // As a dependency, it has the module built again when it is deleted.
  context.addDependency("file", file);
  const rule = JSON.stringify(options);
  const ours = findWriteRecord(context.session, file, text, rule);
  if (ours.rule !== rule)
    return giveUp(`Two rules would write ${name}. Set "declaration" in only one of them.`);
  try {
    const state = await compareDeclaration(file, text);
    if (state === "current") return true;
    if (state === "foreign") {
      return giveUp(
        `${name} was not written by asc-loader, so it is left as it is. Delete it to have it generated.`,
      );
    }
    // The host may have noted the file as missing. Cached like that, deleting it would go unnoticed.
    context.markUncacheable();
    if (
      state === "outdated" &&
      context.session.isWatching() &&
      ++ours.replacements > MAX_REPLACEMENTS
    )
      return giveUp(
        `Another build writes ${name} differently. Set "declaration" in only one of them.`,
      );
    writeAtomically(file, text);
    context.onFileWritten?.(file);
    return true;
  } catch (error) {
    return giveUp(
      `Cannot write ${name}: ${(error as NodeJS.ErrnoException).code ?? messageOf(error)}.`,
    );
  }
}
