/** All the input that a compile can request. `null` means that there is no such file. */
export interface CompilerIO {
  /** A source file, decoded and with LF line endings. */
  read(file: string): Promise<string | null>;
  /** A file decoded as UTF-8 and otherwise unchanged, for a transform. */
  readExactly(file: string): Promise<string | null>;
  list(folder: string): Promise<string[] | null>;
  /** Resolves an import to a source file. */
  resolve(request: string, folder: string): Promise<string | null>;
  /** The same as `resolve`, without following symlinks. */
  resolveUnlinked(request: string, folder: string): Promise<string | null>;
  /**
   * These two identify the modules that Node has loaded for a transform. They serve only to notice
   * changes.
   */
  digestScript(file: string): Promise<string | null>;
  resolveScript(request: string, folder: string, by: "require" | "import"): Promise<string | null>;
}

export type IORequest = {
  [Name in keyof CompilerIO]: [Name, ...Parameters<CompilerIO[Name]>];
}[keyof CompilerIO];

export function performRequest(io: CompilerIO, [method, ...operands]: IORequest): Promise<unknown> {
  return (io[method] as (...given: string[]) => Promise<unknown>)(...operands);
}

/** Returns a `CompilerIO` that turns each call into a request and passes it to `answer`. */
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

/**
 * Asks each thing once, because a library's files repeat the same imports. A transform's reads are
 * passed on each time, because it may read what it has just written.
 */
export function withoutRepeats(io: CompilerIO): CompilerIO {
  const answers = new Map<string, Promise<unknown>>();
  return forwardRequests((ioRequest) => {
    const id = ioRequest.join("\0");
    if (!answers.has(id) || ioRequest[0] === "readExactly")
      answers.set(id, performRequest(io, ioRequest));
    return answers.get(id) as Promise<unknown>;
  });
}

/** Names what a request reads, for the sentence "… has changed". */
export function describeRequest(request: IORequest): string {
  switch (request[0]) {
    case "read":
    case "readExactly":
    case "digestScript":
      return request[1];
    case "list":
      return `the list of files in ${request[1]}`;
    case "resolve":
    case "resolveUnlinked":
    case "resolveScript":
      return `the target of the import "${request[1]}" in ${request[2]}/`;
  }
}
