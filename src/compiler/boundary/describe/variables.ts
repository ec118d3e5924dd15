import type { EnumValue, Variable } from "../../../protocol/boundary.js";
import type { Asc } from "../../asc/types.js";
import type { ProgramContext } from "../../program-context.js";
import type { Exporter } from "../generate/exporter.js";
import { forEditor } from "./for-editor.js";
import type { TypeTable } from "./type-table.js";
import { warnOfUnsupportedType } from "./unsupported-types.js";

/** Exports a global or a static field. */
export function exportGlobal(
  context: ProgramContext,
  exporter: Exporter,
  types: TypeTable,
  global: Asc.Global,
  path: string,
): Variable | undefined {
  const { toolchain, generator } = context;
  const { CommonFlags } = toolchain.as;
  const { internalName } = global;
  // asc creates no global for an `@inline` constant, and would export one that does not exist.
  if (
    generator.compileGlobal(global) &&
    global.is(CommonFlags.Inlined) &&
    !generator.module.getGlobal(internalName)
  ) {
    const value = generator.compileInlineConstant(global, global.type, 0);
    generator.module.addGlobal(internalName, global.type.toRef(), false, value);
  }
  const exported = exporter.add(path, global);
  if (!exported) return undefined;
  const mutable = !global.isAny(CommonFlags.Const | CommonFlags.Readonly);
  if (mutable) types.describe(global.type, "in");
  const type = types.describeDeclared(global.type, "out", global.declaration);
  const place = { name: global.name, range: global.identifierNode.range };
  warnOfUnsupportedType(context, place, "used from JavaScript", [type], types.references);
  return {
    kind: global.is(CommonFlags.Static) ? "field" : "global",
    export: exported,
    type,
    mutable,
  };
}

/** Exports an enum's values. One that top-level code computes is read from its export later. */
export function exportEnum(
  context: ProgramContext,
  exporter: Exporter,
  element: Asc.Enum,
  path: string,
): EnumValue[] {
  const { generator } = context;
  const { as } = context.toolchain;
  generator.compileEnum(element);
  return [...(element.members ?? [])].flatMap(([name, member]) => {
    const exported = member instanceof as.EnumValue && exporter.add(`${path}.${name}`, member);
    if (!exported) return [];
    const value = member.isImmutable
      ? as.getConstValueI32(as.getGlobalInit(generator.module.getGlobal(member.internalName)))
      : { export: exported };
    return { name, ...forEditor(context, member.declaration), value };
  });
}
