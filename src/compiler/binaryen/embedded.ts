// Binaryen's one file holds its WebAssembly as a template literal of 13 MB, which V8 takes most of a
// second to scan. This cuts the literal out, and decodes it far faster. It relies on the literal being
// the one argument of the function that turns it into bytes, and gives nothing for any other shape.
import { readSections } from "../../binary/sections.js";

const OPENING = "(`\\0asm";
const [BACKSLASH, BACKTICK, DOLLAR, RETURN] = Buffer.from("\\`$\r");
const HEX_ESCAPE = "x".charCodeAt(0);
const UNKNOWN = -1;

const ESCAPES = new Int16Array(256).fill(UNKNOWN);
for (const [letter, meaning] of Object.entries({
  0: "\0",
  b: "\b",
  t: "\t",
  n: "\n",
  v: "\v",
  f: "\f",
  r: "\r",
  "\\": "\\",
  "`": "`",
  $: "$",
}))
  ESCAPES[letter.charCodeAt(0)] = meaning.charCodeAt(0);

/** Far enough below zero that a byte with one such digit is negative. */
const DIGITS = new Int16Array(256).fill(-256);
for (const digit of "0123456789abcdefABCDEF") DIGITS[digit.charCodeAt(0)] = parseInt(digit, 16);

/** Decodes a literal from `start` on. Gives its bytes and where it ends. */
function decode(
  file: Uint8Array,
  start: number,
): { bytes: Uint8Array<ArrayBuffer>; end: number } | undefined {
  const bytes = new Uint8Array(file.length - start);
  for (let read = start, written = 0; read < file.length;) {
    let byte = file[read++];
    if (byte === BACKSLASH) {
      const letter = file[read++];
      byte =
        letter === HEX_ESCAPE ? DIGITS[file[read++]] * 16 + DIGITS[file[read++]] : ESCAPES[letter];
      if (byte < 0) return undefined;
    } else if (byte === BACKTICK) {
      return { bytes: bytes.subarray(0, written), end: read };
    } else if (byte > 127 || byte === RETURN || (byte === DOLLAR && file[read] === 0x7b)) {
      return undefined;
    }
    bytes[written++] = byte;
  }
  return undefined;
}

/** The file's text with the expression `standIn` in place of its WebAssembly, and that WebAssembly. */
export function splitEmbedded(
  file: Buffer,
  placeholder: string,
): { source: string; bytes: Uint8Array<ArrayBuffer> } | undefined {
  const opening = file.indexOf(OPENING);
  const head = file.toString("utf8", 0, Math.max(0, opening));
  const callee = /=([\w$]+)$/.exec(head.slice(-40))?.[1];
  const literal = callee && decode(file, opening + "(`".length);
  if (!literal || file.toString("utf8", literal.end, literal.end + 1) !== ")") return undefined;
  try {
    readSections(literal.bytes);
  } catch {
    return undefined;
  }
  return {
    source: head.slice(0, -callee.length) + placeholder + file.toString("utf8", literal.end + 1),
    bytes: literal.bytes,
  };
}
