// Makes an unmodified asc parse parameter decorators. They are hidden from its parser, and then
// attached to the nodes that it creates. The source text does not change, so positions stay
// correct.
//
// Relies on: `unsafeNext` being the one place where a token is read; `parseTopLevelStatement`
// enclosing all parsing of a file; and `parseParameters`, `parseParameter` and
// `tryParseFunctionType` making every parameter. The prototypes are patched, so that a parser which
// a transform makes for itself reads decorators too.
import type { Asc } from "../asc/types.js";
import type { DecoratedParameter, DecoratedSignature } from "./nodes.js";
import { DecoratorScanner, nextPosition } from "./scan.js";

interface ParserInternals {
  parseParametersThis: Asc.NamedTypeNode | null;
}

interface TokenizerInternals {
  unsafeNext(this: Asc.Tokenizer, handling?: number, maxLength?: number): number;
}

const AT = "@".charCodeAt(0);
const scanners = new WeakMap<Asc.Tokenizer, DecoratorScanner>();
/**
 * The decorators of an explicit `this`, keyed by its type, which is the only node that asc creates
 * for it.
 */
const thisDecorators = new WeakMap<object, Asc.DecoratorNode[] | null>();
const prepared = new WeakSet<object>();
const decorated = new WeakSet<Asc.Source>();
const patchedParsers = new WeakSet<object>();

function parseSignature(parser: Asc.Parser, text: string): DecoratedSignature | undefined {
  const scratch = new (parser.constructor as new () => Asc.Parser)();
  scratch.parseFile(text, "probe.ts", false);
  const [declaration] = scratch.sources[0].statements as Asc.FunctionDeclaration[];
  return scratch.diagnostics.length > 0
    ? undefined
    : (declaration.signature as unknown as DecoratedSignature);
}

function patchTokenizer(prototype: TokenizerInternals): void {
  if (prepared.has(prototype)) return;
  prepared.add(prototype);
  const { unsafeNext } = prototype;
  prototype.unsafeNext = function next(handling, maxLength): number {
    const { tokenPos: previous, pos: from } = this;
    const token = unsafeNext.call(this, handling, maxLength);
    if (this.source.text.charCodeAt(this.tokenPos) !== AT || this.tokenPos < from) return token;
    const position = scanners.get(this)?.skipTo(previous);
    if (position === undefined) return token;
    decorated.add(this.source);
    this.pos = position;
    this.tokenPos = previous;
    return next.call(this, handling, maxLength);
  };
}

/** Claims the decorators before the next token. */
function claimNext(tokenizer: Asc.Tokenizer): Asc.DecoratorNode[] | null {
  return scanners.get(tokenizer)?.claim(nextPosition(tokenizer)) ?? null;
}

function patchParser(prototype: Asc.Parser): void {
  const { parseTopLevelStatement, parseParameters, parseParameter, tryParseFunctionType } =
    prototype;

  prototype.parseTopLevelStatement = function (tokenizer, namespace) {
    if (!scanners.has(tokenizer)) {
      patchTokenizer(Object.getPrototypeOf(tokenizer) as TokenizerInternals);
      scanners.set(tokenizer, new DecoratorScanner(this, tokenizer));
    }
    const statement = parseTopLevelStatement.call(this, tokenizer, namespace);
    scanners.get(tokenizer)?.reportUnclaimed();
    return statement;
  };

  prototype.parseParameter = function (tokenizer, isConstructor) {
    const decorators = claimNext(tokenizer);
    const parameter = parseParameter.call(this, tokenizer, isConstructor);
    if (parameter && decorators) (parameter as DecoratedParameter).decorators = decorators;
    return parameter;
  };

  prototype.parseParameters = function (tokenizer, isConstructor) {
    const first = claimNext(tokenizer);
    const parameters = parseParameters.call(this, tokenizer, isConstructor);
    const thisType = (this as unknown as ParserInternals).parseParametersThis;
    if (thisType && !thisDecorators.has(thisType)) thisDecorators.set(thisType, first);
    return parameters;
  };

  prototype.tryParseFunctionType = function (tokenizer) {
    const scanner = scanners.get(tokenizer);
    const start = nextPosition(tokenizer);
    const signature = tryParseFunctionType.call(this, tokenizer);
    if (!signature || !scanner) return signature;
    for (const parameter of signature.parameters as DecoratedParameter[]) {
      parameter.decorators = scanner.claim(parameter.range.start);
    }
    if (signature.explicitThisType && signature.parameters[0]?.range.start !== start) {
      thisDecorators.set(signature.explicitThisType, scanner.claim(start));
    }
    return signature;
  };
}

/**
 * Makes every parser of the same class as this one read parameter decorators, unless they already
 * do.
 */
export function parseParameterDecorators(parser: Asc.Parser): void {
  const prototype = Object.getPrototypeOf(parser) as Asc.Parser;
  if (prepared.has(prototype)) return;
  prepared.add(prototype);
  if (parseSignature(parser, "function f(@a v: i32): void {}")?.parameters[0].decorators) return;

  const sample = parseSignature(parser, "function f(v: i32): void {}") as DecoratedSignature;
  (Object.getPrototypeOf(sample.parameters[0]) as DecoratedParameter).decorators = null;
  Object.defineProperty(Object.getPrototypeOf(sample), "explicitThisDecorators", {
    get(this: DecoratedSignature) {
      return (this.explicitThisType && thisDecorators.get(this.explicitThisType)) ?? null;
    },
    set(this: DecoratedSignature, decorators: Asc.DecoratorNode[] | null) {
      if (this.explicitThisType) thisDecorators.set(this.explicitThisType, decorators);
    },
  });
  patchParser(prototype);
  patchedParsers.add(prototype);
  // Parsing something patches the tokenizer's class, which asc does not export. If that happened
  // later, it would count as a change made by a transform.
  parseSignature(parser, "function f(): void {}");
}

/** Whether the patched parser has found parameter decorators in a file. */
export function hasParameterDecorators(source: Asc.Source): boolean {
  return decorated.has(source);
}

/** Whether this asc reads parameter decorators by itself, and so may also act on them. */
export function knowsParameterDecorators(parser: Asc.Parser): boolean {
  return !patchedParsers.has(Object.getPrototypeOf(parser) as object);
}
