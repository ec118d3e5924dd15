// The boundary: a description, in plain data, of everything that passes between a program and
// JavaScript. The compiler produces it, and the glue and the declarations are generated from it. A
// property named `export` holds the name of an export of the binary.
import type { BinaryImport } from "../binary/externals.js";

/** The import through which a module asks for space for the frames of a call that starts to wait. */
export const RESERVE_IMPORT = { module: "asc-loader/waiting", name: "reserve" };

// prettier-ignore
export type Scalar =
  "bool" | "i8" | "u8" | "i16" | "u16" | "i32" | "u32" | "i64" | "u64" | "f32" | "f64";

export type ValueType =
  | { kind: "void" }
  | { kind: "scalar"; name: Scalar }
  /** An `externref` or the like, which is passed on as it is. */
  | { kind: "external" }
  /** A `v128`, which JavaScript can neither pass nor receive. */
  | { kind: "vector" }
  /** An index into `Boundary.references`. `view` is set by `@js.view`, and says what that is on. */
  | { kind: "reference"; index: number; nullable: boolean; view?: "function" | "property" };

export interface Field extends Named {
  offset: number;
  type: ValueType;
  /**
   * Whether the field has an initializer. `initial` is the export that evaluates it, if the record
   * is ever passed in.
   */
  optional: boolean;
  initial?: string;
}

export interface RecordReference extends Named {
  kind: "record";
  /** Absent for an `@unmanaged` class. */
  id?: number;
  size: number;
  fields: Field[];
  /** The types that objects of its subclasses are returned as, by class id. */
  subclasses: { id: number; type: ValueType }[];
}

/** A reference that stays in the module's memory: a class instance or an opaque handle. */
export interface ObjectReference {
  kind: "object";
  name: string;
  /** The ids of the classes that are assignable to it. */
  ids: number[];
  /** For an `@unmanaged` class, which has no id in asc: a negative one that we assign. */
  unmanaged?: number;
  /** An index into `Boundary.classes`. */
  class?: number;
  /** An index into `Boundary.classes`, for the nearest base class that is a class in JavaScript. */
  baseClass?: number;
  /** The other objects in `Boundary.references` that it is assignable to. */
  bases: number[];
}

export interface FunctionReference {
  kind: "function";
  name: string;
  signature: Signature;
  /**
   * Set if such a function is ever passed to JavaScript: the export that calls one, with its
   * pointer as the first argument.
   */
  call?: string;
  /**
   * Set if JavaScript ever passes such a function in: the class of its objects, and the table entry
   * that they all share.
   */
  incoming?: { id: number; size: number; index: number };
}

export interface TypedArrayReference {
  kind: "typedArray";
  name: string;
  layout: { id: number; buffer: number; data: number; byteLength: number };
  goesIn?: boolean;
}

/**
 * Exports of the collection's methods. `construct` and `insert` exist only if one is passed in, and
 * `keys` and `values` only if one is returned.
 */
export interface CollectionMethods {
  construct?: string;
  insert?: string;
  keys?: string;
  values?: string;
}

type ReferenceByKind =
  | { kind: "string"; id: number }
  | { kind: "buffer"; id: number; goesIn?: boolean }
  | { kind: "date"; time: number; construct?: string }
  | TypedArrayReference
  | FunctionReference
  | { kind: "array"; element: ValueType; data: number; length: number; construct?: string }
  | { kind: "staticArray"; element: ValueType; id: number }
  | {
      kind: "map" | "set";
      /** `keys` and `values` are the array types that those methods return. A set has no keys. */
      types: { key?: ValueType; keys?: ValueType; value: ValueType; values?: ValueType };
      methods: CollectionMethods;
    }
  | RecordReference
  | ObjectReference;

export type Reference = ReferenceByKind & {
  /**
   * Set if some subclasses have wrappers in JavaScript. Those are passed by reference, with this
   * type.
   */
  asObject?: ValueType;
};

export interface Parameter {
  name: string;
  type: ValueType;
  form: "required" | "optional" | "rest";
  /**
   * The export that computes the default value from the earlier arguments. asc itself fills in the
   * last parameter.
   */
  default?: string;
  /** It is marked `@js.inout`. */
  inout?: boolean;
}

export interface Signature {
  receiver?: ValueType;
  parameters: Parameter[];
  result: ValueType;
  /** Set for an export or an import that is marked `@js.promise`. */
  isPromise?: true;
}

export interface Callable extends Signature {
  export: string;
  /** Whether asc has already wrapped a small integer result to the range of its type. */
  narrows: boolean;
}

/** Where a name is declared. The file is relative to the project's root, and both numbers start at 0. */
export type Place = [file: string, line: number, column: number];

export interface Named {
  name: string;
  doc?: string;
  /** Absent for the standard library. */
  place?: Place;
}

export interface Variable {
  /** A global is an object with a `value`. A static field reads as a plain property. */
  kind: "global" | "field";
  export: string;
  type: ValueType;
  mutable: boolean;
}

export interface Accessor {
  kind: "accessor";
  isField: boolean;
  /** For a field such as `name!: string`, whose getter aborts until it is assigned: its offset. */
  unassignedOffset?: number;
  get?: Callable;
  set?: Callable;
}

export interface EnumValue extends Named {
  value: number | { export: string };
}

/** An export of the module, or a member of a namespace or class. `members` are merged into it. */
export type Member = Named & { members: Member[] } & (
    | { kind: "function"; call: Callable }
    | Variable
    | Accessor
    | { kind: "enum"; values: EnumValue[] }
    | { kind: "class"; index: number }
    | { kind: "namespace" }
  );

export interface BoundClass extends Named {
  /** An index into `Boundary.classes`, always a lower one. */
  base?: number;
  abstract: boolean;
  id: number;
  /** Its own id, and the ids of its subclasses that are not classes in JavaScript. */
  ids: number[];
  /** Those of `ids` whose objects have no other state than its public fields. */
  fullyPublicIds: number[];
  /** Absent if there is no public constructor. */
  construct?: Callable;
  members: Member[];
  statics: Member[];
}

export interface HostImport extends Named {
  module: string;
  /** Its name in the binary, which differs from `name` if two imports share that. */
  key: string;
  /** The file that declares it, relative to the project's root. Absent for the standard library. */
  file?: string;
  value:
    | { kind: "function"; signature: Signature; code?: string }
    | { kind: "global"; type: ValueType; mutable: boolean }
    /** The import through which the module calls JavaScript functions of this type. */
    | { kind: "callback"; type: ValueType }
    /** A memory or a table, or whatever a transform added to the binary. */
    | { kind: "unbound"; external: BinaryImport };
  /** The optimizer has removed it. It stays in the types, so that they are the same in every mode. */
  unused?: boolean;
  /** Only the constructors of thrown errors call it, which plain asc never runs. It may be left out. */
  isForErrors?: boolean;
}

export interface Boundary {
  references: Reference[];
  classes: BoundClass[];
  exports: Member[];
  /** Plain classes that the entry exports, for their types. */
  typeExports: { name: string; type: ValueType }[];
  /** Exports of the binary that reach the user unwrapped, such as `memory` and `__collect`. */
  unbound: { name: string; kind: string }[];
  imports: HostImport[];
  /** The names of the classes whose objects can come out as opaque handles, by id. */
  opaqueNames: Record<number, string>;
  /** Whether the collector may run at any allocation. */
  collectsAnytime: boolean;
  /** Where an object's class id and size are, relative to its pointer. */
  header: { id: number; size: number };
  /** The names of the exported memory and, if the glue has to call it, of the start function. */
  memory?: string;
  start?: string;
  /** The exports that can leave frames on the shadow stack when they throw, or run out of memory. */
  unwinding: string[];
  /** The exports whose recursion can fill the engine's stack, where plain asc would fill the shadow stack. */
  recursing: string[];
  /** Set if an export or an import is marked `@js.promise`. */
  waiting?: {
    /** The exports that can call a marked import, directly or not. */
    reachingImports: string[];
    /** Whether any call can wait, so that the binary has `RESERVE_IMPORT`. */
    savesFrames: boolean;
  };
}
