import type { Bind, Imports, Instantiate } from "./load.js";

/** The chunk that holds a module's JavaScript version. */
export type LoadTranslation = () => Promise<{
  default: (imports: WebAssembly.Imports | undefined) => WebAssembly.Exports;
}>;

export function hasWebAssembly(): boolean {
  return typeof WebAssembly !== "undefined";
}

export async function instantiateTranslation<Exports>(
  load: LoadTranslation,
  bind: Bind<Exports>,
  imports: Imports | undefined,
): Promise<Exports> {
  const { default: create } = await load();
  const binding = bind(imports, { translated: true });
  return binding.finish({ exports: create(binding.imports) });
}

/** Makes the default export of a module built with `fallback`. */
export function withFallback<Exports>(
  instantiate: Instantiate<Exports>,
  load: LoadTranslation,
  bind: Bind<Exports>,
): Instantiate<Exports> {
  return (imports, options) =>
    hasWebAssembly() ? instantiate(imports, options) : instantiateTranslation(load, bind, imports);
}
