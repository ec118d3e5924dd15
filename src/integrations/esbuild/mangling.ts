// `mangleProps` renames properties in JavaScript, but not the exports of a binary.
import type { BuildOptions } from "esbuild";

const OWN_NAMES = /^__(asc|(new|pin|unpin|collect|rtti_base|setArgumentsLength)$|(new|get)[A-Z])/;

export function reserveOwnNames(build: BuildOptions): void {
  if (!build.mangleProps) return;
  const patterns = [OWN_NAMES, ...(build.reserveProps ? [build.reserveProps] : [])];
  build.reserveProps = new RegExp(
    patterns.map(({ source }) => source).join("|"),
    build.reserveProps?.flags,
  );
}

/** A warning if esbuild is going to rename one of the module's own names in its glue. */
export function findMangledNames(
  { mangleProps, reserveProps }: BuildOptions,
  source: string,
  glue: string,
): string[] {
  if (!mangleProps) return [];
  const names = [
    ...new Set(glue.replace(/^import .*|"data:.*/gm, "").match(/(?<=["#.])[A-Za-z_$][\w$]*/g)),
  ];
  const mangled = names.filter((name) => mangleProps.test(name) && !reserveProps?.test(name));
  if (mangled.length === 0) return [];
  return [
    `${source}: "mangleProps" renames ${mangled.slice(0, 5).join(", ")} in JavaScript, but not in the binary. Add such names to "reserveProps".`,
  ];
}
