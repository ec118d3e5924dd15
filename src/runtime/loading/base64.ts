/**
 * Decodes base64 without `atob`, which an AudioWorklet lacks. `asc-loader/preprocess` copies this
 * function's source into its output, so it must not refer to anything outside itself.
 */
export function decodeBase64(text: string): Uint8Array<ArrayBuffer> {
  const length = text.length - (text.endsWith("==") ? 2 : text.endsWith("=") ? 1 : 0);
  const bytes = new Uint8Array((length * 3) >>> 2);
  for (let read = 0, written = 0, bits = 0; read < length; read++) {
    const code = text.charCodeAt(read);
    const digit =
      code > 96 ? code - 71 : code > 64 ? code - 65 : code > 47 ? code + 4 : code > 43 ? 63 : 62;
    bits = (bits << 6) | digit;
    if (read & 3) bytes[written++] = bits >> (6 - 2 * (read & 3));
  }
  return bytes;
}
