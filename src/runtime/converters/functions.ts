import { type Heap, hold } from "../memory/heap.js";
import { DISPOSE } from "../objects/dispose.js";
import { merge } from "../objects/members.js";
import { type Converter, reference } from "./converter.js";
import { expected } from "./mismatch.js";

export type AnyFunction = (...values: never[]) => unknown;

/** The JavaScript functions of one type that the module has, if any can go in. */
export interface Incoming {
  pointerOf(callback: AnyFunction): number;
  functionAt(pointer: number): AnyFunction | undefined;
}

/** `wrap` makes the JavaScript function that calls one of the module's. Those are static, and never freed. */
export function functionConverter(
  heap: Heap,
  { wrap, incoming }: { wrap?: (pointer: number) => AnyFunction; incoming?: Incoming },
): Converter {
  const wrappers = new Map<number, AnyFunction>();
  const pointers = new Map<unknown, number>();
  const lift = (pointer: number): AnyFunction => {
    const known = wrappers.get(pointer) ?? incoming?.functionAt(pointer);
    if (known) return known;
    // Like any handle, it can be disposed of, which for a function does nothing.
    const wrapper = Object.defineProperty(wrap?.(pointer) as AnyFunction, DISPOSE, { value() {} });
    wrappers.set(pointer, wrapper);
    pointers.set(wrapper, pointer);
    return wrapper;
  };
  return reference(lift, (value) => {
    if (typeof value !== "function") throw expected("a function", value);
    return (
      pointers.get(value) ?? hold(heap, (incoming as Incoming).pointerOf(value as AnyFunction))
    );
  });
}

/** A global that holds a function: it can be called, and has its `value` as any global does. */
export function callableVariable(global: { value: AnyFunction | null }): AnyFunction {
  return merge((...values: never[]) => (global.value as AnyFunction)(...values), global);
}

/** A constant is the function itself, unless the start function that computes it is yet to run. */
export function callableConstant(global: { value: AnyFunction | null }): AnyFunction {
  const { value } = global;
  return value ? merge(value, global) : callableVariable(global);
}
