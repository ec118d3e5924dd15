import { readFeatures } from "../../binary/features.js";
import { readSections, SectionId } from "../../binary/sections.js";
import type { Binaryen, BinaryenModule } from "../asc/types.js";

/**
 * Reads a binary into a Binaryen module with the same features, passes it to `use`, and then frees
 * it.
 */
export function withModule<Result>(
  binaryen: Binaryen,
  binary: Uint8Array,
  use: (module: BinaryenModule) => Result,
): Result {
  const sections = readSections(binary);
  binaryen.setOptimizeLevel(0);
  binaryen.setShrinkLevel(0);
  binaryen.setDebugInfo(sections.some(({ name }) => name === "name"));
  const module = binaryen.readBinary(binary);
  try {
    if (!sections.some(({ name }) => name === "target_features")) {
      // Most features only allow more instructions. These change the encoding of every module.
      const features = binaryen.Features as unknown as Record<string, number | undefined>;
      const unwanted = ["CompactImports", "CustomDescriptors"];
      if (!sections.some(({ id }) => id === SectionId.dataCount)) unwanted.push("BulkMemory");
      const { features: used } = readFeatures(binary);
      if (!used.has("garbage-collected references") && !used.has("string references"))
        unwanted.push("GC");
      module.setFeatures(
        unwanted.reduce(
          (all, name) => all & ~(features[name] ?? 0),
          binaryen.Features.All as number,
        ),
      );
    }
    return use(module);
  } finally {
    module.dispose();
  }
}
