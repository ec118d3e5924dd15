import type { StackTable } from "../../protocol/stack-table.js";
import { block, objectLiteral, quote } from "../syntax.js";
import type { ModuleWriter } from "./module-writer.js";

/** Writes `$stackTraces`, which `runtime/debug/stack-traces.ts` explains. */
export function writeStackTraces(writer: ModuleWriter, { files, functions }: StackTable): void {
  const table = objectLiteral([
    `files: [${files.map(quote).join(", ")}]`,
    `functions: ${quote(functions)}`,
  ]);
  const create = writer.call("debug/stack-traces.js", "StackTraces", table, "() => new Error()");
  writer.add(`const $stackTraces = new ${create};`);
}

/** Wraps a function's body, so that the errors that leave it get the user's places. */
export function withStackTraces(body: string[]): string {
  return block("$stackTraces.runGlue(() => {", body, "});");
}
