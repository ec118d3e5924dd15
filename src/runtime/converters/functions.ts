import { type Heap, hold } from "../memory/heap.js";
import { DISPOSE, WRITTEN_DISPOSE } from "../objects/dispose.js";
import { merge } from "../objects/members.js";
import { type Converter, reference } from "./converter.js";
import { expected } from "./mismatch.js";

export type AnyFunction = (...values: never[]) => unknown;

/** Returns the function object that represents a JavaScript function of one type in the module. */
export type PointerOf = (callback: AnyFunction) => number;

interface Directions {
  /** Makes the JavaScript function that calls one of the module's. Those are never freed. */
  wrap?: (pointer: number) => AnyFunction;
  /** Set if a JavaScript function can be passed as this type. */
  pointerOf?: PointerOf;
  /** Set if one can be passed as any type, since the module may then store it under this type. */
  callbacks?: { functionAt(pointer: number): AnyFunction | undefined };
}

export function functionConverter(
  heap: Heap,
  { wrap, pointerOf, callbacks }: Directions,
): Converter {
  const wrappers = new Map<number, AnyFunction>();
  const pointers = new Map<unknown, number>();
  const lift = (pointer: number): AnyFunction => {
    const known = wrappers.get(pointer) ?? callbacks?.functionAt(pointer);
    if (known) return known;
    // Like any handle, it can be disposed of, which for a function does nothing.
    const nothing = { value() {} };
    const wrapper = Object.defineProperties(wrap?.(pointer) as AnyFunction, {
      [DISPOSE]: nothing,
      [WRITTEN_DISPOSE]: nothing,
    });
    wrappers.set(pointer, wrapper);
    pointers.set(wrapper, pointer);
    return wrapper;
  };
  return reference(lift, (value) => {
    if (typeof value !== "function") throw expected("a function", value);
    return pointers.get(value) ?? hold(heap, (pointerOf as PointerOf)(value as AnyFunction));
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
