import { isPublic } from "../../asc/toolchain.js";
import type { Asc } from "../../asc/types.js";
import type { ProgramContext } from "../../program-context.js";
import { fieldsOf } from "./class-kinds.js";
import type { Members } from "./members.js";
import { shortName } from "./type-name.js";
import type { TypeTable } from "./type-table.js";

/**
 * Fills in the class ids of each object type and each exported class. Returns the names of the
 * classes that JavaScript sees as opaque handles. Call this once all code is generated, when all
 * classes are known.
 */
export function assignClassIds(
  { toolchain }: ProgramContext,
  types: TypeTable,
  { classes, classIndexes }: Members,
): Record<number, string> {
  const all = types.allClasses();
  const nearestBound = (instance: Asc.Class | null): number | undefined =>
    instance ? (classIndexes.get(instance) ?? nearestBound(instance.base)) : undefined;

  const opaqueNames: Record<number, string> = {};
  for (const [type, reference] of types.objects) {
    const assignable = all.filter((instance) => instance.isAssignableTo(type));
    reference.class = classIndexes.get(type);
    reference.baseClass = nearestBound(type.base);
    reference.bases = types.objects
      .filter(([other]) => other !== type && type.isAssignableTo(other))
      .map(([, other]) => types.references.indexOf(other));
    reference.ids = assignable.map((instance) => types.idOf(instance));
    for (const instance of assignable) {
      if (nearestBound(instance) === undefined && !instance.isInterface)
        opaqueNames[types.idOf(instance)] = shortName(instance.type);
    }
  }
  for (const instance of all) {
    const index = nearestBound(instance);
    if (index === undefined) continue;
    const id = types.idOf(instance);
    classes[index].ids.push(id);
    const showsAll = fieldsOf(toolchain, instance).every((field) => isPublic(toolchain, field));
    if (classIndexes.has(instance) && showsAll) classes[index].fullyPublicIds.push(id);
  }
  return opaqueNames;
}
