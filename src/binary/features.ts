import { readBodies, scanBody } from "./code.js";
import { readExternals } from "./externals.js";
import { Opcode, readInstruction } from "./instructions.js";
import { Reader } from "./reader.js";
import { readEntries, SectionId } from "./sections.js";
import {
  type Feature,
  type OnFeature,
  readDefinedType,
  readLimits,
  readValueType,
} from "./types.js";

const GLOBAL_GET = 0x23;
const TABLE_WITH_INITIALIZER = 0x40;

function scan(binary: Uint8Array, onFeature: OnFeature): void {
  const { imports } = readExternals(binary, onFeature);
  const imported = (wanted: string): number => imports.filter(({ kind }) => kind === wanted).length;
  const each = (id: number, read: (reader: Reader) => unknown): number =>
    readEntries(binary, id, read).length;

  const constant = (reader: Reader): void => {
    for (let count = 0; reader.peek() !== Opcode.end; count++) {
      const operand = new Reader(reader.bytes.subarray(reader.offset + 1));
      const readsGlobal = readInstruction(reader, onFeature) === GLOBAL_GET;
      if (count > 0 || (readsGlobal && operand.unsigned() >= imported("global")))
        onFeature("extended constants");
    }
    reader.byte();
  };

  each(SectionId.type, (reader) => readDefinedType(reader, onFeature));
  each(SectionId.table, (reader) => {
    const initialized = reader.peek() === TABLE_WITH_INITIALIZER && reader.take(2);
    readValueType(reader, onFeature);
    readLimits(reader, onFeature);
    if (!initialized) return;
    onFeature("garbage-collected references");
    constant(reader);
  });
  const memories = each(SectionId.memory, (reader) => readLimits(reader, onFeature));
  if (imported("memory") + memories > 1) onFeature("several memories");
  each(SectionId.global, (reader) => [
    readValueType(reader, onFeature),
    reader.byte(),
    constant(reader),
  ]);
  each(SectionId.element, (reader) => {
    const flags = reader.unsigned();
    const [active, ofExpressions] = [!(flags & 1), flags & 4];
    if (active && flags & 2) reader.unsigned();
    if (active) constant(reader);
    if (flags & 3 && ofExpressions) readValueType(reader, onFeature);
    else if (flags & 3) reader.byte();
    reader.list(() => (ofExpressions ? constant(reader) : reader.unsigned()));
  });
  each(SectionId.data, (reader) => {
    const flags = reader.unsigned();
    if (flags === 2) reader.unsigned();
    if (flags !== 1) constant(reader);
    reader.take(reader.unsigned());
  });
  for (const body of readBodies(binary)) scanBody(body, () => undefined, onFeature);
}

/** The features that a binary uses. `complete`: nothing in it is unknown or malformed. */
export function readFeatures(binary: Uint8Array): { features: Set<Feature>; complete: boolean } {
  const features = new Set<Feature>();
  try {
    scan(binary, (feature) => features.add(feature));
    return { features, complete: true };
  } catch (error) {
    if (error instanceof RangeError) return { features, complete: false };
    throw error;
  }
}
