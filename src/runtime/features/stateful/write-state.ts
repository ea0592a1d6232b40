// Format 1 of stored state: JSON, in which an array is `[tag, ...content]`.
import { encodeBase64, WebServiceError } from "../../spi.js";

export const STATE_FORMAT = 1;
const MAX_DEPTH = 500;

/** Prototypes, by the name under which their instances are stored. */
export type Prototypes = ReadonlyMap<string, object>;

const tagOf = (value: unknown): string =>
  Object.prototype.toString.call(value).slice(8, -1);

/**
 * Identifies a value's class by name, since a test's realm has built-in classes
 * of its own.
 */
function classOf(value: object): string {
  const prototype = Object.getPrototypeOf(value) as object | null;
  if (!prototype) return "null";
  return Object.hasOwn(prototype, "constructor")
    ? prototype.constructor.name
    : "";
}

class StateWriter {
  readonly #names: ReadonlyMap<object, string>;
  /** Each object has a number, so that sharing and cycles survive. */
  readonly #seen = new Map<object, number>();
  readonly #path: string[];

  constructor(prototypes: Prototypes, root: string) {
    this.#names = new Map([...prototypes].map(([name, it]) => [it, name]));
    this.#path = [root];
  }

  write(value: unknown): unknown {
    switch (typeof value) {
      case "string":
      case "boolean":
        return value;
      case "number":
        if (Object.is(value, -0)) return ["number", "-0"];
        return Number.isFinite(value) ? value : ["number", String(value)];
      case "bigint":
        return ["bigint", String(value)];
      case "undefined":
        return ["undefined"];
      case "object":
        return value && this.#object(value);
      default:
        throw this.#unstorableError(`it is a ${typeof value}`);
    }
  }

  #at(step: string, value: unknown): unknown {
    if (this.#path.push(step) > MAX_DEPTH) {
      this.#path.splice(5, Infinity, "…");
      throw this.#unstorableError(`it is nested more than ${MAX_DEPTH} deep`);
    }
    const written = this.write(value);
    this.#path.pop();
    return written;
  }

  #object(value: object): unknown[] {
    const number = this.#seen.get(value);
    if (number !== undefined) return ["same", number];
    this.#seen.set(value, this.#seen.size);
    const tag = tagOf(value);
    const prototype = Object.getPrototypeOf(value) as object | null;
    const name = prototype ? this.#names.get(prototype) : undefined;
    const kind = classOf(value);
    if (tag === "Object") {
      if (name !== undefined) return ["instance", name, ...this.#fields(value)];
      if (!prototype) return ["dictionary", ...this.#fields(value)];
      if (kind === "Object" && !Object.getPrototypeOf(prototype))
        return ["object", ...this.#fields(value)];
      throw this.#unstorableError(
        `its class, ${kind || "which has no name"}, is not among the manager's classes`,
      );
    }
    if (tag === "Uint8Array" && (kind === tag || kind === "Buffer"))
      return [kind, encodeBase64(value as Uint8Array)];
    if (kind !== tag || !["Array", "Date", "Map", "Set"].includes(tag))
      throw this.#unstorableError(`it is of the class ${kind || tag}`);
    return [tag, ...this.#content(tag, value)];
  }

  #content(tag: string, value: object): unknown[] {
    const isArray = Array.isArray(value);
    const keys = Reflect.ownKeys(value);
    // An array's own keys are its indexes, and then `length`.
    if (
      isArray
        ? keys.length !== value.length + 1 || keys.at(-1) !== "length"
        : keys.length > 0
    )
      throw this.#unstorableError(
        `this ${tag} has holes or properties of its own`,
      );
    if (tag === "Date") return [this.write((value as Date).getTime())];
    const items = [...(value as Iterable<unknown>)];
    if (tag !== "Map") return items.map((it, at) => this.#at(`[${at}]`, it));
    return (items as [unknown, unknown][]).flatMap(([key, it], at) => [
      this.#at(`.keys()[${at}]`, key),
      this.#at(`.values()[${at}]`, it),
    ]);
  }

  #fields(value: object): unknown[] {
    return Reflect.ownKeys(value).flatMap((key) => {
      const field = Object.getOwnPropertyDescriptor(value, key)!;
      if (typeof key === "string" && field.enumerable && "value" in field)
        return [key, this.#at(`.${key}`, field.value)];
      this.#path.push(`.${String(key)}`);
      throw this.#unstorableError(
        "it is an accessor, hidden, or named by a symbol",
      );
    });
  }

  #unstorableError(reason: string): Error {
    const path = this.#path.join("");
    const message = `${path} cannot be stored: ${reason}.`;
    return new WebServiceError("INVALID_VALUE", message, { path });
  }
}

/** Serialises an instance's state. `root` starts the path in an error. */
export function writeState(
  instance: object,
  prototypes: Prototypes,
  root: string,
): string {
  const state = new StateWriter(prototypes, root).write(instance);
  return JSON.stringify({ format: STATE_FORMAT, state });
}
