// Keeps `__collect()` from freeing the objects of a waiting call in the minimal runtime, which has no
// shadow stack and so cannot see them. The collection then takes place when that call has ended.
import { ascRuntimeOf } from "../../protocol/job.js";
import { apiOf } from "../ir/binaryen-api.js";
import type { ProgramContext } from "../program-context.js";

const POSTPONE = "__asc_postponeCollection";
const IS_POSTPONED = "~asc-loader/isCollectionPostponed";
const IS_REQUESTED = "~asc-loader/isCollectionRequested";

/** Call this once all code is generated. */
export function exportPostponeCollection({
  generator,
  program,
  toolchain,
  job,
}: ProgramContext): void {
  const { module } = generator;
  const { TypeRef, getFunctionBody } = toolchain.as;
  const { I32, None } = TypeRef;
  if (["incremental", "stub"].includes(ascRuntimeOf(job))) return;
  const name = program.collectInstance.internalName;
  if (!module.hasFunction(name)) return;
  for (const global of [IS_POSTPONED, IS_REQUESTED])
    module.addGlobal(global, I32, true, module.i32(0));

  const collect = module.getFunction(name);
  const isPostponed = (): number => module.global_get(IS_POSTPONED, I32);
  const body = [
    module.global_set(IS_REQUESTED, isPostponed()),
    module.if(isPostponed(), module.return()),
    getFunctionBody(collect),
  ];
  apiOf(toolchain)._BinaryenFunctionSetBody(collect, module.block(null, body));

  const postpone = [
    module.global_set(IS_POSTPONED, module.local_get(0, I32)),
    module.if(module.global_get(IS_REQUESTED, I32), module.call(name, null, None)),
  ];
  module.addFunction(POSTPONE, I32, None, null, module.block(null, postpone));
  module.addFunctionExport(POSTPONE, POSTPONE);
}
