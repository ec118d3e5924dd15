import { createHash } from "node:crypto";
import fs from "node:fs/promises";
import path from "node:path";
import { deserialize, serialize } from "node:v8";
import { debug } from "../common/debug.js";
import { messageOf } from "../common/errors.js";
import { writeAtomically } from "../common/write-atomically.js";
import { type Entry, FILE_DIGITS, type Store } from "./run-with-cache.js";

const MAX_BYTES = 256 * 1024 * 1024;
/** The names that this store writes, finished or not. Nothing else in the folder is touched. */
const ENTRY_NAME = /^[0-9a-f]{64}\.asc-cache(\.[0-9a-f-]{36}(\.tmp)?)?$/;
const CHECKSUM_BYTES = 32;
/** Listing the folder is too slow to do for every entry. */
const EVICT_EVERY_BYTES = MAX_BYTES / 32;

const writtenSinceEviction = new Map<string, number>();

function checksum(bytes: Uint8Array): Buffer {
  return createHash("sha256").update(bytes).digest();
}

/** Anything wrong with an entry or its folder is only a miss. */
async function readEntry(file: string): Promise<Entry | undefined> {
  try {
    const bytes = await fs.readFile(file);
    const content = bytes.subarray(CHECKSUM_BYTES);
    if (!checksum(content).equals(bytes.subarray(0, CHECKSUM_BYTES)))
      throw new Error("it is damaged");
    return deserialize(content) as Entry;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "ENOENT")
      debug(`cannot read the cache entry ${file}: ${messageOf(error)}`);
    return undefined;
  }
}

/** The store's files whose names start with `prefix`, the one that was used last first. */
async function listEntries(folder: string, prefix = ""): Promise<{ file: string; size: number }[]> {
  const names = await fs.readdir(folder).catch(() => []);
  const entries = await Promise.all(
    names
      .filter((name) => ENTRY_NAME.test(name) && name.startsWith(prefix))
      .map(async (name) => {
        const file = path.join(folder, name);
        const stats = await fs.stat(file).catch(() => undefined);
        return { file, size: stats?.size ?? 0, used: stats?.mtimeMs ?? 0 };
      }),
  );
  return entries.sort((a, b) => b.used - a.used);
}

/** Removes the entries that were used longest ago, until the rest fit. */
async function evict(folder: string): Promise<void> {
  let total = 0;
  for (const { file, size } of await listEntries(folder)) {
    total += size;
    if (total > MAX_BYTES) await fs.rm(file, { force: true }).catch(() => undefined);
  }
}

export function diskStore(folder: string): Store {
  const fileOf = (key: string): string => path.join(folder, `${key}.asc-cache`);
  return {
    name: folder,
    async read(key) {
      const entry = await readEntry(fileOf(key));
      // The modification time decides only which entries are evicted first, never whether one is valid.
      if (entry) await fs.utimes(fileOf(key), new Date(), new Date()).catch(() => undefined);
      return entry;
    },
    async readLatestOfFile(key) {
      const entries = await listEntries(folder, key.slice(0, FILE_DIGITS));
      const latest = entries.find(({ file }) => file !== fileOf(key));
      return latest && readEntry(latest.file);
    },
    write(key, entry) {
      const content = serialize(entry);
      try {
        writeAtomically(fileOf(key), Buffer.concat([checksum(content), content]));
      } catch (error) {
        debug(`cannot write the cache in ${folder}: ${messageOf(error)}`);
        return;
      }
      const written = (writtenSinceEviction.get(folder) ?? Infinity) + content.length;
      writtenSinceEviction.set(folder, written > EVICT_EVERY_BYTES ? 0 : written);
      if (written > EVICT_EVERY_BYTES) void evict(folder);
    },
  };
}
