// Relies on `ASTBuilder` collecting its output in `sb`, and on it writing an explicit `this` as the
// one piece "this: ".
import type { Asc, AscModule } from "../asc/types.js";
import type { DecoratedParameter, DecoratedSignature } from "./nodes.js";

const prepared = new WeakSet<object>();

/** Makes `ASTBuilder` print parameter decorators, inline, unless it does already. */
export function printParameterDecorators(Builder: AscModule["ASTBuilder"]): void {
  const { prototype } = Builder;
  const { serializeParameter, visitFunctionTypeNode, visitFunctionCommon } = prototype;
  if (prepared.has(prototype)) return;
  prepared.add(prototype);

  const piecesOf = (builder: Asc.ASTBuilder): string[] =>
    (builder as unknown as { sb: string[] }).sb;

  /** Puts decorators before the piece at `index`. An asc that prints them has put an `@` there. */
  const insert = (pieces: string[], index: number, decorators: Asc.DecoratorNode[]): void => {
    const printed = decorators.map(({ name, args }) => {
      const list = args ? `(${args.map((argument) => Builder.build(argument)).join(", ")})` : "";
      return `@${Builder.build(name)}${list} `;
    });
    pieces.splice(index, 0, ...printed);
  };

  const decorateThis = (pieces: string[], from: number, signature: Asc.FunctionTypeNode): void => {
    const decorators = (signature as unknown as DecoratedSignature).explicitThisDecorators;
    const index = decorators ? pieces.indexOf("this: ", from) : -1;
    if (decorators && pieces[index - 1]?.endsWith("(")) insert(pieces, index, decorators);
  };

  prototype.serializeParameter = function (node) {
    const from = piecesOf(this).length;
    serializeParameter.call(this, node);
    const { decorators } = node as DecoratedParameter;
    if (decorators && !piecesOf(this)[from].startsWith("@"))
      insert(piecesOf(this), from, decorators);
  };

  prototype.visitFunctionTypeNode = function (node) {
    const from = piecesOf(this).length;
    visitFunctionTypeNode.call(this, node);
    decorateThis(piecesOf(this), from, node);
  };

  prototype.visitFunctionCommon = function (node) {
    // asc prints `declare` twice before a function, which does not parse again.
    if (piecesOf(this).slice(-3).join("") === "declare declare function ")
      piecesOf(this).splice(-2, 1);
    const from = piecesOf(this).length;
    visitFunctionCommon.call(this, node);
    decorateThis(piecesOf(this), from, node.signature);
  };
}
