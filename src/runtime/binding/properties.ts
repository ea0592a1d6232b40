import { intern } from "../xml/name-table.js";
import type { Property, Struct } from "./plan.js";

export function property(key: string): Property {
  return { key: intern(key), inherited: key in Object.prototype };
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
