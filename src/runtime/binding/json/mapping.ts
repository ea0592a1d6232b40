// The JSON mapping of a contract, from its tables alone.
import { encodeBase64 } from "../../core/base64.js";
import type { Issue } from "../../core/errors.js";
import type { BodyDescriptor, ElementDescriptor } from "../descriptors.js";
import type { Slot } from "../plan.js";
import type { DescriptorTable } from "../type-table.js";
import type { JsonDialect } from "./dialect.js";
import { documentFindings } from "./document.js";
import { invalidValue, issuesOf } from "./issues.js";
import type { Finding, Keys } from "./issues.js";
import { Places } from "./places.js";
import type { SlotPlace, Tables } from "./places.js";
import { JsonReader, ReferenceFound } from "./read.js";
import { depthFinding } from "./depth.js";
import { ValueWalk } from "./walk.js";
import { JsonWriter } from "./write.js";

/** The options of `fromJson`. */
export interface FromJsonOptions {
  /**
   * `false` only converts, and leaves required properties, enumerations and
   * facets unchecked. That takes back the JSON of a reply that had warnings.
   */
  readonly validate?: boolean | undefined;
}

/** A body as one place for a value. Parts with no wrapper get one named Body. */
export function bodySlot(table: DescriptorTable, body: BodyDescriptor): Slot {
  if ("element" in body) return table.elementSlot(body);
  const name = table.name(body.wrapper ?? "Body");
  const attachments = (body.attachments ?? []).map(
    ({ part, contentType = "application/octet-stream" }) => ({
      element: part,
      type: "xs:base64Binary",
      contentType,
    }),
  );
  return table.slot(name, table.struct([...body.parts, ...attachments]));
}

/** Gives the JSON form of any body, header, fault detail or type of a contract. */
export class JsonMapping {
  readonly places: Places;

  /** `tables` may be a generated `Schema`. */
  constructor(tables: Tables, dialect: JsonDialect = {}) {
    this.places = new Places(tables, dialect);
  }

  /** An operation's input or output. Paths in issues start with `label`, or else its element's name. */
  body(descriptor: BodyDescriptor, label?: Keys): JsonForm {
    const slot = bodySlot(this.places.table, descriptor);
    return new JsonForm(this.places, slot, label ?? [slot.name.localName]);
  }

  /** A header, a fault's detail or a global element. */
  element(descriptor: ElementDescriptor, label?: Keys): JsonForm {
    return this.body(descriptor, label);
  }

  type(key: string): JsonForm {
    return this.body({ element: "value", type: key }, [key]);
  }
}

/** Converts and checks the values of one place. A `$ref` points from the top of such a value. */
export class JsonForm {
  readonly place: SlotPlace;
  readonly label: Keys;
  readonly #places: Places;

  constructor(places: Places, slot: Slot, label: Keys) {
    this.place = places.slot(slot);
    this.label = label;
    this.#places = places;
  }

  toJson(value: unknown): unknown {
    const writer = new JsonWriter(this.#places);
    const json = this.#write(writer, value);
    if (writer.unread.length === 0) return json;
    const message =
      "is a DataHandler whose content is not in memory; await toJsonAsync, which reads it";
    throw invalidValue(
      this.label,
      writer.unread.map(({ path }) => ({ path, message })),
    );
  }

  async toJsonAsync(value: unknown): Promise<unknown> {
    const writer = new JsonWriter(this.#places);
    const result = this.#write(writer, value);
    // A stream can be read only once, though it may occur twice.
    const texts = new Map<unknown, string>();
    for (const { json, data } of writer.unread) {
      if (!texts.has(data)) texts.set(data, encodeBase64(await data.bytes()));
      json["base64"] = texts.get(data);
    }
    return result;
  }

  #write(writer: JsonWriter, value: unknown): unknown {
    try {
      return writer.value(this.place, value);
    } catch (error) {
      throw invalidValue(this.label, [depthFinding(error, writer.path)]);
    }
  }

  /** Throws `INVALID_VALUE`, whose `issues` has every problem. */
  fromJson(json: unknown, options?: FromJsonOptions): unknown {
    const { value, findings } = this.read(json, options);
    if (findings.length > 0) throw invalidValue(this.label, findings);
    return value;
  }

  /** Like `fromJson`, but gives the problems. `value` counts only if there are none. */
  read(
    json: unknown,
    { validate = true }: FromJsonOptions = {},
  ): { value: unknown; findings: readonly Finding[] } {
    const run = (tracks: boolean) =>
      this.#run(new JsonReader(this.#places, json, validate, tracks), json);
    try {
      return run(this.#places.dialect.sharesAll ?? false);
    } catch (error) {
      if (error instanceof ReferenceFound) return run(true);
      throw error;
    }
  }

  validate(value: unknown): Issue[] {
    const { findings } = this.#run(new ValueWalk(this.#places), value);
    return issuesOf(this.label, findings);
  }

  #run(walk: ValueWalk, given: unknown): ReturnType<JsonForm["read"]> {
    const { findings } = walk.inspection;
    try {
      const value = walk.value(this.place, given);
      if (walk.checks && walk.inspection.needsDocument && findings.length === 0)
        findings.push(
          ...documentFindings(
            this.#places,
            this.place.slot,
            walk.copies ? value : given,
          ),
        );
      return { value, findings };
    } catch (error) {
      findings.push(depthFinding(error, walk.inspection.path));
      return { value: undefined, findings };
    }
  }
}
