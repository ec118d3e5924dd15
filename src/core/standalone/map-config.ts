/** Changes a tool's configuration, which may be an object, a promise, or a function that returns either. */
export function mapConfig<Config, Plain>(config: Config, change: (plain: Plain) => Plain): Config {
  if (typeof config === "function") {
    const make = config as (...given: unknown[]) => Plain | Promise<Plain>;
    return (async (...given: unknown[]) => change(await make(...given))) as Config;
  }
  // A promise of another realm is no `instanceof Promise`.
  const isPromise = typeof (config as Partial<Promise<Plain>> | null)?.then === "function";
  return (
    isPromise ? (config as Promise<Plain>).then(change) : change(config as unknown as Plain)
  ) as Config;
}
