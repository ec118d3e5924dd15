import fs from "node:fs";
import path from "node:path";
import type { TsConfigJsonResolved } from "get-tsconfig";
import { parse } from "jsonc-parser";

/** Decodes a file as TypeScript does. A byte-order mark stays in the text. */
export function decodeTsconfig(bytes: Buffer): string {
  const mark = bytes.toString("hex", 0, 2);
  if (mark === "fffe") return bytes.toString("utf16le");
  if (mark !== "feff") return bytes.toString();
  return Buffer.from(bytes.subarray(0, bytes.length & ~1))
    .swap16()
    .toString("utf16le");
}

/** Replaces the white space that TypeScript accepts and JSON does not. Every offset stays the same. */
export function withPlainSpaces(text: string): string {
  const token = /("(?:[^"\\\n]|\\.)*"|\/\/.*|\/\*[^]*?\*\/)|[^\S \t\r\n]|[\u0085\u200b]/g;
  return text.replace(token, (_, kept?: string) => kept ?? " ");
}

/** Returns the text of a tsconfig.json as other parsers need it. TypeScript accepts an empty file. */
export function readTsconfig(file: string): string {
  const text = withPlainSpaces(decodeTsconfig(fs.readFileSync(file)));
  return parse(text) === undefined && !/^\s*[^\s/]/.test(text) ? "{}" : text;
}

/** get-tsconfig reads only UTF-8, but first asks its cache. Relies on the form of that cache's keys. */
class DecodingCache extends Map<string, string> {
  override get(key: string): string | undefined {
    const file = /^readFileSync:(.*):utf8$/s.exec(key)?.[1];
    if (!file) return super.get(key);
    // To TypeScript, a setting at the top that is null is not there.
    const settings = Object.entries((parse(readTsconfig(file)) ?? {}) as object);
    return JSON.stringify(Object.fromEntries(settings.filter(([, value]) => value !== null)));
  }
}

/** A configuration with all that it inherits. */
export function resolveTsconfig(file: string): TsConfigJsonResolved {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- most builds do without it
  const { parseTsconfig } = require("get-tsconfig") as typeof import("get-tsconfig");
  return parseTsconfig(file, new DecodingCache());
}

/** Lists the tsconfig.json of a folder, if it has one, and those that it refers to in `references`. */
export function findTsconfigs(root: string): string[] {
  const found = new Set<string>();
  const add = (target: string): void => {
    const file = target.endsWith(".json") ? target : path.join(target, "tsconfig.json");
    if (fs.existsSync(file)) found.add(file);
  };
  add(root);
  for (const file of found) {
    const config = parse(readTsconfig(file)) as {
      references?: ({ path?: unknown } | null)[];
    } | null;
    for (const reference of [config?.references ?? []].flat()) {
      if (typeof reference?.path === "string")
        add(path.resolve(path.dirname(file), reference.path));
    }
  }
  return [...found];
}
