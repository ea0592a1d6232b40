import {
  formatName,
  SOAP12_ENC_NS,
  SOAP_ENC_NS,
  XML_NS,
  xmlName,
  XSD_NS,
} from "../xml/names.js";
import type { QName, XmlName } from "../xml/names.js";
import { intern, MAX_LENGTH } from "../xml/name-table.js";
import { resolveQName, splitQName } from "../xml/qname.js";
import type { XmlReader } from "../xml/reader.js";
import { broken } from "./broken.js";
import type {
  AttachedBy,
  AttributeDescriptor,
  ComplexTypeDescriptor,
  ElementDescriptor,
  Particle,
  SchemaDescriptor,
  TypeDescriptor,
} from "./descriptors.js";
import { formOf } from "./plan.js";
import type {
  AttributeField,
  ComplexBinding,
  ComplexPlan,
  SimpleBinding,
  Slot,
  TypeBinding,
  TypeTable,
} from "./plan.js";
import { property } from "./properties.js";
import { compileShape } from "./shape.js";
import { supportedType } from "./simple/basic.js";
import { derivedType } from "./simple/derived.js";
import type { SimpleType } from "./simple/simple-type.js";
import { StructMaker } from "./struct-maker.js";
import type { SchemaSupport } from "./support.js";

/** The key prefixes of the types that need no descriptor. */
const builtinPrefixes = new Map([
  [XSD_NS, "xs"],
  ["http://www.w3.org/1999/XMLSchema", "xs"],
  ["http://www.w3.org/2000/10/XMLSchema", "xs"],
  [SOAP_ENC_NS, "soapenc"],
  [SOAP12_ENC_NS, "soapenc"],
]);

const MAX_SPELLINGS = 1024;

export function standsFor(type: TypeBinding, base: TypeBinding): boolean {
  return (
    type === base ||
    (type.kind === "complex" && !!type.base && standsFor(type.base, base))
  );
}

function once<T>(make: () => T): () => T {
  let made: T | undefined;
  return () => (made ??= make());
}

/** Builds the binding of each type when it is first asked for. */
export class DescriptorTable implements TypeTable {
  readonly keepsXsiType: boolean;
  readonly schema: SchemaDescriptor;
  readonly #support: SchemaSupport;
  readonly #bindings = new Map<string, TypeBinding>();
  #keysByName: Map<string, string> | undefined;
  /** What `bySpelling` found, with the prefix and the namespace that it had. */
  readonly #spelled = new Map<string, [string, string, TypeBinding]>();

  constructor(schema: SchemaDescriptor, support: SchemaSupport) {
    this.keepsXsiType = schema.representation?.xsiType === "keep";
    this.schema = schema;
    this.#support = support;
  }

  name(text: string): XmlName {
    const colon = text.indexOf(":");
    if (colon < 0) return xmlName("", intern(text));
    const prefix = text.slice(0, colon);
    const namespace =
      this.schema.namespaces[prefix] ??
      { xs: XSD_NS, xml: XML_NS, soapenc: SOAP_ENC_NS }[prefix];
    return xmlName(
      intern(namespace ?? broken(text)),
      intern(text.slice(colon + 1)),
      prefix,
    );
  }

  byKey(key: string): TypeBinding | undefined {
    let binding = this.#bindings.get(key);
    if (!binding) {
      const descriptor = this.descriptor(key);
      binding = descriptor ? this.#build(key, descriptor) : this.#builtin(key);
      if (binding) this.#bindings.set(key, binding);
    }
    return binding;
  }

  byName(name: QName): TypeBinding | undefined {
    this.#keysByName ??= new Map(
      Object.entries(this.schema.types).flatMap(([key, type]) =>
        type.name ? [[formatName(this.name(type.name)), key] as const] : [],
      ),
    );
    const prefix = builtinPrefixes.get(name.namespace);
    if (prefix === "soapenc") name = { ...name, namespace: SOAP_ENC_NS };
    const key =
      this.#keysByName.get(formatName(name)) ??
      (prefix && `${prefix}:${name.localName}`);
    return key ? this.byKey(key) : undefined;
  }

  bySpelling(
    text: string,
    scope: Pick<XmlReader, "resolvePrefix">,
  ): TypeBinding | undefined {
    const spelled = this.#spelled;
    const known = spelled.get(text);
    if (known && scope.resolvePrefix(known[0]) === known[1]) return known[2];
    const name = resolveQName(text.trim(), scope);
    const type = name && this.byName(name);
    if (type && text.length <= MAX_LENGTH) {
      // A sender chooses the prefixes, so there is no end of spellings.
      if (spelled.size === MAX_SPELLINGS) spelled.clear();
      const prefix = intern(splitQName(text.trim())![0]);
      spelled.set(intern(text), [prefix, intern(name.namespace), type]);
    }
    return type;
  }

  standIns(base: ComplexBinding): string[] {
    return Object.keys(this.schema.types).filter((key) => {
      const type = this.#type(key);
      return (
        type.kind === "complex" &&
        !type.abstract &&
        type.name !== undefined &&
        standsFor(type, base)
      );
    });
  }

  slot(
    name: XmlName,
    type: TypeBinding,
    nillable = false,
    values: Partial<ElementDescriptor> = {},
  ): Slot {
    const asData =
      type.kind === "simple" &&
      (type.attached ??
        (this.schema.representation?.binary === "data-handler" &&
          type.simple.builtin === "base64Binary"));
    const { typeAttribute } = values;
    return {
      name,
      type,
      nillable,
      default: values.default,
      fixed: values.fixed,
      contentType:
        values.contentType ?? (asData ? "application/octet-stream" : undefined),
      typeAttribute: typeAttribute ? this.name(typeAttribute) : undefined,
      declaration: values,
    };
  }

  elementSlot(element: ElementDescriptor): Slot {
    const type = this.#type(element.type);
    return this.slot(
      this.name(element.element),
      type,
      element.nillable,
      element,
    );
  }

  /** A type of the given content that the schema does not list. */
  struct(content: readonly Particle[]): ComplexBinding {
    return this.#complex("", undefined, { content });
  }

  descriptor(key: string): TypeDescriptor | undefined {
    const { types } = this.schema;
    return Object.hasOwn(types, key) ? types[key] : undefined;
  }

  #type(key: string): TypeBinding {
    return this.byKey(key) ?? broken(key);
  }

  #simple(key: string): SimpleType {
    const type = this.#type(key);
    return type.kind === "simple" ? type.simple : broken(key);
  }

  #builtin(key: string): TypeBinding | undefined {
    if (!/^(xs|soapenc):/.test(key)) return undefined;
    const name = this.name(key);
    if (key === "xs:anyType") return { kind: "any", key, name };
    const simple = supportedType(
      key === "soapenc:base64" ? "base64Binary" : name.localName,
      // A DataHandler is a matter of the slot: an attribute cannot stream.
      { ...this.schema.representation, binary: "bytes" },
      this.#support,
    );
    return simple && { kind: "simple", key, name, simple };
  }

  #build(key: string, descriptor: TypeDescriptor): TypeBinding {
    const name = descriptor.name ? this.name(descriptor.name) : undefined;
    if ("arrayOf" in descriptor) {
      if (!this.#support.encoding) broken("SOAP encoding");
      const { arrayOf: type, item: element = "item" } = descriptor;
      return {
        kind: "array",
        key,
        name,
        dimensions: descriptor.dimensions ?? 1,
        rectangular: descriptor.rectangular ?? false,
        item: once(() => this.elementSlot({ element, type, nillable: true })),
      };
    }
    if (
      "restricts" in descriptor ||
      "list" in descriptor ||
      "union" in descriptor
    ) {
      const simple = derivedType(descriptor, {
        ...this.#support,
        resolve: (base) => this.#simple(base),
      });
      const base =
        "restricts" in descriptor && this.#type(descriptor.restricts);
      const { attached } = descriptor as { attached?: AttachedBy };
      return {
        kind: "simple",
        key,
        name: name ?? (base ? base.name : undefined),
        simple:
          (attached && this.#support.swa?.referenceType(attached, simple)) ||
          simple,
        attached,
      };
    }
    return this.#complex(key, name, descriptor);
  }

  #complex(
    key: string,
    name: XmlName | undefined,
    descriptor: ComplexTypeDescriptor,
  ): ComplexBinding {
    const base = descriptor.extends ?? descriptor.standsFor;
    return {
      kind: "complex",
      key,
      name,
      abstract: descriptor.abstract ?? false,
      partial: descriptor.partial,
      base: base ? this.#type(base) : undefined,
      plan: once(() => this.#plan(descriptor)),
    };
  }

  #plan(descriptor: ComplexTypeDescriptor): ComplexPlan {
    const levels = [descriptor];
    for (let base; (base = levels[0]?.extends);)
      levels.unshift(this.descriptor(base) as ComplexTypeDescriptor);
    const {
      value,
      contentType,
      anyAttribute,
      mixed = false,
      unordered = false,
      keepsText = false,
    } = levels.reduce((inherited, own) => ({ ...inherited, ...own }));
    const attributes = levels
      .flatMap((level) => level.attributes ?? [])
      .map((attribute) => this.#attribute(attribute));
    if (mixed && !this.#support.mixed) broken("mixed content");
    if ((attributes.length > 0 || anyAttribute) && !this.#support.attributes)
      broken("attributes");
    const shape = compileShape(
      levels.flatMap((level) => level.content ?? []),
      (element) => this.elementSlot(element),
    );
    const keys = new Set(
      (mixed ? attributes : [...shape.members, ...attributes]).map(
        (p) => p.key,
      ),
    );
    if (value) keys.add("$value");
    if (mixed) keys.add("$content");
    if (keepsText) keys.add("$text");
    if (anyAttribute) keys.add("$attributes");
    return {
      attributes,
      requiredAttributes: attributes.filter((it) => it.required).length,
      id: attributes.find(
        ({ slot: { name } }) =>
          name.localName === "id" && name.namespace === "",
      ),
      anyAttribute,
      value: value
        ? this.elementSlot({
            element: "$value",
            type: value,
            ...(contentType && { contentType }),
          })
        : undefined,
      mixed,
      keepsText,
      shape,
      unordered,
      byModel:
        unordered || keepsText ? undefined : this.#support.models?.when(shape),
      keys,
      structs: new StructMaker(),
    };
  }

  #attribute(descriptor: AttributeDescriptor): AttributeField {
    const name = this.name(descriptor.attribute);
    const slot = this.slot(
      name,
      this.#type(descriptor.type),
      false,
      descriptor,
    );
    return {
      required: descriptor.required ?? false,
      form: formOf(slot),
      ...property(descriptor.key ?? name.localName),
      // An attribute cannot stream, though it can refer to what does.
      slot:
        (slot.type as SimpleBinding).attached === "text"
          ? slot
          : Object.assign(slot, { contentType: undefined }),
    };
  }
}
