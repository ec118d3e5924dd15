// Recognizes the code that creates an object or uses one of its fields, for `escapes.ts`.
import { ARRAY, NEW_ARRAY } from "../asc/names.js";
import { isFromStandardLibrary } from "../asc/toolchain.js";
import type { Asc } from "../asc/types.js";
import type { Code } from "../ir/code.js";
import { isNull, type Local, localOf, type Node, some } from "../ir/nodes.js";

/** A field of a class, or an element of an array. The offset of an element is its index. */
export interface Field {
  offset: number;
  bytes: number;
  isSigned: boolean;
  type: number;
  isObject: boolean;
}

export interface Shape {
  allocator: string;
  id: number;
  size: number;
  fields: Field[];
}

export interface Access {
  local: Local;
  offset: number;
  isWrite: boolean;
  fits(shape: Shape): boolean;
}

const MAX_FIELDS = 16;
/** Where an object's class id is, relative to its address. */
const CLASS_ID = -8;
/** Stands for an array's length in `Access.offset`. */
const LENGTH = Infinity;

const shapeCaches = new WeakMap<Code, Map<string, Shape | undefined>>();

function toField(type: Asc.Type, offset: number): Field {
  return {
    offset,
    bytes: type.byteSize,
    isSigned: type.isSignedIntegerValue,
    type: type.toRef(),
    isObject: type.isManaged,
  };
}

/** The classes of the standard library are left out, as their fields have raw pointers. */
function fieldsOf({ context: { toolchain } }: Code, owner: Asc.Class): Field[] | undefined {
  for (let each = owner; each.base; each = each.base)
    if (isFromStandardLibrary(toolchain, each)) return undefined;
  if (!owner.base) return undefined;
  return [...(owner.members?.values() ?? [])].flatMap((member) =>
    member instanceof toolchain.as.PropertyPrototype && member.instance?.isField
      ? toField(member.instance.type, member.instance.memoryOffset)
      : [],
  );
}

/** For a call that creates an object of a class, or an array whose elements are then assigned one by one. */
export function shapeOf(code: Code, node: Node): Shape | undefined {
  const { program } = code.context;
  if (
    node.kind !== "call" ||
    (node.target !== NEW_ARRAY && node.target !== program.newInstance.internalName)
  )
    return undefined;
  const values = node.children.map((operand) => (operand.kind === "i32" ? operand.value : NaN));
  const cache = shapeCaches.get(code) ?? new Map<string, Shape | undefined>();
  shapeCaches.set(code, cache);
  const key = values.join();
  if (!cache.has(key)) {
    const isArray = node.target === NEW_ARRAY;
    const [size, id] = [values[0], values[isArray ? 2 : 1]];
    const owner =
      values.some(Number.isNaN) || (isArray && (values[3] !== 0 || size > MAX_FIELDS))
        ? undefined
        : program.managedClasses.get(id);
    const element = isArray && owner?.typeArguments?.[0];
    const fields = element
      ? Array.from({ length: size }, (_, index) => toField(element, index))
      : owner && !isArray && fieldsOf(code, owner);
    cache.set(
      key,
      fields && fields.length <= MAX_FIELDS
        ? { allocator: node.target, id, size, fields }
        : undefined,
    );
  }
  return cache.get(key);
}

export function accessOf(node: Node): Access | undefined {
  const [first, second] = node.children as (Node | undefined)[];
  const value = node.children.at(-1);
  // Storing anything else could change the local, or create its object, after the local is read.
  const isSimple = value?.children.length === 0 && localOf(value) !== (first && localOf(first));
  if (
    node.kind === "load" &&
    first?.kind === "binary" &&
    first.operator === "SubI32" &&
    node.offset === 0
  ) {
    const [object, distance] = first.children;
    const isClassId =
      object.kind === "localGet" && distance.kind === "i32" && distance.value === -CLASS_ID;
    return isClassId
      ? { local: object.local, offset: CLASS_ID, isWrite: false, fits: () => true }
      : undefined;
  }
  if (first?.kind !== "localGet") return undefined;
  const { local } = first;
  if (node.kind === "load" || (node.kind === "store" && isSimple)) {
    const { offset, bytes, kind, isSigned } = node;
    const type = kind === "load" ? node.type : value?.type;
    const fits = ({ allocator, fields }: Shape): boolean =>
      allocator !== NEW_ARRAY &&
      fields.some(
        (field) =>
          field.offset === offset &&
          field.bytes === bytes &&
          field.type === type &&
          (kind === "store" || bytes >= 4 || field.isSigned === isSigned),
      );
    return { local, offset, isWrite: kind === "store", fits };
  }
  const method =
    node.kind === "call" &&
    node.target.startsWith(ARRAY) &&
    /#(__get|__uget|__set|get:length)$/.exec(node.target)?.[1];
  const offset =
    method === "get:length" ? LENGTH : second?.kind === "i32" ? second.value : undefined;
  if (!method || offset === undefined) return undefined;
  const isWrite = method === "__set";
  // Reading a hole is an error, and evaluating the value must not change which array is meant.
  const isUnsafe =
    isWrite && (isNull(value as Node) || some(value as Node, (each) => localOf(each) === local));
  const fits = ({ allocator, fields }: Shape): boolean =>
    allocator === NEW_ARRAY &&
    (offset === LENGTH ||
      (offset in fields && !(isUnsafe && (fields[0].isObject || !isNull(value as Node)))));
  return { local, offset, isWrite, fits };
}
