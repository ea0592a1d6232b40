import { encodeBase64 } from "../../runtime/core/base64.js";
import type { Slot, Struct } from "../../runtime/binding/plan.js";
import { DataHandler } from "../../runtime/core/data-handler.js";
import { WebServiceError } from "../../runtime/core/errors.js";
import { serializeXml } from "../../runtime/xml/api.js";
import type { XmlElement } from "../../runtime/xml/element.js";
import type { ContractTypes } from "../types.js";
import { simpleToJson } from "./simple.js";
import { Walk } from "./walk.js";
import type { Path } from "./walk.js";

export function xmlToJson(element: XmlElement): unknown {
  try {
    return { $xml: serializeXml(element) };
  } catch (error) {
    // A reply may hold characters that XML cannot.
    if (error instanceof WebServiceError) return element;
    throw error;
  }
}

class JsonWriter extends Walk {
  readonly unread: [json: Struct, data: DataHandler][] = [];
  readonly #types: ContractTypes;
  readonly #places = new Map<unknown, Path>();

  constructor(types: ContractTypes) {
    super(types.table);
    this.#types = types;
  }

  protected simple({ type }: Slot, value: unknown): unknown {
    if (!(value instanceof DataHandler))
      return simpleToJson(this.#types, type.key, value);
    const json = { contentType: value.contentType, name: value.name };
    this.unread.push([json, value]);
    return json;
  }

  protected xml(value: unknown): unknown {
    return xmlToJson(value as XmlElement);
  }

  protected misfit(value: unknown): unknown {
    return value;
  }

  protected shared(
    ...[, value, path, fill]: Parameters<Walk["shared"]>
  ): unknown {
    const first = this.#places.get(value);
    // No property's name holds a slash or a tilde, which a pointer would escape.
    if (first) return { $ref: ["#", ...first].join("/") };
    return fill(value, () => this.#places.set(value, path));
  }
}

/** A typed value as plain JSON data, with nothing lost. */
export async function toJson(
  types: ContractTypes,
  slot: Slot,
  value: unknown,
): Promise<unknown> {
  const writer = new JsonWriter(types);
  const json = writer.value(slot, value);
  for (const [place, data] of writer.unread)
    place["base64"] = encodeBase64(await data.bytes());
  return json;
}
