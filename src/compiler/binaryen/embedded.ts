// Binaryen's JavaScript file holds its WebAssembly in a 13 MB template literal, which V8 takes most
// of a second to parse. This cuts the literal out and decodes it much faster. Relies on the literal
// being the only argument of the function that decodes it. For any other form it returns undefined.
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

/**
 * The values of hexadecimal digits. Any other character has a value that makes the decoded byte
 * negative.
 */
const DIGITS = new Int16Array(256).fill(-256);
for (const digit of "0123456789abcdefABCDEF") DIGITS[digit.charCodeAt(0)] = parseInt(digit, 16);

/** Decodes a literal from `start` on. Returns its bytes and where it ends. */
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

/**
 * Returns Binaryen's WebAssembly, and the file's text with the expression `placeholder` in its
 * place.
 */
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
