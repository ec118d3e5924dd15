import type { ValueType } from "../../protocol/boundary.js";
import type { Platform } from "./loading.js";

/** The helper objects of an instance. Each is created only if the glue uses it. */
export type InstanceHelper =
  "heap" | "objects" | "callbacks" | "recursionGuard" | "copyCache" | "warned";

/** What the code that defines one converter needs of the others. Each method returns an identifier. */
export interface ConverterNames {
  readonly platform: Platform;
  use(name: InstanceHelper): string;
  of(type: ValueType): string;
  /** The converter of a field or an element, which also loads and stores it. */
  stored(type: ValueType): string;
  /** The converter of a value inside another, which copies an object only once if it occurs several times. */
  part(type: ValueType): string;
}
