import fs from "node:fs/promises";
import path from "node:path";
import { DECLARATION_MARK, renderDeclaration } from "../bindings/dts/declaration.js";
import { debug } from "../common/debug.js";
import { messageOf } from "../common/errors.js";
import { writeAtomically } from "../common/write-atomically.js";
import { chooseShape } from "../options/module-shape.js";
import { parseQuery } from "../options/query.js";
import type { LoaderOptions } from "../options/types.js";
import type { Boundary } from "../protocol/boundary.js";
import { portablePath } from "../text/paths.js";
import type { BuildContext, Session } from "./build-context.js";
import { relativeName } from "./files.js";
import { warn } from "./report.js";

export interface Declaration {
  text: string;
  /** It changes whenever a line moves, so it is a file of its own, which need not be committed. */
  map: string;
}

export function declarationOf(
  context: BuildContext,
  boundary: Boundary,
  options: LoaderOptions,
): Declaration {
  const shape = chooseShape(options, parseQuery(""), false);
  const { text, sources, mappings } = renderDeclaration(
    boundary,
    shape,
    relativeName(context, context.file),
  );
  const fromHere = (source: string): string =>
    portablePath(path.dirname(context.file), path.resolve(context.root, source));
  const file = path.basename(declarationPath(context.file));
  return {
    text,
    map: `${JSON.stringify({ version: 3, file, sources: sources.map(fromHere), names: [], mappings })}\n`,
  };
}

/** TypeScript finds the map by its name. It is only an aid for editors, so the build goes on if it cannot be written. */
export async function updateMap({ file }: BuildContext, { map }: Declaration): Promise<void> {
  const target = `${declarationPath(file)}.map`;
  try {
    if ((await fs.readFile(target, "utf8").catch(() => "")) !== map) writeAtomically(target, map);
  } catch (error) {
    debug(`cannot write ${target}: ${messageOf(error)}`);
  }
}

export function declarationPath(source: string): string {
  return source.replace(/(\.[^./\\]*)?$/, ".wasm.d.ts");
}

/**
 * The source behind a declaration's id, and any other id as it is. A resolver that follows
 * `moduleSuffixes` finds the declaration, which has no code.
 */
export function sourceOfDeclaration(id: string): string {
  return id.replace(/\.wasm\.d\.ts(?=$|\?)/, ".ts");
}

/** Compares `text` with the file on the real disk, where editors and `tsc` read it. */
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

/** What one session has written to one declaration file. */
interface WriteRecord {
  rule: string;
  text: string;
  /** How often this text has replaced another. */
  replacements: number;
}

/**
 * The same text may be written once for an edit and once for a checkout. A third time means that
 * another build writes the file too.
 */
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
 * Updates `x.wasm.d.ts` beside `x.ts`, and returns whether it is now current. Two writers that
 * disagree would trigger each other's rebuilds forever, so all but one give up.
 */
export async function updateDeclaration(
  context: BuildContext,
  declaration: Declaration,
  options: LoaderOptions,
): Promise<boolean> {
  const { text } = declaration;
  const file = declarationPath(context.file);
  const name = relativeName(context, file);
  const giveUp = (message: string): false => {
    warn(context, message);
    return false;
  };
  // As a dependency, the file triggers a rebuild when it is deleted.
  context.addDependency("file", file);
  const rule = JSON.stringify(options);
  const ours = findWriteRecord(context.session, file, text, rule);
  if (ours.rule !== rule)
    return giveUp(`Two rules would write ${name}. Set "declaration" in only one of them.`);
  try {
    const state = await compareDeclaration(file, text);
    if (state !== "foreign") await updateMap(context, declaration);
    if (state === "current") return true;
    if (state === "foreign") {
      return giveUp(
        `${name} was not written by asc-loader, so it is left as it is. Delete it to have it generated.`,
      );
    }
    // The bundler may have recorded the file as missing. If it cached that, it would not notice the
    // file being deleted.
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
