import type { Asc } from "../../asc/types.js";
import type { ProgramContext } from "../../program-context.js";

/**
 * The class that a type alias refers to, directly or through other aliases. Undefined for any other
 * type.
 */
export function aliasedClass(
  { program, toolchain }: ProgramContext,
  alias: Asc.TypeDefinition,
): Asc.ClassPrototype | undefined {
  const { as } = toolchain;
  const seen = new Set<Asc.Element>();
  let element: Asc.Element | null = alias;
  while (element instanceof as.TypeDefinition && !seen.has(element)) {
    seen.add(element);
    const node: Asc.TypeNode = element.typeNode;
    if (!(node instanceof as.NamedTypeNode) || node.isNullable) return undefined;
    element = program.resolver.resolveTypeName(node.name, null, element, as.ReportMode.Swallow);
  }
  const isClass =
    element instanceof as.ClassPrototype && !(element instanceof as.InterfacePrototype);
  return isClass && element !== program.stringInstance.prototype
    ? (element as Asc.ClassPrototype)
    : undefined;
}

/** The class with its type arguments, for an alias that has no type parameters of its own. */
export function resolveAlias(
  { program, toolchain }: ProgramContext,
  alias: Asc.TypeDefinition,
): Asc.Class | undefined {
  if (alias.typeParameterNodes) return undefined;
  const { Swallow } = toolchain.as.ReportMode;
  const type = program.resolver.resolveType(alias.typeNode, null, alias, new Map(), Swallow);
  return type?.getClass() ?? undefined;
}
