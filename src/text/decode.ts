import { isUtf8 } from "node:buffer";
import { UserError } from "../common/errors.js";
import { pointAt } from "./frame.js";

const MAX_BYTES = 16 * 1024 * 1024;

function normalize(text: string): string {
  return text.replace(/^\uFEFF/, "").replace(/\r\n?/g, "\n");
}

function refuseInvalidUtf8(bytes: Buffer, name: string): never {
  // Decoding and re-encoding changes nothing before the first invalid byte. The loop handles a
  // cut-off sequence whose first bytes equal those of U+FFFD.
  const again = Buffer.from(bytes.toString());
  let offset = bytes.findIndex((byte, index) => byte !== again[index]);
  if (offset < 0) offset = bytes.length;
  while (!isUtf8(bytes.subarray(0, offset))) offset--;
  const byte = `0x${bytes[offset].toString(16).toUpperCase()}`;
  throw new UserError(
    pointAt(
      `The byte ${byte} is not valid UTF-8. The file may be in a legacy encoding such as ` +
        "Windows-1252: save it as UTF-8.",
      name,
      normalize(bytes.toString()),
      normalize(bytes.toString("utf8", 0, offset)).length,
    ),
  );
}

/** Reads a file as editors save it: UTF-8, or UTF-16 with a byte-order mark; any line endings. */
export function decodeText(bytes: Buffer, name: string): string {
  if (bytes.length > MAX_BYTES) {
    throw new UserError(
      `${name} has ${bytes.length} bytes, over the limit of 16 MiB for a source file. Split it, ` +
        "or pass large data in at run time.",
    );
  }
  const mark = bytes.toString("hex", 0, 4);
  if (mark === "fffe0000" || mark === "0000feff") {
    throw new UserError(`${name} is UTF-32, which is not supported: save it as UTF-8.`);
  }
  if (mark.startsWith("fffe") || mark.startsWith("feff")) {
    if (bytes.length % 2) throw new UserError(`${name} is UTF-16, but ends in half a character.`);
    const littleEndian = mark.startsWith("fffe") ? bytes : Buffer.from(bytes).swap16();
    return normalize(littleEndian.toString("utf16le"));
  }
  if (bytes[0] === 0 || bytes[1] === 0) {
    throw new UserError(`${name} looks like UTF-16 without a byte-order mark: save it as UTF-8.`);
  }
  if (!isUtf8(bytes)) refuseInvalidUtf8(bytes, name);
  return normalize(bytes.toString());
}
