import type { Connect, Imports, Instantiate } from "./load.js";

/** The chunk that holds a module's JavaScript version. */
export type LoadTranslation = () => Promise<{
  default: (imports: WebAssembly.Imports | undefined) => WebAssembly.Exports;
}>;

export function hasWebAssembly(): boolean {
  return typeof WebAssembly !== "undefined";
}

export async function instantiateTranslation<Exports>(
  load: LoadTranslation,
  connect: Connect<Exports>,
  imports: Imports | undefined,
): Promise<Exports> {
  const { default: create } = await load();
  const connection = connect(imports, { translated: true });
  return connection.finish({ exports: create(connection.imports) });
}

/** Makes the default export of a module built with `fallback`. */
export function withFallback<Exports>(
  instantiate: Instantiate<Exports>,
  load: LoadTranslation,
  connect: Connect<Exports>,
): Instantiate<Exports> {
  return (imports, options) =>
    hasWebAssembly()
      ? instantiate(imports, options)
      : instantiateTranslation(load, connect, imports);
}
