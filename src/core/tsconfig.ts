import fs from "node:fs";
import path from "node:path";
import { parse } from "jsonc-parser";

/** Returns the text of a tsconfig.json as other parsers need it. TypeScript accepts an empty file. */
export function normalizeTsconfig(text: string): string {
  const withoutMark = text.replace(/^\uFEFF/, "");
  return parse(withoutMark) === undefined && !/^\s*[^\s/]/.test(withoutMark) ? "{}" : withoutMark;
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
    const config = parse(normalizeTsconfig(fs.readFileSync(file, "utf8"))) as {
      references?: ({ path?: unknown } | null)[];
    } | null;
    for (const reference of [config?.references ?? []].flat()) {
      if (typeof reference?.path === "string")
        add(path.resolve(path.dirname(file), reference.path));
    }
  }
  return [...found];
}
