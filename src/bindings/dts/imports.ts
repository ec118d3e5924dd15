import type { HostImport } from "../../protocol/boundary.js";
import { scalarOf } from "../../protocol/value-types.js";
import { originOf } from "../import-origin.js";
import { block, key } from "../syntax.js";
import { placed } from "./places.js";
import { type DeclaredTypes, documented, unboundType } from "./types.js";

const BUILT_IN_IMPORTS = [
  "abort?: (message: string | null, file: string | null, line: number, column: number) => void;",
  "trace?: (message: string, count: number, ...values: number[]) => void;",
  "seed?: () => number;",
];

function importType({ value }: HostImport, types: DeclaredTypes): string {
  if (value.kind === "callback") return "never";
  if (value.kind === "unbound") return unboundType({ name: "", kind: value.external.kind });
  if (value.kind === "global") {
    const isBool = scalarOf(value.type) === "bool";
    return value.mutable
      ? "WebAssembly.Global"
      : `${isBool ? "0 | 1" : types.of(value.type, "in")} | WebAssembly.Global`;
  }
  const { signature } = value;
  const parameters = types.parameters(signature, "out");
  const result = types.of(signature.result, "in");
  if (!signature.isPromise) return `${parameters} => ${result}`;
  // A function with no result may return anything, also a promise of anything.
  if (signature.result.kind === "void") return `${parameters} => unknown`;
  return `${parameters} => ${result.includes("=>") ? `(${result})` : result} | PromiseLike<${result}>`;
}

/** The members of the interface `Imports`. */
export function declareImports(
  imports: HostImport[],
  types: DeclaredTypes,
  isRequired: (entry: HostImport) => boolean,
): string[] {
  // The built-in three are always listed, since whether a build uses them depends on its mode.
  const entries = imports.filter(
    (entry) => !["built-in", "callback"].includes(originOf(entry, false)),
  );
  const mark = (group: HostImport[]): string => (group.some(isRequired) ? "" : "?");
  return [...new Set(["env", ...entries.map(({ module }) => module)])].map((module) => {
    const inModule = entries.filter((entry) => entry.module === module);
    const lines = [...new Set(inModule.map(({ name }) => name))].sort().map((name) => {
      const sameName = inModule.filter((entry) => entry.name === name);
      const forms = [...new Set(sameName.map((entry) => importType(entry, types)))];
      const type = forms.length > 1 ? forms.map((part) => `(${part})`).join(" & ") : forms[0];
      return documented(
        sameName[0].doc,
        `${placed(sameName[0], key(name))}${mark(sameName)}: ${type};`,
      );
    });
    return block(
      `${key(module)}${mark(inModule)}: {`,
      module === "env" ? [...BUILT_IN_IMPORTS, ...lines] : lines,
      "};",
    );
  });
}
