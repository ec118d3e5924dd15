// Makes `@clamp(least, most) value` keep a parameter within its bounds.
import { BlockStatement, DiagnosticCode, FunctionDeclaration, Node, Token } from "assemblyscript";
import { Transform } from "assemblyscript/transform";

/** The functions and methods among some statements, also in classes and namespaces. */
function functionsIn(statements) {
  return statements.flatMap((node) => {
    if (node instanceof FunctionDeclaration) return [node];
    return functionsIn(node.declaration ? [node.declaration] : (node.members ?? []));
  });
}

/** The statement `name = min(max(name, least), most)`. */
function clamping(name, [least, most], range) {
  const call = (callee, ...values) =>
    Node.createCallExpression(Node.createIdentifierExpression(callee, range), null, values, range);
  const clamped = call("min", call("max", name, least), most);
  return Node.createExpressionStatement(
    Node.createBinaryExpression(Token.Equals, name, clamped, range),
  );
}

export default class Clamp extends Transform {
  afterParse(parser) {
    for (const { signature, body } of functionsIn(
      parser.sources.flatMap((source) => source.statements),
    )) {
      for (const { name, decorators } of signature.parameters) {
        const decorator = decorators?.find((candidate) => candidate.name.text === "clamp");
        if (!decorator) continue;
        if (decorator.args?.length === 2 && body instanceof BlockStatement) {
          body.statements.unshift(clamping(name, decorator.args, decorator.range));
        } else {
          const message = "@clamp takes two bounds, on a function with a body.";
          parser.error(DiagnosticCode.User_defined_0, decorator.range, message);
        }
      }
    }
  }
}
