import type { Boundary } from "../protocol/boundary.js";
import { Calls } from "./calls.js";
import { Conversions, wasm } from "./conversions.js";
import { Exports } from "./exports.js";
import { type ImportContext, renderImport } from "./imports.js";
import type { ModuleWriter } from "./module-writer.js";
import { block, key, objectLiteral } from "./syntax.js";

/** The hidden export through which `allocate` finds a module's typed arrays. */
export const ARRAYS = "__asc_arrays";

/**
 * Writes `$connect`, which makes the imports of one instance and then wraps its exports. Says whether
 * those carry `ARRAYS`.
 */
export function writeConnect(
  writer: ModuleWriter,
  boundary: Boundary,
  context: ImportContext,
): boolean {
  const conversions = new Conversions(boundary, writer);
  const calls = new Calls(boundary, writer, conversions);
  const members = new Exports(boundary, writer, conversions, calls);

  const needs = boundary.imports
    .filter(({ unused }) => !unused)
    .map((entry) => `${renderImport(entry, { writer, calls, conversions }, context)},`);
  const classes = members.classes();
  const statics = members.statics();
  const properties = [
    ...members.properties(boundary.exports),
    ...boundary.unbound.map(({ name }) => `${key(name)}: ${calls.undescribed(name)}`),
  ];
  const { start } = boundary;
  const starting = start ? calls.guarded([`${wasm(start)}();`], { calls: [start] }) : [];
  // A host function may call back in, or throw, while frames are on the shadow stack.
  const guardsHost = needs.length > 0 && (boundary.unwinding.length > 0 || conversions.usesHeap);
  const types = conversions.finish();

  let result = objectLiteral(properties);
  const arrays = [...conversions.allocatable].map(([name, type]) => `${name}: ${type}`);
  if (arrays.length > 0)
    result = `Object.defineProperty(${result}, "${ARRAYS}", { value: { ${arrays.join(", ")} } })`;

  const setup: string[] = [];
  const finish: string[] = [];
  const usesHeap = conversions.usesHeap || guardsHost;
  if (usesHeap) {
    const { id, size } = boundary.header;
    setup.push(`const $heap = new ${writer.runtime("values/heap.js", "Heap")}(${id}, ${size});`);
    finish.push(`$heap.attach($wasm${boundary.memory ? `, ${wasm(boundary.memory)}` : ""});`);
  }
  if (conversions.usesObjects) {
    setup.push(`const $objects = new ${writer.runtime("values/objects.js", "Objects")}($heap);`);
  }
  // The imports are made before the instance, and the conversions that they call after it.
  const shared = needs.length > 0 && types.length > 0;
  if (shared) setup.push(`let ${types.map(({ name }) => name).join(", ")};`);
  finish.push(
    ...types.map(({ name, value }) => `${shared ? "" : "const "}${name} = ${value};`),
    ...classes,
  );
  finish.push(...starting, ...statics, `return ${result};`);

  const connection = [block("finish({ exports: $wasm }) {", finish)];
  if (needs.length > 0) {
    const link = `${writer.runtime("loading/link.js", "link")}($imports, $mode, ${usesHeap ? "$heap" : "undefined"}, [`;
    connection.unshift(`imports: ${block(link, needs, "])")}`);
  }
  const parameters = needs.length > 0 ? "$imports, $mode" : "";
  writer.add(
    "",
    block(
      `const $connect = (${parameters}) => {`,
      [...setup, `return ${objectLiteral(connection)};`],
      "};",
    ),
    "",
  );
  return arrays.length > 0;
}
