import { SectionId } from "./sections.js";
import type { Feature } from "./types.js";
import { list, withLength, withSection } from "./writing.js";

const EMPTY = Buffer.from("0061736d01000000", "hex");

function withList(binary: Uint8Array, id: number, ...entries: string[]): Uint8Array {
  return withSection(binary, id, list(entries.map((entry) => Buffer.from(entry, "hex"))));
}

/** A module with one function, which runs `instructions` after an `unreachable`, and traps again. */
function withCode(instructions: string): Uint8Array {
  const typed = withList(withList(EMPTY, SectionId.type, "600000"), SectionId.function, "00");
  return withList(
    typed,
    SectionId.code,
    withLength(Buffer.from(`0000${instructions}000b`, "hex")).toString("hex"),
  );
}

/** The smallest valid module that uses each feature. */
const SAMPLES: Record<Feature, () => Uint8Array> = {
  // i8x16.splat, i8x16.relaxed_swizzle, atomic.fence, ref.i31
  SIMD: () => withCode("fd0f"),
  "relaxed SIMD": () => withCode("fd8002"),
  threads: () => withCode("fe0300"),
  "garbage-collected references": () => withCode("fb1c"),
  // ref.null string, try_table, i64.add128
  "string references": () => withCode("d067"),
  "exception references": () => withCode("1f40000b"),
  "wide arithmetic": () => withCode("fc13"),
  "several memories": () => withList(EMPTY, SectionId.memory, "0000", "0000"),
  "64-bit memory": () => withList(EMPTY, SectionId.memory, "0400"),
  // A global of 0 + 0, and one that reads it.
  "extended constants": () => withList(EMPTY, SectionId.global, "7f00410041006a0b", "7f0023000b"),
};

/** Whether the engine that runs this has a feature. */
export function isSupported(feature: Feature): boolean {
  return WebAssembly.validate(SAMPLES[feature]() as BufferSource);
}
