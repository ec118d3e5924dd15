// Binaryen's settings are global, and asc leaves them as its last compile had them. Relies on each
// setting having a pair of functions such as `_BinaryenGetFastMath` and `_BinaryenSetFastMath`.
import type { Binaryen } from "../asc/types.js";

type CFunction = (value?: number) => number;

/** Records all of Binaryen's settings, and returns a function that puts them back. */
export function saveSettings(binaryen: Binaryen): () => void {
  const api = binaryen as unknown as Record<string, CFunction | undefined>;
  const saved = Object.keys(api).flatMap((name) => {
    const [get, set] = [api[name], api[name.replace(/^_BinaryenGet/, "_BinaryenSet")]];
    // The other pairs take a module or a key as their first argument.
    const isSetting = name.startsWith("_BinaryenGet") && get?.length === 0 && set?.length === 1;
    return isSetting ? { set, value: get() } : [];
  });
  return () => {
    for (const { set, value } of saved) set(value);
    api._BinaryenClearPassArguments?.();
    api._BinaryenClearPassesToSkip?.();
  };
}
