import type { Toolchain } from "../asc/toolchain.js";

/** The part of Binaryen's C API that the passes use. Names and expressions are addresses. */
export interface BinaryenApi {
  _BinaryenGetNumFunctions(module: number): number;
  _BinaryenGetFunctionByIndex(module: number, index: number): number;
  _BinaryenFunctionGetName(func: number): number;
  _BinaryenFunctionSetBody(func: number, body: number): void;
  _BinaryenFunctionGetNumLocals(func: number): number;
  _BinaryenFunctionOptimize(func: number, module: number): void;
  _BinaryenGetExport(module: number, name: number): number;
  _BinaryenExportGetValue(exported: number): number;
  _BinaryenGetNumElementSegments(module: number): number;
  _BinaryenGetElementSegmentByIndex(module: number, index: number): number;
  _BinaryenElementSegmentGetLength(segment: number): number;
  _BinaryenElementSegmentGetData(segment: number, index: number): number;
  _BinaryenCallGetTarget(call: number): number;
  _BinaryenCallIndirectGetParams(call: number): number;
  _BinaryenCallIndirectGetResults(call: number): number;
  _BinaryenLocalSetSetValue(set: number, value: number): void;
  _BinaryenIfSetIfFalse(branch: number, ifFalse: number): void;
  _BinaryenBlockGetName(block: number): number;
  _BinaryenLoopGetName(loop: number): number;
  _BinaryenBreakGetName(branch: number): number;
  _BinaryenSwitchGetDefaultName(branch: number): number;
  _BinaryenSwitchGetNumNames(branch: number): number;
  _BinaryenSwitchGetNameAt(branch: number, index: number): number;
}

export function apiOf({ binaryen }: Toolchain): BinaryenApi {
  return binaryen as unknown as BinaryenApi;
}
