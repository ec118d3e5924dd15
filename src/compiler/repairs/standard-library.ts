// Replaces the calls in asc's standard library that could use freed memory. `repairs.ts` in
// `library/assembly/` says what is wrong with each.
import { RUNTIME } from "../asc/names.js";
import { replaceCalls } from "../library/replace-calls.js";
import type { ProgramContext } from "../program-context.js";

const ARRAY_METHOD = "~lib/array/Array#";
const SORT = { callee: "~lib/util/sort/SORT", passesThis: true };
const SET_LENGTH = { callee: `${ARRAY_METHOD}set:length_`, needsObjects: true };

export function repairStandardLibrary(context: ProgramContext): void {
  replaceCalls(context, "repairs", [
    { ...SORT, caller: `${ARRAY_METHOD}sort`, by: "sortArray" },
    { ...SORT, caller: "~lib/staticarray/StaticArray#sort", by: "sortStaticArray" },
    {
      callee: "~lib/util/string/joinReferenceArray",
      caller: `${ARRAY_METHOD}join`,
      passesThis: true,
      by: "joinArray",
    },
    { ...SET_LENGTH, caller: `${ARRAY_METHOD}pop`, by: "removeLast" },
    { ...SET_LENGTH, caller: `${ARRAY_METHOD}splice`, by: "setLength" },
    { ...SET_LENGTH, caller: `${ARRAY_METHOD}set:length`, by: "setLength" },
    { callee: `${RUNTIME}itcms/__renew`, caller: "~lib/util/uri/encode", by: "renew" },
    { callee: "~lib/string/String#replaceAll", by: "replaceAll" },
  ]);
}
