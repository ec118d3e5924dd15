import { readExternals, readImported } from "../../binary/externals.js";
import { readFeatures } from "../../binary/features.js";
import { readEntries, SectionId } from "../../binary/sections.js";
import { type Feature, ignore, TypeCode } from "../../binary/types.js";
import {
  list,
  withEntries,
  withLength,
  withoutCustomSection,
  withSection,
} from "../../binary/writing.js";
import { UserError } from "../../common/errors.js";
import type { Outputs, TranslateJob } from "../../protocol/job.js";
import type { Binaryen, BinaryenModule } from "../asc/types.js";
import { withModule } from "./module.js";
import { fixWasm2jsDifferences } from "./wasm2js-fixes.js";

/** Names the feature that wasm2js cannot translate, if the binary uses one. */
function findUnsupportedFeature(binary: Uint8Array): string | undefined {
  const [feature]: (Feature | undefined)[] = [...readFeatures(binary).features].filter(
    (used) => used !== "extended constants",
  );
  if (feature) return feature === "threads" ? "threads (atomics or shared memory)" : feature;
  return readExternals(binary).imports.some(
    ({ global }) => global?.mutable || global?.type === TypeCode.i64,
  )
    ? "an imported 64-bit or mutable global"
    : undefined;
}

/** One letter for each value of a Binaryen type, as `runtime/loading/translated.ts` reads them. */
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

/**
 * Returns the binary with every import as `env.i<index>`, and with a memory and table of its own.
 */
function numberImports(binary: Uint8Array): Uint8Array {
  const kept: Uint8Array[] = [];
  const own = { memory: [] as Uint8Array[], table: [] as Uint8Array[] };
  readEntries(binary, SectionId.import, (reader) => {
    reader.span(() => [reader.name(), reader.name()]);
    const start = reader.offset;
    const { kind } = readImported(reader, ignore);
    const described = reader.bytes.subarray(start, reader.offset);
    if (kind === "memory" || kind === "table") own[kind].push(described.subarray(1));
    else kept.push(Buffer.concat([withLength("env"), withLength(`i${kept.length}`), described]));
  });
  const numbered = withSection(binary, SectionId.import, list(kept));
  const withTable = withEntries(numbered, SectionId.table, own.table, "first");
  return withEntries(withTable, SectionId.memory, own.memory, "first");
}

/** The imports that `numberImports` has left, by the names that they had in `binary`. */
function describeImports(binaryen: Binaryen, module: BinaryenModule, binary: Uint8Array): object[] {
  let functions = 0;
  return readExternals(binary)
    .imports.filter(({ descriptor }) => !descriptor)
    .map(({ module: from, name, kind }) => {
      if (kind !== "function") return { module: from, name };
      const internal = binaryen.getFunctionInfo(module.getFunctionByIndex(functions++)).name;
      return { module: from, name, signature: signatureOf(binaryen, module, internal) };
    });
}

/** wasm2js writes an ES module that makes one instance. We want the function that makes it. */
function toFactory(script: string): string {
  const end = script.lastIndexOf("\nvar retasmFunc = asmFunc(");
  if (end < 0) throw new Error("wasm2js wrote a module of an unknown shape");
  const body = script
    .slice(0, end)
    .split("\n")
    .filter((line) => !line.startsWith("import "))
    .join("\n");
  const trap = body.includes("function wasm2js_trap(")
    ? ""
    : 'function wasm2js_trap() { throw new Error("abort"); }';
  return `function (imports) {\n${body}\n${trap}\nreturn asmFunc(imports);\n}`;
}

/** Translates a binary to JavaScript with Binaryen's wasm2js. */
export function translate(binaryen: Binaryen, { binary }: TranslateJob): Outputs["translate"] {
  const obstacle = findUnsupportedFeature(binary);
  if (obstacle) {
    throw new UserError(
      `"fallback" cannot translate this module to JavaScript, because it uses ${obstacle}.`,
    );
  }
  // wasm2js makes identifiers of names, and users' names can collide once it has.
  const prepared = fixWasm2jsDifferences(
    binaryen,
    numberImports(withoutCustomSection(binary, "name")),
  );
  return withModule(binaryen, prepared, (module) => {
    const imports = describeImports(binaryen, module, binary);
    const exports = numberExports(binaryen, module, binary);
    // AssemblyScript claims natural alignment for any address, which typed arrays would round down.
    module.runPasses(["dealign", "alignment-lowering", "legalize-js-interface"]);
    const create = toFactory(module.emitAsmjs());
    return {
      code: `{\nimports: ${JSON.stringify(imports)},\nexports: ${JSON.stringify(exports)},\ncreate: ${create},\n}`,
    };
  });
}
