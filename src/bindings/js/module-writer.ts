import { exportName, key, objectLiteral, quote, Scope } from "../syntax.js";

export type Syntax = "module" | "commonjs";

/** The module system of a generated module, and how it imports the runtime. */
export interface Target {
  syntax: Syntax;
  /** The request for a file of `runtime/`, such as "converters/string.js". */
  locateRuntime(file: string): string;
}

/** The fixed identifiers of the generated code. */
// prettier-ignore
const FIXED = [
  "url", "open", "compile", "connect", "imports", "mode", "wasm", "heap", "objects", "recursionGuard", "mark",
  "given", "host", "value", "self", "error", "callbacks", "copyCache", "callee", "result", "count",
  "pointer", "record", "storage", "step",
];

/** Builds the text of a generated module. It imports only the runtime functions that it uses. */
export class ModuleWriter {
  readonly scope = new Scope(FIXED.map((name) => `$${name}`));
  private readonly named = new Map<string, Map<string, string>>();
  private readonly namespaces = new Map<string, string>();
  private readonly exports = new Map<string, string>();
  private readonly statements: string[] = [];

  constructor(private readonly target: Target) {}

  /** The local name of an export of a runtime file. */
  runtime(file: string, name: string, hint = name): string {
    return this.import(this.target.locateRuntime(file), name, hint);
  }

  /** A call of an export of a runtime file. It leaves out what is undefined. */
  call(file: string, name: string, ...values: (string | number | undefined)[]): string {
    return `${this.runtime(file, name)}(${values.filter((value) => value !== undefined).join(", ")})`;
  }

  import(request: string, name: string, hint = name): string {
    const names = this.named.get(request) ?? new Map<string, string>();
    this.named.set(request, names);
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

  /** Exports the value of an expression. */
  export(name: string, value: string): void {
    const local = this.scope.declareOwn(name);
    this.add(`const ${local} = ${value};`);
    this.exports.set(name, local);
  }

  toString(): string {
    const [head, tail] = this.target.syntax === "module" ? this.asModule() : this.asCommonJs();
    return `${[...head, "", ...this.statements, ...tail].join("\n").trimStart()}\n`;
  }

  private asModule(): [head: string[], tail: string[]] {
    const named = [...this.named].map(([request, names]) => {
      const list = [...names].map(([name, local]) => `${name} as ${local}`).join(", ");
      return `import { ${list} } from ${quote(request)};`;
    });
    const namespaces = [...this.namespaces].map(
      ([request, local]) => `import * as ${local} from ${quote(request)};`,
    );
    const exports = [...this.exports].map(([name, local]) => `${local} as ${exportName(name)}`);
    return [[...named, ...namespaces], [`export ${objectLiteral(exports)};`]];
  }

  private asCommonJs(): [head: string[], tail: string[]] {
    const named = [...this.named].map(([request, names]): [string, string] => [
      request,
      `{ ${[...names].map(([name, local]) => `${name}: ${local}`).join(", ")} }`,
    ]);
    const head = [...named, ...this.namespaces].map(
      ([request, local]) => `const ${local} = require(${quote(request)});`,
    );
    const exports = objectLiteral(
      [...this.exports].map(([name, local]) => `${key(name)}: ${local}`),
    );
    const tail = `module.exports = Object.defineProperty(${exports}, "__esModule", { value: true });`;
    return [['"use strict";', ...head], [tail]];
  }
}
