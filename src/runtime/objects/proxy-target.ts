// Vue and others put objects behind a `Proxy`, which hides their private fields and is another key
// in a `WeakMap`. An own property that refers to the object itself can be read through the proxy.

export const TARGET = Symbol("target");

/** Does nothing to a frozen object. */
export function markAsTarget(object: object): void {
  Reflect.defineProperty(object, TARGET, { value: object, configurable: true });
}

/** Reads the descriptor, because a `get` trap may wrap the value in a proxy again. */
export function targetOf(proxy: unknown): object | undefined {
  if (typeof proxy !== "object" || !proxy) return undefined;
  return Object.getOwnPropertyDescriptor(proxy, TARGET)?.value as object | undefined;
}
