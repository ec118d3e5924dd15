// What generated programs check their answers with, in Node and in browsers. checks.d.ts has the
// types that make each call a check of the declaration too.

/** A text that differs for any two values that do. */
function show(value) {
  if (typeof value !== "object" || value === null)
    return `${typeof value} ${Object.is(value, -0) ? "-0" : JSON.stringify(String(value))}`;
  const tag = Object.prototype.toString.call(value).slice(8, -1);
  if (tag === "Date") return `Date ${value.getTime()}`;
  const parts =
    tag === "ArrayBuffer"
      ? new Uint8Array(value)
      : tag === "Object"
        ? Object.entries(value)
        : value;
  return `${tag}(${Array.from(parts, show).join(", ")})`;
}

export const notes = [];

export function same(actual, expected) {
  if (show(actual) !== show(expected))
    throw new Error(`Got ${show(actual)}, not ${show(expected)}`);
}

export const untyped = same;
export const instanceOf = (value, Class) => same(value instanceof Class, true);

export function fails(call, pattern) {
  try {
    call();
  } catch (error) {
    if (pattern.test(error.message)) return;
    throw error;
  }
  throw new Error(`Nothing was thrown for ${pattern}`);
}

export function present(value) {
  same(value === null, false);
  return value;
}
