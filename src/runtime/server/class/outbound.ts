// From the class's values to the contract's. Only declared properties are
// taken. A simple value that does not fit is left for the writer to report.
import { isStruct } from "../../binding/properties.js";
import { describeValue } from "../../binding/simple/describe.js";
import { WebServiceError } from "../../core/errors.js";
import type { ClassBinding, Member, ObjectType, Place } from "./descriptors.js";
import {
  BUFFER,
  isInstance,
  isTelling,
  keyOf,
  read,
  write,
} from "./members.js";

/** Converts one result or one fault. */
export class Outbound {
  readonly #binding: ClassBinding;
  readonly #ancestors = new Set<unknown>();

  constructor(binding: ClassBinding) {
    this.#binding = binding;
  }

  place(place: Place, value: unknown, path: string): unknown {
    if (!place.many) return this.#convert(place.type, value, path);
    if (value === undefined && place.optional) return undefined;
    const isSet = place.many === "set";
    if (isSet ? !hasTag(value, "Set") : !Array.isArray(value))
      throw wrong(path, isSet ? "a Set" : "an array", value);
    const items = isSet ? [...(value as Set<unknown>)] : (value as unknown[]);
    return place.type === undefined
      ? items
      : items.map((item, index) =>
          this.#convert(place.type, item, `${path}[${index}]`),
        );
  }

  /** The type's own members of `value`, whatever else it is. */
  object(key: string, value: unknown, path: string): object {
    const type = this.#binding.types[key] as ObjectType;
    const branches = (type.choice ?? []).filter((members) =>
      members.some(
        (it) => isTelling(it) && read(value, keyOf(it)) !== undefined,
      ),
    );
    const members = [...type.members, ...branches.flat()];
    return this.#members(members, (it) => read(value, keyOf(it)), path);
  }

  #convert(key: string | undefined, value: unknown, path: string): unknown {
    if (key === undefined || key === BUFFER) return value;
    if (value === undefined || value === null) return value;
    if (this.#ancestors.has(value))
      throw invalid(path, "contains itself, which XML cannot express");
    this.#ancestors.add(value);
    const converted = this.#structure(key, value, path);
    this.#ancestors.delete(value);
    return converted;
  }

  #structure(key: string, value: unknown, path: string): unknown {
    const type = this.#binding.types[key]!;
    if ("list" in type) return this.#members([type.list], () => value, path);
    if ("tuple" in type) {
      if (!Array.isArray(value) || value.length > type.tuple.length)
        throw wrong(path, `a tuple of ${type.tuple.length}`, value);
      return this.#members(type.tuple, (_, index) => value[index], path);
    }
    if ("entries" in type) {
      const isMap = type.entries === "map";
      if (isMap ? !hasTag(value, "Map") : !isStruct(value))
        throw wrong(path, isMap ? "a Map" : "an object", value);
      const pairs = isMap
        ? [...(value as Map<unknown, unknown>)]
        : Object.entries(value as object).filter(([, it]) => it !== undefined);
      const entry = pairs.map((pair, at) =>
        this.#members(
          type.of,
          (_, index) => pair[index],
          `${path}.entry[${at}]`,
        ),
      );
      return { entry };
    }
    if (typeof value !== "object" || Array.isArray(value))
      throw wrong(path, "an object", value);
    const chosen = type.derived ? this.#choose(key, type, value, path) : key;
    const object = this.object(chosen, value, path);
    return chosen === key ? object : Object.assign(object, { $type: chosen });
  }

  #members(
    members: readonly Member[],
    get: (member: Member, index: number) => unknown,
    path: string,
  ): object {
    const object = {};
    members.forEach((it, index) =>
      write(
        object,
        it.name,
        this.place(it, get(it, index), `${path}.${it.name}`),
      ),
    );
    return object;
  }

  /**
   * Chooses a value's type: an instance by its class, and other data by the
   * type that has most of its properties.
   */
  #choose(
    key: string,
    declared: ObjectType,
    value: unknown,
    path: string,
  ): string {
    const { types, classes } = this.#binding;
    const keys = [...(declared.abstract ? [] : [key]), ...declared.derived!];
    const has = (it: Member): boolean => read(value, keyOf(it)) !== undefined;
    let best: { key: string; score: number } | undefined;
    let nearest: { key: string; prototype: unknown } | undefined;
    for (const key of keys) {
      const {
        members,
        constants = [],
        discriminant,
        class: name,
      } = types[key] as ObjectType;
      if (
        discriminant &&
        !discriminant[1].includes(read(value, discriminant[0]))
      )
        continue;
      if (constants.some(([at, constant]) => read(value, at) !== constant))
        continue;
      const Class = name === undefined ? undefined : classes[name];
      if (
        isInstance(value, Class) &&
        (!nearest || isBelow(Class!.prototype, nearest.prototype))
      )
        nearest = { key, prototype: Class!.prototype };
      // Data that only looks like a subclass would reveal what its type hides.
      if (Class && !declared.abstract && types[key] !== declared) continue;
      // A type whose required member is missing ranks last. If it is chosen,
      // the writer names that member.
      const isComplete = members.every((it) => it.optional || has(it));
      const score = isComplete ? members.filter(has).length : -1;
      if (!best || score > best.score) best = { key, score };
    }
    const chosen = (nearest ?? best)?.key;
    if (chosen === undefined)
      throw invalid(path, `is none of ${keys.join(", ")}`);
    return chosen;
  }
}

function isBelow(prototype: unknown, base: unknown): boolean {
  return Object.prototype.isPrototypeOf.call(base, prototype as object);
}

/** Whether a value is a built-in object of this kind, from whatever realm. */
function hasTag(value: unknown, tag: string): boolean {
  return Object.prototype.toString.call(value) === `[object ${tag}]`;
}

function wrong(path: string, expected: string, value: unknown): Error {
  return invalid(path, `should be ${expected}, but is ${describeValue(value)}`);
}

function invalid(path: string, flaw: string): Error {
  return new WebServiceError("INVALID_VALUE", `${path} ${flaw}.`, { path });
}
