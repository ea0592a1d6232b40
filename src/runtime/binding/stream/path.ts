// The path from a value to the array whose items are streamed.
import { invalidOption } from "../../core/errors.js";
import type { Struct, TypeBinding } from "../plan.js";
import { isStruct, listNames } from "../properties.js";
import type { Root } from "../root.js";

/** A message names the arrays among this many of the nearest properties. */
const MAX_VISITED = 2000;

/** The properties of a type and of those derived from it. An array has no type here. */
function propertiesOf(
  type: TypeBinding,
  root: Root,
  withDerived: boolean,
): [key: string, type: TypeBinding | undefined][] {
  if (type.kind !== "complex") return [];
  const derived = withDerived ? root.types.standIns(type) : [];
  return [type, ...derived.map((key) => root.types.byKey(key)!)].flatMap(
    (it) => {
      if (it.kind !== "complex") return [];
      const { shape, attributes, value, mixed } = it.plan();
      const held = (type: TypeBinding): TypeBinding | undefined =>
        type.kind === "array" ||
        (type.kind === "simple" && type.simple.builtin === "list")
          ? undefined
          : type;
      const all: [string, TypeBinding | undefined][] = mixed
        ? [["$content", undefined]]
        : shape.members.map((member) => [
            member.key,
            member.kind === "element" && !member.repeated
              ? held(member.slot.type)
              : undefined,
          ]);
      for (const { key, slot } of attributes) all.push([key, held(slot.type)]);
      if (value) all.push(["$value", held(value.type)]);
      return all;
    },
  );
}

/** The keys along a path. A key may itself hold dots, so the type decides where each ends. */
function keysOf(
  type: TypeBinding,
  path: string,
  root: Root,
): string[] | undefined {
  // Only the value shows what an `xs:anyType` holds.
  if (type.kind === "any") return path.split(".");
  for (const withDerived of [false, true]) {
    for (const [key, inner] of propertiesOf(type, root, withDerived)) {
      if (!inner && path === key) return [key];
      const rest =
        inner &&
        path.startsWith(`${key}.`) &&
        keysOf(inner, path.slice(key.length + 1), root);
      if (rest) return [key, ...rest];
    }
  }
  return undefined;
}

/** The paths of the arrays, nearest first. */
function arrayPaths(root: Root): string[] {
  const paths: string[] = [];
  const queue: [string, TypeBinding[]][] = [["", [root.slot.type]]];
  for (const [prefix, types] of queue) {
    for (const [key, type] of propertiesOf(types[0]!, root, false)) {
      if (!type) paths.push(prefix + key);
      else if (queue.length < MAX_VISITED && !types.includes(type))
        queue.push([`${prefix}${key}.`, [type, ...types]]);
    }
  }
  return paths;
}

/** The keys along a path that ends in an array. For any other, the error names those that do. */
export function resolvePath(root: Root | undefined, path: unknown): string[] {
  const keys =
    root && typeof path === "string" && keysOf(root.slot.type, path, root);
  if (keys) return keys;
  const paths = root ? arrayPaths(root) : [];
  throw invalidOption(
    `There is no array to stream at ${JSON.stringify(path)}. ${
      paths.length > 0
        ? `The arrays of ${root!.label} are at ${listNames(paths)}.`
        : "The contract declares none in this result."
    }`,
  );
}

/** Gives the items at a path, and the value with `[]` in their place. The given value stays as it is. */
export function takeItems(
  value: unknown,
  [key, ...keys]: readonly string[],
): [items: unknown[], rest: unknown] {
  if (key === undefined)
    return Array.isArray(value) ? [value, []] : [[], value];
  if (!isStruct(value) || !Object.hasOwn(value, key)) return [[], value];
  const [items, rest] = takeItems(value[key], keys);
  const copy: Struct = { ...value, [key]: rest };
  return [items, items.length > 0 ? copy : value];
}
