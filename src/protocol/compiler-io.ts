/** All that a compile may ask of the world outside. `null` is "no such file". */
export interface CompilerIO {
  /** A source, decoded, with plain line endings. */
  read(file: string): Promise<string | null>;
  /** A file as UTF-8, for a transform. */
  readExactly(file: string): Promise<string | null>;
  list(folder: string): Promise<string[] | null>;
  /** The source that an import means. */
  resolve(request: string, folder: string): Promise<string | null>;
  /** The same, by the path that led to it, with its symlinks. */
  resolveUnlinked(request: string, folder: string): Promise<string | null>;
  /** These two are asked about what Node has loaded for a transform, only to notice a change. */
  digestScript(file: string): Promise<string | null>;
  resolveScript(request: string, folder: string, by: "require" | "import"): Promise<string | null>;
}

export type IORequest = {
  [Name in keyof CompilerIO]: [Name, ...Parameters<CompilerIO[Name]>];
}[keyof CompilerIO];

export function performRequest(io: CompilerIO, [method, ...operands]: IORequest): Promise<unknown> {
  return (io[method] as (...given: string[]) => Promise<unknown>)(...operands);
}

/** A world that passes every question to `answer`. */
export function forwardRequests(answer: (ioRequest: IORequest) => Promise<unknown>): CompilerIO {
  const method =
    (name: keyof CompilerIO) =>
    (...operands: string[]) =>
      answer([name, ...operands] as IORequest);
  return {
    read: method("read"),
    readExactly: method("readExactly"),
    list: method("list"),
    resolve: method("resolve"),
    resolveUnlinked: method("resolveUnlinked"),
    digestScript: method("digestScript"),
    resolveScript: method("resolveScript"),
  } as CompilerIO;
}
