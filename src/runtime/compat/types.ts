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

// eslint-disable-next-line @typescript-eslint/no-invalid-void-type -- it stands for a result
type Scalar = number | bigint | boolean | void;
type Lowered<Value> = Value extends Scalar ? Value : Value extends null ? 0 : Pointer<Value>;
type Global<Value> = { value: Value; valueOf(): Value };

/** The exports behind a module's type, which is its source's or its generated declaration's. */
type Declared<Module> = Module extends {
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

export type PointerExports<Module> = AsLoaderRuntime & {
  [Name in keyof Declared<Module>]: Declared<Module>[Name] extends (
    ...parameters: infer Parameters
  ) => infer Result
    ? (
        ...parameters: { [Index in keyof Parameters]: Lowered<Parameters[Index]> }
      ) => Lowered<Result>
    : Declared<Module>[Name] extends Scalar | string | ArrayLike<unknown>
      ? Global<Lowered<Declared<Module>[Name]>>
      : Declared<Module>[Name];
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
