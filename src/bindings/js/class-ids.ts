import type { Boundary } from "../../protocol/boundary.js";
import type { ModuleWriter } from "./module-writer.js";

/** The name of the constant for the id of a class that JavaScript has wrappers for. */
export function classId(
  writer: ModuleWriter,
  { classes, opaqueNames }: Boundary,
  id: number,
): string {
  const name =
    classes.find((bound) => bound.id === id)?.name ??
    opaqueNames[id] ??
    `${classes.find(({ ids }) => ids.includes(id))?.name ?? "class"}Subclass`;
  return writer.constant(`${name}Id`, id);
}

export function classIds(writer: ModuleWriter, boundary: Boundary, ids: number[]): string {
  return `[${ids.map((id) => classId(writer, boundary, id)).join(", ")}]`;
}
