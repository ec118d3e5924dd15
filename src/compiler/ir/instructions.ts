/**
 * The instructions that passes only move and copy, with the operands that they run in turn. Both are
 * named as in Binaryen's C API. A function with an instruction that is not here, and is no kind of
 * `Node`, is left as it is.
 */
export const OTHER_INSTRUCTIONS: Record<string, string[] | undefined> = {
  Const: [],
  Load: ["Ptr"],
  Store: ["Ptr", "Value"],
  MemorySize: [],
  MemoryGrow: ["Delta"],
  MemoryCopy: ["Dest", "Source", "Size"],
  MemoryFill: ["Dest", "Value", "Size"],
  AtomicRMW: ["Ptr", "Value"],
  AtomicCmpxchg: ["Ptr", "Expected", "Replacement"],
  AtomicWait: ["Ptr", "Expected", "Timeout"],
  AtomicNotify: ["Ptr", "NotifyCount"],
  AtomicFence: [],
  SIMDExtract: ["Vec"],
  SIMDReplace: ["Vec", "Value"],
  SIMDShuffle: ["Left", "Right"],
  SIMDTernary: ["A", "B", "C"],
  SIMDShift: ["Vec", "Shift"],
  SIMDLoad: ["Ptr"],
  SIMDLoadStoreLane: ["Ptr", "Vec"],
};
