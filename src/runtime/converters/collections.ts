import { type Heap, hold, type Raw } from "../memory/heap.js";
import { type Converter, reference } from "./converter.js";
import { addPath, expected, tagOf } from "./mismatch.js";

/** The collection's own methods, as exports of the binary. */
interface Methods {
  construct(self: 0): number;
  insert(collection: number, ...entry: Raw[]): void;
  keys(collection: number): number;
  values(collection: number): number;
}

/** Converts an array that nothing in the module refers to, and keeps it alive meanwhile. */
function liftTemporary(heap: Heap, list: Converter, pointer: number): unknown[] {
  const mark = heap.top;
  const values = list.lift(hold(heap, pointer)) as unknown[];
  heap.release(mark);
  return values;
}

function fill<Entry>(
  pointer: number,
  entries: Iterable<Entry>,
  insert: (entry: Entry) => void,
): number {
  // Each entry stays held, since a later key may replace it while it is still shared with another.
  let index = 0;
  try {
    for (const entry of entries) {
      insert(entry);
      index++;
    }
  } catch (error) {
    throw addPath(`[entry ${index}]`, error);
  }
  return pointer;
}

/** `keys` and `values` convert the arrays that the methods of those names return. */
export function mapConverter(
  heap: Heap,
  methods: Methods,
  types: { key: Converter; value: Converter; keys: Converter; values: Converter },
): Converter {
  return reference(
    (pointer) => {
      const keys = liftTemporary(heap, types.keys, methods.keys(pointer));
      const values = liftTemporary(heap, types.values, methods.values(pointer));
      return new Map(keys.map((key, index) => [key, values[index]]));
    },
    (map) => {
      if (tagOf(map) !== "Map") throw expected("a Map", map);
      const pointer = hold(heap, methods.construct(0));
      return fill(pointer, map as Map<unknown, unknown>, ([key, value]) =>
        methods.insert(pointer, types.key.lower(key), types.value.lower(value)),
      );
    },
  );
}

export function setConverter(
  heap: Heap,
  methods: Methods,
  types: { value: Converter; values: Converter },
): Converter {
  return reference(
    (pointer) => new Set(liftTemporary(heap, types.values, methods.values(pointer))),
    (set) => {
      if (tagOf(set) !== "Set") throw expected("a Set", set);
      const pointer = hold(heap, methods.construct(0));
      return fill(pointer, set as Set<unknown>, (value) =>
        methods.insert(pointer, types.value.lower(value)),
      );
    },
  );
}
