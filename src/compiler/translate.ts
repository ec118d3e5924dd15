import { readExternals } from "../binary/externals.js";
import { Problem } from "../problem.js";
import type { Binaryen, BinaryenModule } from "./asc-types.js";
import { withModule } from "./binaryen-module.js";
import type { Outputs, TranslateJob } from "./job.js";
import { makeExact } from "./translate-exactness.js";

const UNTRANSLATABLE: [feature: string, sign: RegExp][] = [
  ["SIMD", /^ *\((?:v128|[if]\d+x\d+)\.|^ *\((?:type|local|global) [^"\n]*\bv128\b/m],
  ["threads (atomics or shared memory)", /^ *\((?:\w+\.)?atomic\.|\(memory \S+ \d+ \d+ shared\)/m],
  ["garbage-collected references", /^ *\((?:struct\.|array\.|string\.|ref\.i31|i31\.)/m],
  ["an imported 64-bit or mutable global", /^ \(import .*\(global \S+ (?:i64|\(mut)/m],
];

/** One letter for each value of a Binaryen type, as `runtime/translated.ts` reads them. */
function lettersOf(binaryen: Binaryen, types: number): string {
  const letters = new Map([
    [binaryen.i32, "i"],
    [binaryen.i64, "j"],
    [binaryen.f32, "f"],
    [binaryen.f64, "f"],
  ]);
  return binaryen
    .expandType(types)
    .map((type) => letters.get(type) ?? "r")
    .join("");
}

function signatureOf(binaryen: Binaryen, module: BinaryenModule, name: string): object {
  const { params, results } = binaryen.getFunctionInfo(module.getFunction(name));
  return { parameters: lettersOf(binaryen, params), result: lettersOf(binaryen, results) };
}

/** Exports everything as `e<index>`, since wasm2js makes identifiers of the names. */
function numberExports(binaryen: Binaryen, module: BinaryenModule, binary: Uint8Array): object[] {
  const exports = readExternals(binary).exports.map(({ name, kind }) => {
    const { value } = binaryen.getExportInfo(module.getExport(name));
    module.removeExport(name);
    return { name, kind, value };
  });
  return exports.map(({ name, kind, value }, index) => {
    const alias = `e${index}`;
    if (kind === "memory") module.addMemoryExport(value, alias);
    if (kind === "table") module.addTableExport(value, alias);
    if (kind === "function") {
      module.addFunctionExport(value, alias);
      return { name, signature: signatureOf(binaryen, module, value) };
    }
    if (kind !== "global") return { name };
    const { type, mutable } = binaryen.getGlobalInfo(module.getGlobal(value));
    module.addFunction(`get.${alias}`, binaryen.none, type, [], module.global.get(value, type));
    module.addFunctionExport(`get.${alias}`, alias);
    if (mutable) {
      module.addFunction(
        `set.${alias}`,
        type,
        binaryen.none,
        [],
        module.global.set(value, module.local.get(0, type)),
      );
      module.addFunctionExport(`set.${alias}`, `s${index}`);
    }
    return { name, global: lettersOf(binaryen, type) };
  });
}

/** Gives the text with every import as `env.i<index>`, and with a memory and table of its own. */
function numberImports(
  binaryen: Binaryen,
  module: BinaryenModule,
): { text: string; imports: object[] } {
  const imports: object[] = [];
  const storage: string[] = [];
  const line = /^ \(import "(?:[^"\\]|\\.)*" "(?:[^"\\]|\\.)*" (\((\w+) \$(\S+) .*)\)$/gm;
  const text = module
    .emitText()
    .replace(line, (_, declaration: string, kind: string, internal: string) => {
      if (kind === "memory" || kind === "table") {
        storage.push(declaration);
        return "";
      }
      const isFunction = kind === "func";
      const info = isFunction
        ? binaryen.getFunctionInfo(module.getFunction(internal))
        : binaryen.getGlobalInfo(module.getGlobal(internal));
      const signature = isFunction ? signatureOf(binaryen, module, internal) : undefined;
      return ` (import "env" "i${imports.push({ module: info.module, name: info.base, signature }) - 1}" ${declaration})`;
    });
  const end = text.lastIndexOf("\n)");
  return { text: [text.slice(0, end), ...storage, ")"].join("\n"), imports };
}

/** wasm2js writes an ES module that makes one instance. We want the function that makes it. */
function toFactory(script: string): string {
  const end = script.lastIndexOf("\nvar retasmFunc = asmFunc(");
  if (end < 0) throw new Error("wasm2js wrote a module of an unknown shape");
  const body = script.slice(0, end).replace(/^import .*$/gm, "");
  const trap = body.includes("function wasm2js_trap(")
    ? ""
    : 'function wasm2js_trap() { throw new Error("abort"); }';
  return `function (imports) {\n${body}\n${trap}\nreturn asmFunc(imports);\n}`;
}

/** Translates a binary to JavaScript with Binaryen's wasm2js. */
export function translate(binaryen: Binaryen, { binary }: TranslateJob): Outputs["translate"] {
  const { text, imports, exports, features } = withModule(binaryen, binary, (module) => {
    const whole = module.emitText();
    const [feature] = UNTRANSLATABLE.find(([, sign]) => sign.test(whole)) ?? [];
    if (feature) {
      throw new Problem(
        `"fallback" cannot translate this module to JavaScript, because it uses ${feature}.`,
      );
    }
    // Names with odd characters would trip the text format. Reading them back gives plain ones.
    binaryen.setDebugInfo(false);
    return withModule(binaryen, module.emitBinary(), (plain) => ({
      exports: numberExports(binaryen, plain, binary),
      ...numberImports(binaryen, plain),
      features: plain.getFeatures(),
    }));
  });

  const maximum = /^ ?\(memory \S+ \d+ (\d+)\)$/m.exec(text)?.[1];
  const module = binaryen.parseText(
    makeExact(text, maximum === undefined ? undefined : Number(maximum)),
  );
  try {
    module.setFeatures(features);
    // AssemblyScript claims natural alignment for any address, which typed arrays would round down.
    module.runPasses(["dealign", "alignment-lowering", "legalize-js-interface"]);
    const create = toFactory(module.emitAsmjs());
    return {
      code: `{\nimports: ${JSON.stringify(imports)},\nexports: ${JSON.stringify(exports)},\ncreate: ${create},\n}`,
    };
  } finally {
    module.dispose();
  }
}
