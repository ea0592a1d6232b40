import type { BodyBinding, ElementBinding } from "./bindings.js";
import { broken } from "./broken.js";
import type {
  BodyDescriptor,
  ElementDescriptor,
  SchemaDescriptor,
} from "./descriptors.js";
import { readBody, readSingle } from "./read/root.js";
import type { Root } from "./root.js";
import type { SchemaSupport } from "./support.js";
import { DescriptorTable } from "./type-table.js";
import { writeRoot } from "./write/root.js";

/** The types of a contract. It does no work until a type is used. */
export class Schema {
  /** The table of types that it was made from. */
  readonly descriptor: SchemaDescriptor;
  /** The optional parts of the runtime that the table needs. */
  readonly support: SchemaSupport;
  readonly #types: DescriptorTable;

  constructor(descriptor: SchemaDescriptor, support: SchemaSupport = {}) {
    this.#types = new DescriptorTable(descriptor, support);
    this.descriptor = descriptor;
    this.support = support;
  }

  /**
   * Gives the reader and writer of a Body. Under `use="encoded"`, `encoded` is
   * the SOAP version.
   */
  body(descriptor: BodyDescriptor, encoded?: "1.1" | "1.2"): BodyBinding {
    const root = this.#root(descriptor, encoded);
    const first = root.bare?.members[0];
    const body = this.#validated<BodyBinding>(root, {
      name: root.bare
        ? first?.kind === "element"
          ? first.slot.name
          : undefined
        : root.slot.name,
      root,
      read: (reader, options, part) => readBody(reader, root, options, part),
      write: (writer, value, options) =>
        writeRoot(writer, root, value, options, true),
    });
    const parts = "parts" in descriptor && descriptor.attachments;
    if (!parts) return body;
    return (this.support.swa ?? broken("attachments")).withMimeParts(
      body,
      root,
      parts,
    );
  }

  /** Gives the reader and writer of one element, such as a SOAP header. */
  element(
    descriptor: ElementDescriptor,
    encoded?: "1.1" | "1.2",
  ): ElementBinding {
    const root = this.#root(descriptor, encoded);
    return this.#validated<ElementBinding>(root, {
      name: root.slot.name,
      typeName: root.slot.type.name,
      read: (reader, options, part) => readSingle(reader, root, options, part),
      write: (writer, value, options, decorate) =>
        writeRoot(writer, root, value, options, false, decorate),
    });
  }

  /** SOAP encoding does not follow its schema's order, so it has no second pass. */
  #validated<T extends BodyBinding>(root: Root, binding: T): T {
    const { structure } = this.support;
    return structure && !root.encoded ? structure(binding, root) : binding;
  }

  #root(
    descriptor: BodyDescriptor | ElementDescriptor,
    encoded: "1.1" | "1.2" | undefined,
  ): Root {
    const types = this.#types;
    const support = this.support;
    const { encoding } = support;
    if (encoded && !encoding) broken("SOAP encoding");
    const common = {
      types,
      support,
      encoding,
      encoded,
      rpc: false,
      bare: undefined,
    };
    if ("element" in descriptor) {
      const slot = types.elementSlot(descriptor);
      const key = "key" in descriptor ? descriptor.key : undefined;
      return { ...common, slot, label: key ?? slot.name.localName };
    }
    const { parts, wrapper } = descriptor;
    const type = types.struct(parts);
    const slot = types.slot(types.name(wrapper ?? "Body"), type);
    return {
      ...common,
      slot,
      label: slot.name.localName,
      ...(wrapper ? { rpc: true } : { bare: type.plan().shape }),
    };
  }
}
