import type { Reader } from "./reader.js";

/** What a binary can use beyond the numbers, one memory and the plain tables that all engines have. */
export type Feature =
  | "SIMD"
  | "relaxed SIMD"
  | "threads"
  | "garbage-collected references"
  | "string references"
  | "exception references"
  | "several memories"
  | "64-bit memory"
  | "extended constants"
  | "wide arithmetic";

/** Called for each feature that a reader finds. */
export type OnFeature = (feature: Feature) => void;

export const ignore: OnFeature = () => undefined;

export const TypeCode = { i64: 0x7e, v128: 0x7b, func: 0x70, extern: 0x6f, exn: 0x69 } as const;
const NO_EXCEPTION = 0x74;
const [NULLABLE_REFERENCE, REFERENCE] = [0x63, 0x64];

export interface Limits {
  initial: number;
  maximum?: number;
  shared?: boolean;
}

export function readLimits(reader: Reader, onFeature: OnFeature): Limits {
  const flags = reader.byte();
  const limits: Limits = { initial: reader.unsigned() };
  if (flags & 1) limits.maximum = reader.unsigned();
  if (flags & 2) {
    limits.shared = true;
    onFeature("threads");
  }
  if (flags & 4) onFeature("64-bit memory");
  return limits;
}

export function readHeapType(reader: Reader, onFeature: OnFeature): number {
  const code = reader.unsigned();
  if (code === TypeCode.exn || code === NO_EXCEPTION) onFeature("exception references");
  else if (code >= 0x60 && code <= 0x67) onFeature("string references");
  else if (code !== TypeCode.func && code !== TypeCode.extern)
    onFeature("garbage-collected references");
  return code;
}

/** Returns the type's code, or that of the heap type that it refers to. */
export function readValueType(reader: Reader, onFeature: OnFeature): number {
  const code = reader.peek();
  if (code === NULLABLE_REFERENCE || code === REFERENCE) {
    reader.byte();
    onFeature("garbage-collected references");
  } else if (code > NO_EXCEPTION) {
    if (code === TypeCode.v128) onFeature("SIMD");
    return reader.byte();
  } else if (code < 0x60) {
    throw new RangeError("unknown type");
  }
  return readHeapType(reader, onFeature);
}

/** Steps over an entry of the type section. */
export function readDefinedType(reader: Reader, onFeature: OnFeature): void {
  const value = (): number => readValueType(reader, onFeature);
  const field = (): number[] => [value(), reader.byte()];
  const form = reader.byte();
  if (form === 0x60) {
    reader.list(value);
    reader.list(value);
    return;
  }
  if (form === 0x5f) reader.list(field);
  else if (form === 0x5e) field();
  else if (form === 0x4e) reader.list(() => readDefinedType(reader, onFeature));
  else if (form === 0x4f || form === 0x50) {
    reader.list(() => reader.unsigned());
    readDefinedType(reader, onFeature);
  } else throw new RangeError("unknown type");
  onFeature("garbage-collected references");
}
