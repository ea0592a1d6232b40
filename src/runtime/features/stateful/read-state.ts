import { decodeBase64, messageOf, WebServiceError } from "../../spi.js";
import { STATE_FORMAT } from "./write-state.js";
import type { Prototypes } from "./write-state.js";

/** A Buffer has methods that other bytes lack, so it comes back as one where it can. */
interface Host {
  readonly Buffer?: { from(bytes: Uint8Array): Uint8Array };
}

class StateReader {
  readonly #prototypes: Prototypes;
  readonly #seen: object[] = [];

  constructor(prototypes: Prototypes) {
    this.#prototypes = prototypes;
  }

  read(data: unknown): unknown {
    if (!Array.isArray(data)) return data;
    const [tag, first] = data as [string, string];
    switch (tag) {
      case "undefined":
        return undefined;
      case "number":
        return Number(first);
      case "bigint":
        return BigInt(first);
      case "same":
        return this.#seen[Number(first)];
      case "Date":
        return this.#note(new Date(this.read(first) as number));
      case "Uint8Array":
      case "Buffer": {
        const bytes = decodeBase64(first);
        if (!bytes) throw new Error("its bytes are damaged");
        const host = tag === "Buffer" ? (globalThis as Host) : {};
        return this.#note(host.Buffer?.from(bytes) ?? bytes);
      }
      case "Array": {
        const array = this.#note<unknown[]>([]);
        for (const item of data.slice(1)) array.push(this.read(item));
        return array;
      }
      case "Set": {
        const set = this.#note(new Set());
        for (const item of data.slice(1)) set.add(this.read(item));
        return set;
      }
      case "Map": {
        const map = this.#note(new Map());
        for (let at = 1; at < data.length; at += 2)
          map.set(this.read(data[at]), this.read(data[at + 1]));
        return map;
      }
      case "object":
        return this.#fill(Object.prototype, data.slice(1));
      case "dictionary":
        return this.#fill(null, data.slice(1));
      case "instance": {
        const prototype = this.#prototypes.get(first);
        if (prototype) return this.#fill(prototype, data.slice(2));
        throw new Error(`${first} is not among the manager's classes`);
      }
      default:
        throw new Error("it is damaged");
    }
  }

  #note<T extends object>(value: T): T {
    this.#seen.push(value);
    return value;
  }

  /**
   * Makes an object and defines its fields, since assigning would run setters,
   * `__proto__` among them.
   */
  #fill(prototype: object | null, fields: readonly unknown[]): object {
    const object = this.#note(Object.create(prototype) as object);
    for (let at = 0; at < fields.length; at += 2) {
      Object.defineProperty(object, fields[at] as string, {
        value: this.read(fields[at + 1]),
        writable: true,
        enumerable: true,
        configurable: true,
      });
    }
    return object;
  }
}

export function readState(text: string, prototypes: Prototypes): object {
  try {
    const { format, state } = JSON.parse(text) as Record<string, unknown>;
    if (format === STATE_FORMAT)
      return new StateReader(prototypes).read(state) as object;
    throw new Error(
      `it has format ${String(format)}, and this runtime reads format ${STATE_FORMAT}`,
    );
  } catch (cause) {
    const message = `An instance's stored state cannot be read: ${messageOf(cause)}.`;
    throw new WebServiceError("CALL_FAILED", message, { cause });
  }
}
