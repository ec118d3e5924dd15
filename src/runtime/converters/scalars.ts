import { expected } from "./mismatch.js";
import type { Stored } from "./stored.js";

function checkNumber(value: unknown): number {
  if (typeof value !== "number") throw expected("a number", value);
  return value;
}

function checkBigInt(value: unknown): bigint {
  if (typeof value !== "bigint") throw expected("a bigint", value);
  return value;
}

export const bool: Stored = {
  size: 1,
  lift: (raw: number) => raw !== 0,
  lower(value) {
    if (typeof value !== "boolean") throw expected("a boolean", value);
    return value ? 1 : 0;
  },
  load: (data, address) => data.getUint8(address),
  store: (data, address, raw: number) => data.setUint8(address, raw),
};

export const i8: Stored = {
  size: 1,
  View: Int8Array,
  lift: (raw: number) => (raw << 24) >> 24,
  lower: checkNumber,
  load: (data, address) => data.getInt8(address),
  store: (data, address, raw: number) => data.setInt8(address, raw),
};

export const u8: Stored = {
  size: 1,
  View: Uint8Array,
  lift: (raw: number) => raw & 0xff,
  lower: checkNumber,
  load: (data, address) => data.getUint8(address),
  store: (data, address, raw: number) => data.setUint8(address, raw),
};

export const i16: Stored = {
  size: 2,
  View: Int16Array,
  lift: (raw: number) => (raw << 16) >> 16,
  lower: checkNumber,
  load: (data, address) => data.getInt16(address, true),
  store: (data, address, raw: number) => data.setInt16(address, raw, true),
};

export const u16: Stored = {
  size: 2,
  View: Uint16Array,
  lift: (raw: number) => raw & 0xffff,
  lower: checkNumber,
  load: (data, address) => data.getUint16(address, true),
  store: (data, address, raw: number) => data.setUint16(address, raw, true),
};

export const i32: Stored = {
  size: 4,
  View: Int32Array,
  lift: (raw: number) => raw,
  lower: checkNumber,
  load: (data, address) => data.getInt32(address, true),
  store: (data, address, raw: number) => data.setInt32(address, raw, true),
};

export const u32: Stored = {
  size: 4,
  View: Uint32Array,
  lift: (raw: number) => raw >>> 0,
  lower: checkNumber,
  load: (data, address) => data.getUint32(address, true),
  store: (data, address, raw: number) => data.setUint32(address, raw, true),
};

export const i64: Stored = {
  size: 8,
  lift: (raw: bigint) => raw,
  lower: checkBigInt,
  load: (data, address) => data.getBigInt64(address, true),
  store: (data, address, raw: bigint) => data.setBigInt64(address, raw, true),
};

export const u64: Stored = {
  size: 8,
  lift: (raw: bigint) => BigInt.asUintN(64, raw),
  lower: checkBigInt,
  load: (data, address) => data.getBigUint64(address, true),
  store: (data, address, raw: bigint) => data.setBigUint64(address, raw, true),
};

export const f32: Stored = {
  size: 4,
  View: Float32Array,
  lift: (raw: number) => raw,
  lower: checkNumber,
  load: (data, address) => data.getFloat32(address, true),
  store: (data, address, raw: number) => data.setFloat32(address, raw, true),
};

export const f64: Stored = {
  size: 8,
  View: Float64Array,
  lift: (raw: number) => raw,
  lower: checkNumber,
  load: (data, address) => data.getFloat64(address, true),
  store: (data, address, raw: number) => data.setFloat64(address, raw, true),
};
