// JSON Schema 2020-12 of the JSON that `toJson` gives for a valid value.
import { isGroup } from "../groups.js";
import type { ComplexBinding, Slot, TypeBinding } from "../plan.js";
import { literalValue } from "../simple/trial.js";
import type { JsonForm, JsonMapping } from "./mapping.js";
import type { Field, Layout, Place, Places, SlotPlace } from "./places.js";
import { groupConditions } from "./presence-schema.js";
import { closedObject, simpleSchema } from "./simple-schema.js";
import type { JsonSchema } from "./simple-schema.js";

export interface JsonSchemaOptions {
  /** What a `$ref` has before a definition's name. Default `#/$defs/`. */
  readonly refPrefix?: string | undefined;
  /** Respells the name of a definition, for a document that allows only some characters. */
  readonly rename?: ((name: string) => string) | undefined;
  /** Gives more keywords, such as `description`, for a type or for one of its properties. */
  readonly annotate?:
    ((type: string, property?: string) => JsonSchema | undefined) | undefined;
}

const stringSchema = (): JsonSchema => ({ type: "string" });

const anyOfSchemas = (schemas: JsonSchema[]): JsonSchema =>
  schemas.length === 1 ? schemas[0]! : { anyOf: schemas };

/** Makes the schemas of any number of places, which share one set of definitions. */
export class JsonSchemaBuilder {
  readonly #places: Places;
  readonly #options: JsonSchemaOptions;
  /** What is defined → its name. A type's key stands for the type. */
  readonly #names = new Map<string, string>();
  readonly #makers = new Map<string, () => JsonSchema>();
  readonly #standIns = new Map<ComplexBinding, ComplexBinding[]>();

  constructor({ places }: JsonMapping, options: JsonSchemaOptions = {}) {
    this.#places = places;
    this.#options = options;
  }

  /** The schema of a form's JSON, which may refer to `definitions()`. */
  schemaOf(form: JsonForm): JsonSchema {
    return this.#slot(form.place, true);
  }

  /** Everything that the schemas made so far refer to, by name. */
  definitions(): Record<string, JsonSchema> {
    const made: [string, JsonSchema][] = [];
    // A map's loop takes in what is added on the way, so long chains of types need no recursion.
    for (const [name, make] of this.#makers) made.push([name, make()]);
    return Object.fromEntries(made);
  }

  /** `wanted` is given for a definition that is no type of the contract, and yields to those. */
  #define(id: string, make: () => JsonSchema, wanted?: string): JsonSchema {
    const { refPrefix = "#/$defs/", rename } = this.#options;
    let name = this.#names.get(id);
    if (name === undefined) {
      const { types } = this.#places.tables.descriptor;
      name = rename?.(wanted ?? id) ?? wanted ?? id;
      while (this.#makers.has(name) || (wanted && Object.hasOwn(types, name)))
        name += "_";
      this.#names.set(id, name);
      this.#makers.set(name, make);
    }
    return { $ref: refPrefix + encodeURIComponent(name) };
  }

  #own(name: string, make: () => JsonSchema): JsonSchema {
    return this.#define(` ${name}`, make, name);
  }

  /** The schema of exactly this type. Built-in types and rpc wrappers have no definition. */
  #type(type: TypeBinding): JsonSchema {
    const { key } = type;
    const places = this.#places;
    const make = (): JsonSchema => {
      if (type.kind === "any") return this.#anyValue();
      if (type.kind === "array") return this.#place(places.array(type));
      if (type.kind === "complex") return this.#complex(type);
      return simpleSchema(places.simple.of(key), (it) =>
        this.#type(places.table.byKey(it)!),
      );
    };
    if (!Object.hasOwn(places.tables.descriptor.types, key)) return make();
    return this.#define(key, () => ({
      ...this.#options.annotate?.(key),
      ...make(),
    }));
  }

  /** Nothing comes before the top of a value, so that is never a reference. */
  #slot({ slot, form, isElement }: SlotPlace, isTop = false): JsonSchema {
    const { type } = slot;
    const fixed =
      form && slot.fixed !== undefined
        ? literalValue(form.type, slot.fixed)
        : undefined;
    // Equal values of other types may be spelled in several ways.
    const schemas =
      form && fixed !== undefined && !form.type.identity
        ? [{ const: form.toJson(fixed) }]
        : type.kind === "complex"
          ? [this.#family(type)]
          : [type.kind === "simple" && !form ? this.#data() : this.#type(type)];
    if (type.kind === "simple" && isElement && this.#places.table.keepsXsiType)
      schemas.push(this.#tagged());
    if (!isTop && this.#isShareable(type)) schemas.push(this.#reference());
    if (slot.nillable) schemas.push(...this.#nil(slot));
    return anyOfSchemas(schemas);
  }

  #isShareable(type: TypeBinding): boolean {
    if (type.kind !== "complex") return type.kind !== "simple";
    const places = this.#places;
    return (
      type.key !== "" &&
      this.#concrete(type).some((it) => places.layout(it).shareable)
    );
  }

  /** The types that a place of this type may hold, itself first unless it is abstract. */
  #concrete(type: ComplexBinding): ComplexBinding[] {
    let types = this.#standIns.get(type);
    if (types) return types;
    const { table } = this.#places;
    types = (type.key ? table.standIns(type) : [])
      .filter((key) => key !== type.key)
      .map((key) => table.byKey(key) as ComplexBinding);
    if (!type.abstract || type.partial || types.length === 0)
      types.unshift(type);
    this.#standIns.set(type, types);
    return types;
  }

  #family(base: ComplexBinding): JsonSchema {
    const types = this.#concrete(base);
    if (types.length === 1 && types[0] === base) return this.#type(base);
    const make = (): JsonSchema => {
      const oneOf = types.map((type) =>
        type === base
          ? this.#type(type)
          : {
              allOf: [
                this.#type(type),
                {
                  type: "object",
                  properties: { $type: { const: type.key } },
                  required: ["$type"],
                },
              ],
            },
      );
      return oneOf.length === 1 ? oneOf[0]! : { oneOf };
    };
    return this.#define(`any ${base.key}`, make, `Any${base.key}`);
  }

  #nil({ type }: Slot): JsonSchema[] {
    const nothing = { type: "null" };
    if (type.kind !== "complex") return [nothing];
    const types = [...new Set([type, ...this.#concrete(type)])].filter((it) => {
      const { attributes, anyAttribute } = it.plan();
      return (
        attributes.length > 0 || anyAttribute || this.#places.table.keepsXsiType
      );
    });
    if (types.length === 0) return [nothing];
    const make = () => anyOfSchemas(types.map((it) => this.#nilObject(it)));
    return [nothing, this.#define(`nil ${type.key}`, make, `Nil${type.key}`)];
  }

  #nilObject(type: ComplexBinding): JsonSchema {
    const { attributes } = type.plan();
    const fields = [...this.#places.layout(type).fields.values()].filter(
      ({ key }) =>
        key === "$attributes" || attributes.some((it) => it.key === key),
    );
    return closedObject(
      {
        $type: { const: type.key },
        $nil: { const: true },
        ...this.#properties(fields, type.key),
      },
      ["$nil", ...fields.filter((it) => it.required).map((it) => it.key)],
    );
  }

  #complex(type: ComplexBinding): JsonSchema {
    const tag = type.key ? { $type: { const: type.key } } : {};
    return this.#object(this.#places.layout(type), type.key, tag);
  }

  #object({ fields, shape }: Layout, owner = "", tag = {}): JsonSchema {
    const all = [...fields.values()];
    const properties = this.#properties(all, owner);
    const members = shape?.members ?? [];
    for (const { key, repeated, emptiable, min, max } of members) {
      // Branches of a choice may share a property, and differ in its bounds.
      if (!repeated || members.filter((it) => it.key === key).length > 1)
        continue;
      if (!emptiable) properties[key]!["minItems"] = min;
      if (max < Infinity) properties[key]!["maxItems"] = max;
    }
    const required = all.filter((it) => it.required).map((it) => it.key);
    const allOf = shape?.root.children.filter(isGroup).flatMap(groupConditions);
    return {
      ...closedObject({ ...tag, ...properties }, required),
      ...(allOf?.length && { allOf }),
    };
  }

  #properties(fields: Field[], owner: string): Record<string, JsonSchema> {
    const annotate = owner ? this.#options.annotate : undefined;
    return Object.fromEntries(
      fields.map(({ key, place }) => [
        key,
        { ...annotate?.(owner, key), ...this.#place(place) },
      ]),
    );
  }

  #place(place: Place): JsonSchema {
    switch (place.kind) {
      case "slot":
        return this.#slot(place);
      case "list":
        return {
          type: place.nillable ? ["array", "null"] : "array",
          items: this.#place(place.item),
        };
      case "round":
        return this.#object(place.layout);
      case "xml":
        return this.#xml();
      case "text":
        return stringSchema();
      case "attributes":
        return { type: "array", items: this.#attribute() };
      case "mixed":
        return anyOfSchemas([
          stringSchema(),
          ...[...place.elements.values()].map((field) =>
            closedObject(this.#properties([field], ""), [field.key]),
          ),
          ...(place.xml.wildcards.length > 0 ? [this.#xml()] : []),
        ]);
    }
  }

  #xml(): JsonSchema {
    return this.#own("XmlElement", () =>
      closedObject({ $xml: stringSchema() }, ["$xml"]),
    );
  }

  #attribute(): JsonSchema {
    return this.#own("XmlAttribute", () =>
      closedObject(
        {
          namespace: stringSchema(),
          localName: stringSchema(),
          prefix: stringSchema(),
          value: stringSchema(),
          namespaces: { type: "object", additionalProperties: stringSchema() },
        },
        ["namespace", "localName", "value"],
      ),
    );
  }

  #data(): JsonSchema {
    return this.#own("DataHandler", () =>
      closedObject(
        {
          contentType: stringSchema(),
          name: stringSchema(),
          base64: { type: "string", contentEncoding: "base64" },
        },
        ["base64"],
      ),
    );
  }

  /** Tools that resolve references would take a property named `$ref` for one. */
  #reference(): JsonSchema {
    return this.#own("Reference", () => ({
      description:
        'An object or array that occurs earlier, as in { "$ref": "#/line/0" }.',
      type: "object",
      patternProperties: { "^\\$ref$": stringSchema() },
      additionalProperties: false,
      minProperties: 1,
    }));
  }

  /** It is left open, because listing the types would bring the whole contract into every schema. */
  #tagged(): JsonSchema {
    return this.#own("TypedValue", () => ({
      description: "A value of the type that $type names.",
      type: "object",
      properties: { $type: stringSchema() },
      required: ["$type"],
      additionalProperties: true,
    }));
  }

  #anyValue(): JsonSchema {
    return { anyOf: [this.#xml(), this.#tagged()] };
  }
}

/** A schema that stands alone, with its definitions in `$defs`. */
export function jsonSchemaOf(mapping: JsonMapping, form: JsonForm): JsonSchema {
  const builder = new JsonSchemaBuilder(mapping);
  const schema = builder.schemaOf(form);
  const $defs = builder.definitions();
  return {
    $schema: "https://json-schema.org/draft/2020-12/schema",
    ...schema,
    ...(Object.keys($defs).length > 0 && { $defs }),
  };
}
