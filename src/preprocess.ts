import { findDefect } from "./binary/validate.js";
import { decodeBase64 } from "./runtime/loading/base64.js";

interface Instantiation {
  bufferSource: string;
  importObject: string;
}

/** The pieces of the output. Each is, or returns, JavaScript source. */
interface OutputTemplate {
  /** The name of the generated function's parameter. */
  importObjectArg: string;
  /** The expression for the import object. */
  defaultImportObject(parts: { importObjectArg: string }): string;
  /** The expression for the bytes. */
  bufferSource(parts: { buffer: Buffer }): string;
  /** The expression that instantiates the module. */
  wasmModuleInstance(parts: Instantiation): string;
  /** Replaces `wasmModuleInstance` when `sync` is set. */
  wasmModuleInstanceSync(parts: Instantiation): string;
  /** The whole function. */
  moduleExport(parts: { importObjectArg: string; wasmModuleInstance: string }): string;
}

interface PreprocessOptions {
  /**
   * The encoding in which an input string is read as bytes.
   * @default "binary"
   */
  encoding?: BufferEncoding;
  /**
   * Throws an error if the bytes are not a valid module.
   * @default true
   */
  validate?: boolean;
  /**
   * Makes the generated function return an `Instance` instead of a promise of `{ instance, module
   * }`.
   * @default false
   */
  sync?: boolean;
  /**
   * Throws an error if the input has this number of bytes or more.
   * @default 2 ** 30
   */
  maxBufferSourceSize?: number;
  /**
   * Replaces `maxBufferSourceSize` when `sync` is set.
   * @default 4096
   */
  maxBufferSourceSizeSync?: number;
  /** Replaces parts of the generated code. */
  template?: Partial<OutputTemplate>;
}

const DEFAULT_TEMPLATE: OutputTemplate = {
  importObjectArg: "importObject",
  defaultImportObject: ({ importObjectArg: name }) =>
    `(typeof ${name} === "object" && ${name} || {})`,
  bufferSource: ({ buffer }) => `(${decodeBase64.toString()})("${buffer.toString("base64")}")`,
  wasmModuleInstance: (parts) =>
    `WebAssembly.instantiate(${parts.bufferSource}, ${parts.importObject})`,
  wasmModuleInstanceSync: (parts) =>
    `new WebAssembly.Instance(new WebAssembly.Module(${parts.bufferSource}), ${parts.importObject})`,
  moduleExport: (parts) =>
    `function instantiate(${parts.importObjectArg}) { return ${parts.wasmModuleInstance}; }`,
};

function toBuffer(input: unknown, encoding: BufferEncoding): Buffer {
  if (typeof input === "string") return Buffer.from(input, encoding);
  if (ArrayBuffer.isView(input))
    return Buffer.from(input.buffer, input.byteOffset, input.byteLength);
  if (typeof (input as ArrayBuffer | undefined)?.byteLength === "number")
    return Buffer.from(input as ArrayBuffer);
  throw new TypeError(
    `preprocess() takes bytes or a string, got ${input === null ? "null" : typeof input}`,
  );
}

/** Turns a binary into the source of one function expression that instantiates it. */
function preprocess(
  input: ArrayBufferView | ArrayBuffer | string,
  options: PreprocessOptions = {},
): string {
  const { encoding = "binary", validate = true, sync = false } = options;
  const buffer = toBuffer(input, encoding);

  const limitName = sync ? "maxBufferSourceSizeSync" : "maxBufferSourceSize";
  const limit = options[limitName] ?? (sync ? 4096 : 2 ** 30);
  if (buffer.length >= limit) {
    throw new RangeError(
      `The binary exceeds the maximum size: it has ${buffer.length} bytes, and ${limitName} is ${limit}`,
    );
  }
  const defect = validate ? findDefect(buffer) : undefined;
  if (defect && !defect.tooNew)
    throw new Error(`The input is not a valid WebAssembly module: ${defect.reason}`);

  const given = Object.entries(options.template ?? {}).filter(([, part]) => part !== undefined);
  const template: OutputTemplate = { ...DEFAULT_TEMPLATE, ...Object.fromEntries(given) };
  const { importObjectArg } = template;
  const wasmModuleInstance = template[sync ? "wasmModuleInstanceSync" : "wasmModuleInstance"]({
    bufferSource: template.bufferSource({ buffer }),
    importObject: template.defaultImportObject({ importObjectArg }),
  });
  return template.moduleExport({ importObjectArg, wasmModuleInstance });
}

// For ES modules that were compiled to CommonJS without an interop helper.
preprocess.default = preprocess;

// eslint-disable-next-line @typescript-eslint/no-namespace -- the way to export types beside `export =`
declare namespace preprocess {
  export type Options = PreprocessOptions;
  export type Template = OutputTemplate;
}

export = preprocess;
