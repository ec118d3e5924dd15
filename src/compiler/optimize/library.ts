// Puts the functions of `library/assembly/speed.ts` in the place of parts of asc's standard library.
//
// Soundness: each gives the same result as what it replaces, and leaves every error to that.
import { CONCAT, GROW_ARRAY, STRING } from "../asc/names.js";
import type { Asc } from "../asc/types.js";
import { type LibraryFile, libraryFunction } from "../library/files.js";
import { replaceCalls } from "../library/replace-calls.js";
import { type ProgramContext, userSources } from "../program-context.js";

const COMPARE = "~lib/util/string/compareImpl";
const HASHES = "~lib/util/hash";

function importsHash(context: ProgramContext): boolean {
  return [...userSources(context).keys()].some(({ statements }) =>
    statements.some(
      (statement) => (statement as Partial<Asc.ImportStatement>).internalPath === HASHES,
    ),
  );
}

/** Returns the function's name in generated code. */
function compile({ generator, program }: ProgramContext, file: LibraryFile, name: string): string {
  const { currentType } = generator;
  const instance = libraryFunction(program, file, name);
  generator.compileFunction(instance);
  generator.currentType = currentType;
  return instance.internalName;
}

/** Has the standard library copy a few bytes without `memory.copy`, for which V8 leaves the module. */
function copyWithLoads(context: ProgramContext): void {
  const { generator, hooks, toolchain } = context;
  hooks.onInstruction("memory_copy", (next, to, from, size, ...rest) => {
    const { internalPath } = generator.currentFlow.sourceFunction.file.source;
    if (!/^~lib\/(string|util\/string|array|rt|asc-loader\/marksweep)$/.test(internalPath))
      return next(to, from, size, ...rest);
    return generator.module.call(
      compile(context, "speed", "copy"),
      [to, from, size],
      toolchain.as.TypeRef.None,
    );
  });
}

/** asc joins the parts of a longer template string through a static array. This concatenates them. */
function concatenateTemplates({ generator, hooks, program, toolchain }: ProgramContext): void {
  const { Node } = toolchain.as;
  hooks.on("template", (next, template, ...rest) => {
    const { tag, parts, expressions, range } = template;
    if (tag || parts.filter(Boolean).length + expressions.length <= 2)
      return next(template, ...rest);
    // Later classes keep the ids that they have under plain asc.
    program.resolver.resolveClass(program.staticArrayPrototype, [program.stringInstance.type]);
    const concat = program.stringInstance.getMethod("concat") as Asc.Function;
    const compilePart = (texts: string[], values: Asc.Expression[]): number =>
      next(Node.createTemplateLiteralExpression(null, texts, texts, values, range), ...rest);
    const pieces = parts.flatMap((text, index) => [
      ...(text ? [compilePart([text], [])] : []),
      ...(index < expressions.length ? [compilePart(["", ""], [expressions[index]])] : []),
    ]);
    return pieces.reduce((left, right) =>
      generator.makeCallDirect(concat, [left, right], template),
    );
  });
}

/** Passes can only call what asc has compiled. This compiles these functions once a program concatenates. */
export function prepareConcatenation(
  context: ProgramContext,
  file: LibraryFile,
  names: string[],
): void {
  let isPrepared = false;
  context.hooks.on("directCall", (next, callee, ...rest) => {
    if (!isPrepared && CONCAT.includes(callee.internalName)) {
      isPrepared = true;
      for (const name of names) compile(context, file, name);
    }
    return next(callee, ...rest);
  });
}

/** Call this before any code is generated. */
export function speedUpLibrary(context: ProgramContext): void {
  copyWithLoads(context);
  concatenateTemplates(context);
  prepareConcatenation(context, "speed", ["newString", "copyString"]);
  replaceCalls(context, "speed", [
    { callee: GROW_ARRAY, caller: "~lib/array/Array#push", by: "reserve" },
    // The calls of `==` itself have to stay, as asc narrows nullable types by them.
    { callee: COMPARE, caller: `${STRING}.__eq`, by: "differ" },
    { callee: COMPARE, by: "compare" },
    // A project that uses the hash function itself can see its values.
    ...(importsHash(context) ? [] : [{ callee: `${HASHES}/HASH`, by: "hash" }]),
  ]);
}
