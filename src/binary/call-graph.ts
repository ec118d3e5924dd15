import { firstOwnFunction, readBodies, scanBody } from "./code.js";
import { readExternals } from "./externals.js";
import { Opcode } from "./instructions.js";
import { Reader } from "./reader.js";

const INDIRECT_CALLS: number[] = [
  Opcode.callIndirect,
  Opcode.returnCallIndirect,
  Opcode.callRef,
  Opcode.returnCallRef,
];

function add(index: Map<number, number[]>, key: number, value: number): void {
  const values = index.get(key);
  if (values) values.push(value);
  else index.set(key, [value]);
}

/**
 * Returns the exported functions that can write, directly or through calls, to a global that the
 * export `reference` writes to. An indirect call is assumed to do so.
 */
export function exportsWritingSameGlobals(binary: Uint8Array, reference: string): string[] {
  const functions = readExternals(binary).exports.filter(({ kind }) => kind === "function");
  const referenceIndex = functions.find(({ name }) => name === reference)?.index;
  if (referenceIndex === undefined) return [];

  const callers = new Map<number, number[]>();
  const writers = new Map<number, number[]>();
  const found = new Set<number>();
  const first = firstOwnFunction(binary);
  readBodies(binary).forEach((body, position) => {
    const reader = new Reader(body);
    scanBody(body, (opcode, start) => {
      reader.offset = start + 1;
      if (opcode === Opcode.globalSet) add(writers, reader.unsigned(), first + position);
      else if (opcode === Opcode.call || opcode === Opcode.returnCall)
        add(callers, reader.unsigned(), first + position);
      else if (INDIRECT_CALLS.includes(opcode)) found.add(first + position);
    });
  });

  for (const group of writers.values()) {
    if (group.includes(referenceIndex)) group.forEach((writer) => found.add(writer));
  }
  for (const callee of found) callers.get(callee)?.forEach((caller) => found.add(caller));
  return functions.filter(({ index }) => found.has(index)).map(({ name }) => name);
}
