import type { Asc } from "../../asc/types.js";
import type { ProgramContext } from "../../program-context.js";
import type { Exporter } from "./exporter.js";

/** An expression that asc would compile only inside other code, and the scope that it was written in. */
interface Initializer {
  expression: Asc.Expression;
  type: Asc.Type;
  parent: Asc.Element;
  typeArguments: Map<string, Asc.Type> | null;
  thisType: Asc.Type | null;
  /** The parameters that are in scope. */
  parameters: [Asc.ParameterNode, Asc.Type][];
}

function exportInitializer(
  { program, toolchain }: ProgramContext,
  exporter: Exporter,
  hint: string,
  given: Initializer,
): string {
  const { Node, FunctionPrototype, Function, Signature, ArrowKind, CommonFlags } = toolchain.as;
  const { expression, type, thisType, parameters } = given;
  const { range } = expression;
  const name = exporter.internalName(hint);
  const nodes = parameters.map(([node]) => node);
  const declaration = Node.createFunctionDeclaration(
    Node.createIdentifierExpression(name, range),
    null,
    thisType ? CommonFlags.Instance : CommonFlags.None,
    null,
    Node.createFunctionType(nodes, Node.createOmittedType(range), null, false, range),
    Node.createBlockStatement([Node.createReturnStatement(expression, range)], range),
    ArrowKind.None,
    range,
  );
  const types = parameters.map(([, parameterType]) => parameterType);
  const instance = new Function(
    name,
    new FunctionPrototype(name, given.parent, declaration),
    null,
    Signature.create(program, types, type, thisType, types.length),
    new Map(given.typeArguments),
  );
  return exporter.addInternal(name, instance);
}

/**
 * asc can omit only trailing arguments, but JavaScript can call `f(1, undefined, 3)`. So each
 * default value is exported as a function of the earlier parameters.
 */
export function exportDefault(
  context: ProgramContext,
  exporter: Exporter,
  owner: Asc.Function,
  index: number,
): string | undefined {
  const nodes = owner.prototype.functionTypeNode.parameters;
  const { parameterTypes, thisType } = owner.signature;
  const expression = nodes[index].initializer;
  if (!expression) return undefined;
  return exportInitializer(context, exporter, `default_${nodes[index].name.text}`, {
    expression,
    type: parameterTypes[index],
    parent: owner.parent,
    typeArguments: owner.contextualTypeArguments,
    thisType,
    parameters: nodes.slice(0, index).map((node, position) => [node, parameterTypes[position]]),
  });
}

/**
 * Exports a field's initializer as a function of the object. The glue calls it when a plain object
 * omits the field.
 */
export function exportFieldInitializer(
  context: ProgramContext,
  exporter: Exporter,
  field: Asc.Property,
): string | undefined {
  const expression = field.prototype.initializerNode;
  const owner = field.getBoundClassOrInterface();
  if (!expression || !owner) return undefined;
  const consequence = `The field '${field.name}' cannot be left out to use its initial value`;
  return exporter.optionalExports.tryCompile(
    `initializer ${field.internalName}`,
    expression,
    consequence,
    () =>
      exportInitializer(context, exporter, `initial_${owner.prototype.name}_${field.name}`, {
        expression,
        type: field.type,
        parent: owner,
        typeArguments: owner.contextualTypeArguments,
        thisType: owner.type,
        parameters: [],
      }),
  );
}
