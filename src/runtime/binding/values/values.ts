// Makes the `types` and `elements` of a generated `values.ts`.
import { invalidOption } from "../../core/errors.js";
import { checkOptions, is } from "../../core/options.js";
import { xmlName } from "../../xml/names.js";
import type { XmlName } from "../../xml/names.js";
import type { ElementDescriptor, ElementsDescriptor } from "../descriptors.js";
import { documentBinding } from "../json/document.js";
import { JsonMapping } from "../json/mapping.js";
import type { JsonForm } from "../json/mapping.js";
import { jsonSchemaOf } from "../json/schema.js";
import { binarySupport, identitySupport } from "../optional.js";
import type { Struct } from "../plan.js";
import { isStruct } from "../properties.js";
import type { Schema } from "../schema.js";
import {
  calendarSupport,
  dateSupport,
  durationSupport,
  fractionSupport,
  qnameSupport,
} from "../simple/builtins.js";
import { listType } from "../simple/list.js";
import { standsFor } from "../type-table.js";
import type { ElementValue, JsonValues, TypeValue } from "./api.js";
import { readDocument } from "./read.js";
import { streamDocument } from "./stream.js";
import { writeDocument, writeTree } from "./write.js";

/** An object whose properties are made when they are first read, since a contract may have thousands. */
function lazyRecord<Source>(
  entries: readonly (readonly [string, Source])[],
  make: (source: Source) => object,
): unknown {
  const record: Struct = {};
  for (const [key, source] of entries) {
    let made: object | undefined;
    Object.defineProperty(record, key, {
      enumerable: true,
      get: () => (made ??= make(source)),
    });
  }
  return record;
}

function jsonValues(mapping: JsonMapping, form: JsonForm): JsonValues<unknown> {
  return {
    toJson: (value) => form.toJson(value),
    toJsonAsync: (value) => form.toJsonAsync(value),
    fromJson(json, options = {}) {
      // `Array.map` passes an index where the options go.
      if (typeof options === "number") return form.fromJson(json);
      checkOptions(options, { validate: is("boolean") });
      return form.fromJson(json, options);
    },
    validate: (value) => form.validate(value),
    jsonSchema: () => jsonSchemaOf(mapping, form),
  };
}

function isOfType(
  { places }: JsonMapping,
  form: JsonForm,
  value: unknown,
): boolean {
  const { type } = form.place.slot;
  if (type.kind === "complex") {
    if (!isStruct(value)) return false;
    const tag = value["$type"];
    if (tag !== undefined) {
      const named = typeof tag === "string" && places.table.byKey(tag);
      return !!named && standsFor(named, type);
    }
    // With no $type, a value in the place of the base is of the base, though it may fit this type too.
    if (type.base?.kind === "complex") {
      const { keys } = type.base.plan();
      const isOwn = (key: string) => !keys.has(key) && value[key] !== undefined;
      if (!Object.keys(value).some(isOwn)) return false;
    }
  }
  return form.validate(value).length === 0;
}

/** A copy, because a writer keeps its spelling on the name that it is given. */
function elementName(name: string | XmlName): XmlName {
  if (typeof name === "string") return xmlName("", name);
  if (typeof name?.namespace === "string" && typeof name.localName === "string")
    return xmlName(name.namespace, name.localName, name.prefix);
  throw invalidOption(
    "toXml needs the element's name: a string, or { namespace, localName }.",
  );
}

function typeValue(mapping: JsonMapping, key: string): TypeValue<unknown> {
  const { places } = mapping;
  const form = mapping.type(key);
  const { slot } = form.place;
  const reading = documentBinding(places, slot, key);
  return {
    ...jsonValues(mapping, form),
    "~standard": {
      version: 1,
      vendor: "wsimport",
      validate(json) {
        const { value, findings } = form.read(json);
        return findings.length > 0 ? { issues: findings } : { value };
      },
    },
    is: (value): value is unknown => isOfType(mapping, form, value),
    fromXml: (xml, options) =>
      readDocument(reading, key, undefined, xml, options),
    toXml(value, name, options) {
      const named = { ...slot, name: elementName(name) };
      return writeTree(documentBinding(places, named, key), value, options);
    },
  };
}

function elementValue(
  mapping: JsonMapping,
  descriptor: ElementDescriptor,
): ElementValue<unknown> {
  const form = mapping.element(descriptor);
  const { slot } = form.place;
  const { namespace, localName } = slot.name;
  const binding = documentBinding(mapping.places, slot, localName);
  return {
    ...jsonValues(mapping, form),
    name: { namespace, localName },
    parse: (xml, options) =>
      readDocument(binding, localName, slot.name, xml, options),
    stream: (source, path, options) =>
      streamDocument(binding, source, path, options) as never,
    serialize: (value, options) => writeDocument(binding, slot, value, options),
    toXml: (value, options) => writeTree(binding, value, options),
  };
}

/** Makes the `types` of a generated `values.ts`. */
export function typeValues<Types>(schema: Schema): Types {
  const mapping = new JsonMapping(schema);
  const keys = Object.keys(schema.descriptor.types);
  return lazyRecord(
    keys.map((key) => [key, key]),
    (key) => typeValue(mapping, key),
  ) as Types;
}

/** Makes the `elements` of a generated `values.ts`. */
export function elementValues<Elements>(
  { descriptor, support }: Schema,
  { namespaces, elements }: ElementsDescriptor,
): Elements {
  const mapping = new JsonMapping({
    descriptor: {
      ...descriptor,
      namespaces: { ...descriptor.namespaces, ...namespaces },
    },
    // An element that no message holds may need a part that a client goes without.
    support: {
      calendars: calendarSupport,
      dates: dateSupport,
      durations: durationSupport,
      fractions: fractionSupport,
      qnames: qnameSupport,
      binary: binarySupport,
      lists: listType,
      identities: identitySupport,
      ...support,
    },
  });
  return lazyRecord(
    elements.map((it) => [it.key ?? it.element.replace(/^.*:/, ""), it]),
    (it) => elementValue(mapping, it),
  ) as Elements;
}
