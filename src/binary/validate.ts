import { messageOf } from "../common/errors.js";
import { isSupported } from "./engine-support.js";
import { readFeatures } from "./features.js";
import { readSections } from "./sections.js";

export interface Defect {
  reason: string;
  /** The binary may be valid, and only use a feature that this version of Node lacks. */
  tooNew?: boolean;
}

/** Returns why `bytes` are not a valid WebAssembly module, or undefined if they are one. */
export function findDefect(bytes: Uint8Array): Defect | undefined {
  if (WebAssembly.validate(bytes as BufferSource)) return undefined;
  const head = Buffer.from(bytes.subarray(0, 256)).toString().trimStart();
  if (bytes.length === 0) return { reason: "it is empty" };
  if (head.startsWith("version https://git-lfs")) {
    return { reason: "it is a Git LFS pointer; run `git lfs pull` to get the file" };
  }
  if (head.startsWith("<")) return { reason: "it is an HTML page, perhaps from a failed download" };
  if (/^(\(|;;)/.test(head)) return { reason: "it is in the text format; assemble it first" };
  if (!"\0asm".startsWith(head.slice(0, 4))) {
    return { reason: "it does not start with the magic number of WebAssembly" };
  }
  try {
    readSections(bytes);
  } catch {
    return { reason: `it is truncated after ${bytes.length} bytes` };
  }
  const { features, complete } = readFeatures(bytes);
  const lacking = [...features].filter((feature) => !isSupported(feature));
  // The instructions for strings are not yet in a standard, and we cannot step over them.
  if (lacking.length > 0 && (complete || features.has("string references")))
    return {
      reason: `this Node lacks a feature that it uses: ${lacking.join(", ")}`,
      tooNew: true,
    };
  try {
    new WebAssembly.Module(bytes as BufferSource);
  } catch (error) {
    return { reason: messageOf(error) };
  }
  return undefined;
}
