import { readExternals } from "../../binary/externals.js";
import type { Outputs, TrimJob } from "../../protocol/job.js";
import type { Binaryen } from "../asc/types.js";
import { checkDceNames } from "../check-dce.js";
import { withModule } from "./module.js";

/**
 * The exports that a caller needs to start an AssemblyScript, clang or WASI module and to pass
 * values to it.
 */
const HELPERS =
  /^(__(new|pin|unpin|collect|rtti_base|setArgumentsLength|wasm_call_ctors)|_initialize)$/;

export function trim(binaryen: Binaryen, { binary, keep }: TrimJob): Outputs["trim"] {
  const { exports } = readExternals(binary);
  checkDceNames(
    exports.map(({ name }) => name),
    keep,
  );
  return withModule(binaryen, binary, (module) => {
    for (const { name, kind } of exports) {
      if (kind !== "memory" && !keep.includes(name) && !HELPERS.test(name))
        module.removeExport(name);
    }
    // Debug information of other toolchains points at offsets that are about to move.
    module.runPasses(["strip-dwarf", "remove-unused-module-elements"]);
    return { binary: module.emitBinary() };
  });
}
