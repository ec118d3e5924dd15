import type { ASUtil } from "@assemblyscript/loader";

// With these, TypeScript can read the signatures in an AssemblyScript file as they are.
declare global {
  type bool = boolean;
  type i8 = number;
  type i16 = number;
  type i32 = number;
  type i64 = bigint;
  type isize = number;
  type u8 = number;
  type u16 = number;
  type u32 = number;
  type u64 = bigint;
  type usize = number;
  type f32 = number;
  type f64 = number;
}

/** The address of a `Target` in a module's memory. */
export type Pointer<Target = unknown> = number & { readonly __target: Target };

export type NonPointerTypes = number | bigint | boolean;
// eslint-disable-next-line @typescript-eslint/no-invalid-void-type -- it stands for a result
type Nothing = void;
type Scalar = NonPointerTypes | Nothing;
type AnyFunction = (...parameters: never) => unknown;
type AnyClass = abstract new (...parameters: never) => unknown;

export type NullablePointer<Target> = Target extends null | Nothing ? null : Pointer<Target>;

/** A value as it comes out of a module. Those of the types `Kept` are no pointers. */
type Lowered<Value, Kept = NonPointerTypes> = Value extends Kept | Nothing
  ? Value
  : Value extends null
    ? 0
    : Pointer<Value>;
/** A value as it goes in, where `null` passes for 0. */
type Passed<Value, Kept> = Lowered<Value, Kept> | Extract<Value, null>;

/** What a type becomes where the module takes and gives pointers. */
export type PointerCast<Type, Kept = NonPointerTypes> = Type extends AnyClass
  ? PointerCastInstance<Type, Kept>
  : Type extends AnyFunction
    ? PointerCastFunction<Type, Kept>
    : Passed<Type, Kept>;

export type PointerCastArray<List extends readonly unknown[], Kept = NonPointerTypes> = {
  [Index in keyof List]: Passed<List[Index], Kept>;
};

export type PointerCastFunction<Type extends AnyFunction, Kept = NonPointerTypes> = Type extends (
  ...parameters: infer List
) => infer Result
  ? (...parameters: PointerCastArray<List, Kept>) => Lowered<Result, Kept>
  : never;

export type PointerCastObject<Type, Kept = NonPointerTypes> = {
  [Name in keyof Type]: PointerCast<Type[Name], Kept>;
};

/** An object of a class. One that has only numbers keeps its own type. */
type Wrapped<Instance, Kept> =
  Instance extends PointerCastObject<Instance, Kept> ? Instance : PointerCastObject<Instance, Kept>;

/** A class, with its static members and `wrap`, which makes an object of a pointer. */
export type PointerCastInstance<
  Class extends AnyClass,
  Kept = NonPointerTypes,
> = Class extends abstract new (...parameters: infer List) => infer Instance
  ? (new (...parameters: PointerCastArray<List, Kept>) => Wrapped<Instance, Kept>) & {
      wrap(pointer: number): Wrapped<Instance, Kept>;
    } & PointerCastObject<Omit<Class, "prototype">, Kept>
  : never;

/** A URL of a module, as as-loader exported it. */
// eslint-disable-next-line @typescript-eslint/no-wrapper-object-types -- that was a `String` object
export interface AsLoaderModule<Module> extends String {
  fallback?(): Promise<Module>;
}

type Global<Value> = { value: Value; valueOf(): Value };

/** The exports behind a module's type, which is its source's or its generated declaration's. */
type Declared<Module> =
  Module extends AsLoaderModule<infer Inner>
    ? Inner
    : Module extends {
          default: (...parameters: never[]) => infer Exports;
          compile: () => Promise<WebAssembly.Module>;
        }
      ? Awaited<Exports>
      : Module;

/** The helpers of `@assemblyscript/loader`, with typed pointers where they take or make one. */
export interface AsLoaderRuntime extends Omit<
  ASUtil,
  "__newString" | "__getString" | "__newArray" | "__pin"
> {
  __newString(text: string): Pointer<string>;
  __getString(pointer: Pointer<string>): string;
  __newArray<Target>(
    id: number | Global<number>,
    values: ArrayLike<number | bigint>,
  ): Pointer<Target>;
  __pin<Address extends number>(pointer: Address): Address;
  _start(): void;
}

type PointerExport<Export> = Export extends AnyFunction
  ? PointerCastFunction<Export>
  : Export extends AnyClass
    ? PointerCastInstance<Export> & Export
    : Export extends Scalar | string | ArrayLike<unknown>
      ? Global<Lowered<Export>>
      : Export;

export type PointerExports<Module> = AsLoaderRuntime & {
  [Name in keyof Declared<Module>]: [Declared<Module>[Name]] extends [Scalar | string | null]
    ? Global<Lowered<Declared<Module>[Name]>>
    : PointerExport<Declared<Module>[Name]>;
};

export type ValueExports<Module> = {
  [Name in keyof Declared<Module>]: Declared<Module>[Name] extends (
    ...parameters: never[]
  ) => unknown
    ? Declared<Module>[Name] & { returnType?: string }
    : Declared<Module>[Name] extends Scalar | string | ArrayLike<unknown>
      ? Global<Declared<Module>[Name]>
      : Declared<Module>[Name];
};
