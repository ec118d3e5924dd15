import { randomUUID } from "node:crypto";
import fs from "node:fs";
import path from "node:path";

/** Writes a file whole or not at all, with the folders that it needs. A link and the mode are kept. */
export function writeAtomically(given: string, content: string | Uint8Array): void {
  const old = fs.statSync(given, { throwIfNoEntry: false });
  const file = old ? fs.realpathSync(given) : given;
  const temporary = `${file}.${randomUUID()}.tmp`;
  fs.mkdirSync(path.dirname(file), { recursive: true });
  try {
    fs.writeFileSync(temporary, content);
    if (old) fs.chmodSync(temporary, old.mode);
    fs.renameSync(temporary, file);
  } finally {
    fs.rmSync(temporary, { force: true });
  }
}
