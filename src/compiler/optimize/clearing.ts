// Clears a small new object, or a frame, with plain stores. V8 leaves the module for each `memory.fill`.
//
// Soundness: the same bytes become zero. For an object the size is rounded up to four bytes, which
// stays inside its block, as blocks are multiples of 16 bytes.
//
// Relies on the one `memory.fill` in `ALLOCATOR` clearing the new object, and on `makeStackFill`.
import { STACK_POINTER } from "../boundary/patches/unwinding.js";
import { libraryFunction } from "../library/files.js";
import type { ProgramContext } from "../program-context.js";

const ALLOCATOR = "~lib/rt/itcms/__new";
/** asc itself clears a frame of up to this many bytes with stores. */
const ASC_STORES_UP_TO = 16;
/** Beyond this many bytes, `memory.fill` is faster. */
const STORES_UP_TO = 96;

/** Call this before any code is generated. */
export function clearWithStores({ generator, program, toolchain }: ProgramContext): void {
  const { module, shadowStack } = generator;
  const { I32, I64, None } = toolchain.as.TypeRef;

  const fill = module.memory_fill.bind(module);
  module.memory_fill = (start, value, size, ...rest) => {
    const { currentFlow, currentType } = generator;
    if (currentFlow.targetFunction.internalName !== ALLOCATOR)
      return fill(start, value, size, ...rest);
    const clear = libraryFunction(program, "clear", "clear");
    generator.compileFunction(clear);
    generator.currentType = currentType;
    return module.call(clear.internalName, [start, size], None);
  };

  const makeStackFill = shadowStack.makeStackFill.bind(shadowStack);
  shadowStack.makeStackFill = (size, statements) => {
    if (size <= ASC_STORES_UP_TO || size > STORES_UP_TO) return makeStackFill(size, statements);
    for (let offset = 0; offset < size; offset += 8) {
      const frame = module.global_get(STACK_POINTER, I32);
      statements.push(module.store(8, frame, module.i64(0), I64, Math.min(offset, size - 8)));
    }
  };
}
