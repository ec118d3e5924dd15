import { firstOwnFunction, readBodies, scanBody } from "./code.js";
import { readExternals } from "./externals.js";

/** The opcodes that cannot trap and that call nothing, as ranges from the first to the last. */
const INFALLIBLE: [first: number, last: number][] = [
  [0x01, 0x05], // nop, block, loop, if, else
  [0x0b, 0x0f], // end, branches, return
  [0x1a, 0x1c], // drop, select
  [0x20, 0x24], // locals and globals
  // Constants and arithmetic, without integer division and without truncation to an integer.
  [0x41, 0x6c],
  [0x71, 0x7e],
  [0x83, 0xa7],
  [0xac, 0xad],
  [0xb2, 0xc4],
];

/** Returns the names of the exported functions that can neither trap nor throw. */
export function infallibleExports(binary: Uint8Array): string[] {
  const bodies = readBodies(binary);
  const first = firstOwnFunction(binary);
  return readExternals(binary).exports.flatMap(({ name, kind, index }) => {
    if (kind !== "function" || index < first) return [];
    let canFail = false;
    scanBody(bodies[index - first], (opcode) => {
      canFail ||= !INFALLIBLE.some(([low, high]) => opcode >= low && opcode <= high);
    });
    return canFail ? [] : name;
  });
}
