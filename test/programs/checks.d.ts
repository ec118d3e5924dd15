export const notes: string[];
export function same<Value>(actual: Value, expected: NoInfer<Value>): void;
export function untyped(actual: unknown, expected: unknown): void;
export function fails(call: () => unknown, message: RegExp): void;
export function instanceOf<Value>(value: Value, Class: { prototype: NoInfer<Value> }): void;
export function present<Value>(value: Value | null): Value;
