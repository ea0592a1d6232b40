// Typed values to JSON data. What does not fit its type is passed on as it is,
// because a reply that was read with warnings must still be shown.
import { encodeBase64 } from "../../core/base64.js";
import { bytesInMemory, DataHandler } from "../../core/data-handler.js";
import type { XmlElement } from "../../xml/element.js";
import type { Struct, TypeBinding } from "../plan.js";
import { isStruct, property, setProperty } from "../properties.js";
import { receivedShared } from "../shared/weight.js";
import { MAX_KEYS, TooDeep } from "./depth.js";
import type { Keys } from "./issues.js";
import { isRawXml, xmlToJson } from "./opaque.js";
import { enumerable } from "./places.js";
import type { Layout, ListPlace, Place, Places, SlotPlace } from "./places.js";
import { scalarToJson } from "./simple.js";

/** A peer can multiply a value by sharing objects, so only this many values are copied. */
const MAX_COPIED_VALUES = 100_000;

/** A `DataHandler` whose content is not in memory, and the JSON that waits for it. */
export interface UnreadData {
  readonly json: Struct;
  readonly data: DataHandler;
  readonly path: Keys;
}

/** One conversion of a value to JSON. */
export class JsonWriter {
  readonly unread: UnreadData[] = [];
  readonly #places: Places;
  readonly path: (string | number)[] = [];
  /** The objects that are being converted, and the length of each one's path. */
  readonly #open: unknown[] = [];
  readonly #openAt: number[] = [];
  readonly #pointers = new Map<unknown, string>();
  readonly #received = receivedShared();
  #copying = 0;
  #copied = 0;

  constructor(places: Places) {
    this.#places = places;
  }

  value(place: Place, value: unknown): unknown {
    if (this.#copying > 0) this.#copied++;
    if (typeof value !== "object")
      return place.kind === "slot" && place.form
        ? place.form.toJson(value)
        : this.#misfit(value);
    if (value === null) return value;
    switch (place.kind) {
      case "slot":
        return this.#slot(place, value);
      case "list":
        return this.#list(place, value);
      case "round":
        return this.#object(place.layout, value);
      case "xml":
        return xmlToJson(value as XmlElement);
      case "mixed":
        return isRawXml(value)
          ? xmlToJson(value as XmlElement)
          : this.#fields(place.elements, value as Struct);
      default:
        return value;
    }
  }

  #misfit(value: unknown): unknown {
    return scalarToJson(value, this.#places.dialect);
  }

  #slot(place: SlotPlace, value: object): unknown {
    const places = this.#places;
    const declared = place.slot.type;
    const tag = (value as Struct)["$type"];
    if (declared.kind === "simple" && tag === undefined) {
      if (value instanceof DataHandler) return this.#data(value);
      return (place.form ?? places.simple.of(declared.key)).toJson(value);
    }
    if (declared.kind === "any" && isRawXml(value))
      return xmlToJson(value as XmlElement);
    const type = typeof tag === "string" ? places.table.byKey(tag) : declared;
    if (!type || type.kind === "any") return value;
    const layout = type.kind === "complex" ? places.layout(type) : undefined;

    const shares =
      places.dialect.sharesAll ||
      (layout ? layout.shareable : type.kind === "array");
    const tracked = shares || this.#received?.has(value);
    const first = tracked ? this.#pointers.get(value) : undefined;
    if (first && (shares || this.#copied > MAX_COPIED_VALUES))
      return { $ref: first };
    const open = this.#open.indexOf(value);
    if (open >= 0) return { $ref: this.#pointer(this.#openAt[open]!) };
    const { length } = this.path;
    if (length > MAX_KEYS) throw new TooDeep();
    if (first) this.#copying++;
    else if (tracked) this.#pointers.set(value, this.#pointer(length));

    this.#open.push(value);
    this.#openAt.push(length);
    const json = layout
      ? this.#object(layout, value)
      : type.kind === "array" && tag === undefined
        ? this.#list(places.array(type), value)
        : this.#box(place, type, value as Struct);
    this.#open.pop();
    this.#openAt.pop();
    if (first) this.#copying--;
    return json;
  }

  /** No property's name holds a slash or a tilde, which a JSON Pointer would escape. */
  #pointer(length: number): string {
    let pointer = "#";
    for (let i = 0; i < length; i++) pointer += `/${this.path[i]}`;
    return pointer;
  }

  #box({ slot }: SlotPlace, type: TypeBinding, box: Struct): unknown {
    const place = this.#places.boxed(slot, type);
    const field = { ...property("$value"), place, required: true };
    return this.#fields(new Map([["$value", field]]), box);
  }

  #data(data: DataHandler): Struct {
    const { contentType, name } = data;
    const json: Struct = { contentType, ...(name !== undefined && { name }) };
    const bytes = bytesInMemory(data);
    if (bytes) json["base64"] = encodeBase64(bytes);
    else this.unread.push({ json, data, path: [...this.path] });
    return json;
  }

  #list({ item }: ListPlace, value: unknown): unknown {
    if (!Array.isArray(value)) return value;
    const path = this.path;
    const at = path.push(0) - 1;
    const json: unknown[] = [];
    for (let index = 0; index < value.length; index++) {
      path[at] = index;
      json.push(this.value(item, value[index]));
    }
    path.pop();
    return json;
  }

  #object(layout: Layout, value: unknown): unknown {
    if (!isStruct(value)) return value;
    return this.#fields(layout.fields, enumerable(value, layout));
  }

  #fields(fields: Layout["fields"], value: Struct): Struct {
    const path = this.path;
    const at = path.push(0) - 1;
    const json: Struct = {};
    for (const key in value) {
      const item = value[key];
      if (item === undefined) continue;
      const field = fields.get(key);
      path[at] = key;
      if (field) setProperty(json, field, this.value(field.place, item));
      else setProperty(json, property(key), this.#misfit(item));
    }
    path.pop();
    return json;
  }
}
