import { quote, Scope } from "./syntax.js";

/** The request for a file of `runtime/`, such as "values/string.js", from the module being written. */
export type LocateRuntime = (file: string) => string;

/** The fixed identifiers of the generated code. */
// prettier-ignore
const FIXED = [
  "url", "open", "compile", "connect", "imports", "mode", "wasm", "heap", "objects", "descent", "mark",
  "given", "host", "value", "self", "error",
];

/** Collects a generated module, which imports from the runtime just what it mentions. */
export class ModuleWriter {
  readonly scope = new Scope(FIXED.map((name) => `$${name}`));
  private readonly named = new Map<string, Map<string, string>>();
  private readonly namespaces = new Map<string, string>();
  private readonly statements: string[] = [];

  constructor(private readonly locateRuntime: LocateRuntime) {}

  /** The local name of an export of a runtime file. */
  runtime(file: string, name: string, hint = name): string {
    const names = this.named.get(file) ?? new Map<string, string>();
    this.named.set(file, names);
    if (!names.has(name)) names.set(name, this.scope.declareOwn(hint));
    return names.get(name) as string;
  }

  /** The local name of a whole module of the user's. */
  namespace(request: string): string {
    if (!this.namespaces.has(request))
      this.namespaces.set(request, this.scope.declareOwn("bundled"));
    return this.namespaces.get(request) as string;
  }

  add(...statements: string[]): void {
    this.statements.push(...statements);
  }

  toString(): string {
    const named = [...this.named].map(([file, names]) => {
      const list = [...names].map(([name, local]) => `${name} as ${local}`).join(", ");
      return `import { ${list} } from ${quote(this.locateRuntime(file))};`;
    });
    const namespaces = [...this.namespaces].map(
      ([request, local]) => `import * as ${local} from ${quote(request)};`,
    );
    return `${[...named, ...namespaces, "", ...this.statements].join("\n").trimStart()}\n`;
  }
}
