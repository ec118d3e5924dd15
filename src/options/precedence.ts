import { type CompilerOptions, LIST_OPTIONS } from "./types.js";

export function modeDefaults(mode: string | undefined): CompilerOptions {
  return mode === "development"
    ? { debug: true, optimizeLevel: 0, shrinkLevel: 0, noAssert: false }
    : { debug: false, optimizeLevel: 3, shrinkLevel: 1, noAssert: mode !== "none" };
}

/** Lists add up, as they do in asc, except that an empty one clears what is below it. */
function overlay(upper: CompilerOptions, lower: CompilerOptions): CompilerOptions {
  const below = {
    ...lower,
    ...(lower.enable && { enable: lower.enable.filter((name) => !upper.disable?.includes(name)) }),
    ...(lower.disable && {
      disable: lower.disable.filter((name) => !upper.enable?.includes(name)),
    }),
  };
  const merged = { ...below, ...upper };
  for (const name of [...LIST_OPTIONS, "disableWarning"] as const) {
    const [first, second] = [upper[name], below[name]];
    if (!Array.isArray(first) || !Array.isArray(second) || first.length === 0) continue;
    // Of two aliases with one name, asc takes the later.
    const items = name === "use" ? [...second, ...first] : [...first, ...second];
    Object.assign(merged, { [name]: items });
  }
  return merged;
}

/** Merges layers of options, the one that wins first. */
export function mergeLayers(layers: CompilerOptions[]): CompilerOptions {
  return layers.reduceRight((lower, upper) => overlay(upper, lower));
}
