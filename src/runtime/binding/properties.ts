import { intern } from "../xml/name-table.js";
import type { Property, Struct } from "./plan.js";

export function property(key: string): Property {
  return { key: intern(key), inherited: key in Object.prototype };
}

/**
 * A constructor of plain objects for one type. V8 sizes its objects to fit,
 * whereas `{}` holds four properties and becomes a hash table at about twenty.
 */
export function structConstructor(properties: number): new () => Struct {
  // Debuggers show an object under the name of its constructor.
  const blank = () => ({ Object: function () {} }).Object;
  const made = blank();
  // V8 leaves room for eight properties, and two more for each function in the chain.
  for (let room = 10; room < Math.min(properties, 128); room += 2)
    Object.setPrototypeOf(
      made,
      Object.setPrototypeOf(
        blank(),
        Object.getPrototypeOf(made) as object,
      ) as object,
    );
  made.prototype = Object.prototype;
  return made as unknown as new () => Struct;
}

export function getProperty(owner: Struct, at: Property): unknown {
  return at.inherited && !Object.hasOwn(owner, at.key)
    ? undefined
    : owner[at.key];
}

export function setProperty(owner: Struct, at: Property, value: unknown): void {
  if (at.inherited) {
    // Assigning to `__proto__` would replace the prototype.
    Object.defineProperty(owner, at.key, {
      value,
      enumerable: true,
      writable: true,
      configurable: true,
    });
  } else {
    owner[at.key] = value;
  }
}

/** A plain object or an instance of a user's class: no array, Date or Map. */
export function isStruct(value: unknown): value is Struct {
  return (
    typeof value === "object" &&
    value !== null &&
    (Object.prototype.toString.call(value) === "[object Object]" ||
      Object.getPrototypeOf(value) === Object.prototype)
  );
}

/** "a, b, c", cut short where the list is long. */
export function listNames(names: Iterable<string>): string {
  const all = [...new Set(names)];
  const more = all.length > 12 ? `, and ${all.length - 12} more` : "";
  return all.slice(0, 12).join(", ") + more;
}
