import { createHash, randomUUID } from "node:crypto";
import fs from "node:fs/promises";
import path from "node:path";
import { deserialize, serialize } from "node:v8";
import type { Entry, Store } from "./run-with-cache.js";

const MAX_BYTES = 256 * 1024 * 1024;
/** The names that this store writes, finished or not. Nothing else in the folder is touched. */
const OURS = /^[0-9a-f]{64}\.asc-cache(\.[0-9a-f-]{36})?$/;
const CHECKSUM_BYTES = 32;
/** Listing the folder is too slow to do for every entry. */
const EVICT_EVERY_BYTES = MAX_BYTES / 32;

const writtenSinceEviction = new Map<string, number>();

function checksum(bytes: Uint8Array): Buffer {
  return createHash("sha256").update(bytes).digest();
}

function fileOf(folder: string, key: string): string {
  return path.join(folder, `${key}.asc-cache`);
}

/** Anything wrong with an entry or its folder is only a miss. */
async function readEntry(folder: string, key: string): Promise<Entry | undefined> {
  try {
    const file = fileOf(folder, key);
    const bytes = await fs.readFile(file);
    const content = bytes.subarray(CHECKSUM_BYTES);
    if (!checksum(content).equals(bytes.subarray(0, CHECKSUM_BYTES))) return undefined;
    // The modification time decides only which entries are evicted first, never whether one is
    // valid.
    await fs.utimes(file, new Date(), new Date()).catch(() => undefined);
    return deserialize(content) as Entry;
  } catch {
    return undefined;
  }
}

/** Removes the entries that were used longest ago, until the rest fit. */
async function evict(folder: string): Promise<void> {
  const names = (await fs.readdir(folder)).filter((name) => OURS.test(name));
  const entries = await Promise.all(
    names.map(async (name) => {
      const file = path.join(folder, name);
      const stats = await fs.stat(file).catch(() => undefined);
      return { file, size: stats?.size ?? 0, used: stats?.mtimeMs ?? 0 };
    }),
  );
  let total = 0;
  for (const { file, size } of entries.sort((a, b) => b.used - a.used)) {
    total += size;
    if (total > MAX_BYTES) await fs.rm(file, { force: true });
  }
}

/** Writes an entry whole or not at all, and never fails. */
async function writeEntry(folder: string, key: string, entry: Entry): Promise<void> {
  const file = fileOf(folder, key);
  const temporary = `${file}.${randomUUID()}`;
  try {
    const content = serialize(entry);
    await fs.mkdir(folder, { recursive: true });
    await fs.writeFile(temporary, Buffer.concat([checksum(content), content]));
    await fs.rename(temporary, file);
    const written = (writtenSinceEviction.get(folder) ?? Infinity) + content.length;
    writtenSinceEviction.set(folder, written > EVICT_EVERY_BYTES ? 0 : written);
    if (written > EVICT_EVERY_BYTES) await evict(folder);
  } catch {
    await fs.rm(temporary, { force: true }).catch(() => undefined);
  }
}

/** A build goes on while its entry is written. Only a look-up of that entry waits for it. */
const writing = new Map<string, Promise<void>>();

export function diskStore(folder: string): Store {
  return {
    async read(key) {
      await writing.get(key);
      return readEntry(folder, key);
    },
    write(key, entry) {
      writing.set(
        key,
        writeEntry(folder, key, entry).finally(() => writing.delete(key)),
      );
    },
  };
}
