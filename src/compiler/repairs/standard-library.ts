// Has asc compile a call of `assembly/repairs.ts` where its standard library could use freed memory.
import { OWN_LIBRARY } from "../asc/toolchain.js";
import type { Asc } from "../asc/types.js";
import type { ProgramContext } from "../program-context.js";
import { libraryFunction } from "../library/files.js";

interface Repair {
  /** The function whose calls are replaced. Names have no type arguments. */
  callee: string;
  /** Only the calls in this function. A method passes on its class's type arguments, and `this`. */
  caller?: string;
  /** Only if the elements are objects. */
  needsObjects?: boolean;
  by: string;
}

const ARRAY = "~lib/array/Array#";
const SORT = "~lib/util/sort/SORT";
const SET_LENGTH = `${ARRAY}set:length_`;

const REPAIRS: Repair[] = [
  { callee: SORT, caller: `${ARRAY}sort`, by: "sortArray" },
  { callee: SORT, caller: "~lib/staticarray/StaticArray#sort", by: "sortStaticArray" },
  { callee: "~lib/util/string/joinReferenceArray", caller: `${ARRAY}join`, by: "joinArray" },
  { callee: SET_LENGTH, caller: `${ARRAY}pop`, needsObjects: true, by: "removeLast" },
  { callee: SET_LENGTH, caller: `${ARRAY}splice`, needsObjects: true, by: "setLength" },
  { callee: SET_LENGTH, caller: `${ARRAY}set:length`, needsObjects: true, by: "setLength" },
  { callee: "__renew", caller: "~lib/util/uri/encode", by: "renew" },
  { callee: "~lib/string/String#replaceAll", by: "replaceAll" },
];

function genericName({ internalName }: Asc.Function): string {
  return internalName.replace(/<.*>/, "").replace(/^.*\/(?=__renew$)/, "");
}

/** Call this before any code is generated. */
export function repairStandardLibrary({ generator, program, toolchain }: ProgramContext): void {
  const { module } = generator;
  const { CommonFlags, TypeRef } = toolchain.as;
  const makeCallDirect = generator.makeCallDirect.bind(generator);
  generator.makeCallDirect = (callee, operands, ...rest) => {
    const caller = generator.currentFlow.sourceFunction;
    const name = genericName(callee);
    const repair = REPAIRS.find(
      (each) => each.callee === name && (!each.caller || each.caller === genericName(caller)),
    );
    const owner = repair?.caller ? caller.getBoundClassOrInterface() : null;
    const types = owner?.typeArguments ?? null;
    const isNeeded = repair && (!repair.needsObjects || types?.[0].isManaged);
    if (!isNeeded || caller.internalName.startsWith(OWN_LIBRARY))
      return makeCallDirect(callee, operands, ...rest);
    const self =
      owner && !callee.is(CommonFlags.Instance) ? [module.local_get(0, TypeRef.I32)] : [];
    const replacement = libraryFunction(program, "repairs", repair.by, types);
    return makeCallDirect(replacement, [...self, ...(operands ?? [])], ...rest);
  };
}
