// From the contract's values, which the reader has checked, to the class's.
import { describeValue } from "../../binding/simple/describe.js";
import { requestError } from "../../protocol/caller-faults.js";
import type { ClassBinding, Member, ObjectType, Place } from "./descriptors.js";
import { BUFFER, isTelling, keyOf, read, write } from "./members.js";

export function toClass(
  binding: ClassBinding,
  place: Place,
  value: unknown,
  path: string,
): unknown {
  if (!place.many) return convert(binding, place.type, value, path);
  if (value === undefined && place.optional) return undefined;
  let items = (value ?? []) as unknown[];
  if (place.type !== undefined) {
    items = items.map((item, index) =>
      convert(binding, place.type, item, `${path}[${index}]`),
    );
  }
  if (place.many === "array") return items;
  const set = new Set(items);
  if (set.size < items.length)
    throw requestError(`${path} is a set, but has an item twice.`);
  return set;
}

function convert(
  binding: ClassBinding,
  key: string | undefined,
  value: unknown,
  path: string,
): unknown {
  if (key === undefined || value === undefined || value === null) return value;
  if (key === BUFFER) return toBuffer(value as Uint8Array);
  // A nil element with attributes becomes `null`, the only nil that the class's
  // type has.
  if (read(value, "$nil") === true) return null;
  const type = binding.types[(read(value, "$type") as string) ?? key]!;
  const member = (it: Member, owner: unknown = value, at = path): unknown =>
    toClass(binding, it, read(owner, it.name), `${at}.${it.name}`);

  if ("list" in type) return member(type.list);
  if ("tuple" in type) {
    const items = type.tuple.map((it) => member(it));
    while (items.length > 0 && items.at(-1) === undefined) items.pop();
    return items;
  }
  if ("members" in type) return toObject(binding, type, value, member, path);

  const map = new Map<unknown, unknown>();
  ((read(value, "entry") ?? []) as unknown[]).forEach((entry, index) => {
    const at = `${path}.entry[${index}]`;
    const [name, item] = type.of.map((it) => member(it, entry, at));
    if (map.has(name))
      throw requestError(`${at} repeats a key: ${describeValue(name)}.`);
    map.set(name, item);
  });
  return type.entries === "map" ? map : Object.fromEntries(map);
}

function toObject(
  binding: ClassBinding,
  type: ObjectType,
  value: unknown,
  member: (it: Member) => unknown,
  path: string,
): object {
  const branch = type.choice?.find((members) =>
    members.some((it) => isTelling(it) && read(value, it.name) !== undefined),
  );
  const data = {};
  for (const it of branch ? [...type.members, ...branch] : type.members)
    write(data, keyOf(it), member(it));
  for (const [key, constant] of type.constants ?? []) {
    if ((read(data, key) ?? constant) !== constant)
      throw requestError(`${path}.${key} must be ${describeValue(constant)}.`);
    write(data, key, constant);
  }
  if (type.class === undefined) return data;

  const Class = binding.classes[type.class]!;
  const instance = (
    type.construct
      ? Reflect.construct(
          Class as unknown as new () => object,
          type.construct.map((key) => read(data, key)),
        )
      : Object.create(Class.prototype as object)
  ) as object;
  for (const [key, item] of Object.entries(data)) {
    // A property that the constructor has set from its arguments is not
    // overwritten.
    if (!type.construct?.includes(key) || read(instance, key) === undefined)
      write(instance, key, item);
  }
  return instance;
}

function toBuffer({ buffer, byteOffset, length }: Uint8Array): unknown {
  const node = globalThis as unknown as {
    Buffer: { from(...view: unknown[]): unknown };
  };
  return node.Buffer.from(buffer, byteOffset, length);
}
