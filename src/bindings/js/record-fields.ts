// Each record gets code of its own to copy its fields. One loop over a table of fields would be
// shorter, but an engine cannot specialize it, and it takes a third longer.
import type { RecordReference } from "../../protocol/boundary.js";
import { isReference } from "../../protocol/value-types.js";
import { access, block, objectLiteral, quote, wasm } from "../syntax.js";
import type { ConverterNames } from "./converter-names.js";
import type { ModuleWriter } from "./module-writer.js";

/** Writes the `Fields` of `runtime/converters/record.ts`. */
export function renderFields(
  { name: className, id, fields }: RecordReference,
  writer: ModuleWriter,
  converters: ConverterNames,
): string {
  const view = `${converters.use("heap")}.view()`;
  const reads: string[] = [];
  const writes: string[] = [];
  for (const { name, offset, type, initial } of fields) {
    const stored = converters.stored(type);
    const field = access("$record", name);
    const place = `${view}, $pointer + ${writer.constant(`${className}_${name}Offset`, offset)}`;
    reads.push(`${field} = ${stored}.lift(${stored}.load(${place}));`);

    const given =
      name in Object.prototype
        ? writer.call("converters/record.js", "ownField", "$record", quote(name))
        : field;
    const lowered = initial
      ? `($value = ${given}) === undefined ? ${wasm(initial)}($pointer) : ${stored}.lower($value)`
      : `${stored}.lower(${given})`;
    writes.push(`$step = ${quote(`.${name}`)};`, `$value = ${lowered};`);
    if (!isReference(type)) writes.push(`${stored}.store(${place}, $value);`);
    else if (id !== undefined) writes.push(`${stored}.store(${place}, $value, $pointer);`);
    else
      writes.push(
        `${stored}.store(${place}, $value);`,
        `$storage.addRoot($pointer, ${stored}, $value);`,
      );
  }
  const rethrow = `throw ${writer.call("converters/mismatch.js", "addPath", "$step", "$error")};`;
  return objectLiteral([
    block("read($pointer, $record) {", reads),
    block(`write($pointer, $record${id === undefined ? ", $storage" : ""}) {`, [
      "let $step, $value;",
      `${block("try {", writes)} ${block("catch ($error) {", [rethrow])}`,
    ]),
  ]);
}
