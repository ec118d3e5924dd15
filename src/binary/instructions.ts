import type { Reader } from "./reader.js";
import { type OnFeature, readHeapType, readValueType } from "./types.js";

/** The opcode of an instruction that has a prefix byte. */
export function prefixed(prefix: number, code: number): number {
  return (prefix << 16) | code;
}

export const Opcode = {
  end: 0x0b,
  call: 0x10,
  callIndirect: 0x11,
  returnCall: 0x12,
  returnCallIndirect: 0x13,
  callRef: 0x14,
  returnCallRef: 0x15,
  globalSet: 0x24,
} as const;

const GC = "garbage-collected references";

function within(code: number, first: number, last: number): boolean {
  return code >= first && code <= last;
}

function skip(reader: Reader, numbers: number): void {
  for (let left = numbers; left > 0; left--) reader.unsigned();
}

function readBlockType(reader: Reader, onFeature: OnFeature): void {
  if (within(reader.peek(), 0x41, 0x7f)) readValueType(reader, onFeature);
  else reader.unsigned();
}

function readMemoryIndex(reader: Reader, onFeature: OnFeature): void {
  if (reader.unsigned() > 0) onFeature("several memories");
}

function readAddress(reader: Reader, onFeature: OnFeature): void {
  const namesMemory = reader.unsigned() & 64;
  if (namesMemory) onFeature("several memories");
  skip(reader, namesMemory ? 2 : 1);
}

function readGcOperands(code: number, reader: Reader, onFeature: OnFeature): void {
  if (code > 30) throw new RangeError("unknown instruction");
  onFeature(GC);
  if (code === 24 || code === 25) skip(reader, 4);
  else if (within(code, 2, 5) || within(code, 8, 10) || within(code, 17, 19)) skip(reader, 2);
  else if (code < 24 && code !== 15) skip(reader, 1);
}

function readBulkOperands(code: number, reader: Reader, onFeature: OnFeature): void {
  if (code > 22) throw new RangeError("unknown instruction");
  if (code >= 19) onFeature("wide arithmetic");
  else if (code >= 8) skip(reader, [8, 10, 12, 14].includes(code) ? 2 : 1);
}

function readVectorOperands(code: number, reader: Reader, onFeature: OnFeature): void {
  if (code > 0x113) throw new RangeError("unknown instruction");
  onFeature("SIMD");
  if (code >= 0x100) onFeature("relaxed SIMD");
  if (code <= 11 || within(code, 84, 93)) readAddress(reader, onFeature);
  if (code === 12 || code === 13) reader.take(16);
  if (within(code, 21, 34) || within(code, 84, 91)) reader.byte();
}

function readAtomicOperands(code: number, reader: Reader, onFeature: OnFeature): void {
  onFeature("threads");
  if (code === 3) reader.byte();
  else readAddress(reader, onFeature);
}

const PREFIXES = new Map([
  [0xfb, readGcOperands],
  [0xfc, readBulkOperands],
  [0xfd, readVectorOperands],
  [0xfe, readAtomicOperands],
]);

const BLOCKS = [0x02, 0x03, 0x04, 0x06];
const WITH_ONE_IMMEDIATE = [0x07, 0x08, 0x09, 0x0c, 0x0d, 0x10, 0x12, 0x18, 0x41, 0x42, 0xd2];
const WITHOUT_IMMEDIATES = [0x00, 0x01, 0x05, 0x0a, 0x0b, 0x0f, 0x19, 0x1a, 0x1b, 0xd1];

function readOperands(opcode: number, reader: Reader, onFeature: OnFeature): void {
  if (within(opcode, 0x20, 0x26) || WITH_ONE_IMMEDIATE.includes(opcode)) skip(reader, 1);
  else if (within(opcode, 0x45, 0xc4) || WITHOUT_IMMEDIATES.includes(opcode)) return;
  else if (within(opcode, 0x28, 0x3e)) readAddress(reader, onFeature);
  else if (BLOCKS.includes(opcode)) readBlockType(reader, onFeature);
  else if (opcode === 0x0e) skip(reader, reader.unsigned() + 1);
  else if (opcode === Opcode.callIndirect || opcode === Opcode.returnCallIndirect) skip(reader, 2);
  else if (opcode === 0x1c) reader.list(() => readValueType(reader, onFeature));
  else if (opcode === 0x3f || opcode === 0x40) readMemoryIndex(reader, onFeature);
  else if (opcode === 0x43 || opcode === 0x44) reader.take(opcode === 0x43 ? 4 : 8);
  else if (opcode === 0xd0) readHeapType(reader, onFeature);
  else if (opcode === 0x1f) {
    onFeature("exception references");
    readBlockType(reader, onFeature);
    reader.list(() => skip(reader, reader.byte() < 2 ? 2 : 1));
  } else if (within(opcode, Opcode.callRef, Opcode.returnCallRef) || within(opcode, 0xd3, 0xd6)) {
    onFeature(GC);
    if (opcode !== 0xd3 && opcode !== 0xd4) skip(reader, 1);
  } else throw new RangeError("unknown instruction");
}

/** Steps over an instruction of WebAssembly 3.0, and returns its opcode. Throws on any other. */
export function readInstruction(reader: Reader, onFeature: OnFeature): number {
  const opcode = reader.byte();
  const readPrefixed = opcode >= 0xfb && PREFIXES.get(opcode);
  if (!readPrefixed) {
    readOperands(opcode, reader, onFeature);
    return opcode;
  }
  const code = reader.unsigned();
  readPrefixed(code, reader, onFeature);
  return prefixed(opcode, code);
}
