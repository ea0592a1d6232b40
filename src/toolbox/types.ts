import type { Contract } from "../mapping/contract.js";
import type {
  BodyDescriptor,
  TypeDescriptor,
} from "../runtime/binding/descriptors.js";
import type { Slot, TypeBinding } from "../runtime/binding/plan.js";
import { DescriptorTable } from "../runtime/binding/type-table.js";
import { describingParts } from "./support.js";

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

/** A contract's types, and how they derive from each other. */
export class ContractTypes {
  readonly contract: Contract;
  readonly table: DescriptorTable;
  #children: Map<string, string[]> | undefined;

  constructor(contract: Contract) {
    this.contract = contract;
    this.table = new DescriptorTable(contract.schema, describingParts);
  }

  /** A built-in type has none. */
  descriptor(key: string): TypeDescriptor | undefined {
    const { types } = this.contract.schema;
    return Object.hasOwn(types, key) ? types[key] : undefined;
  }

  /** `key` is one that the contract refers to. */
  type(key: string): TypeBinding {
    return this.table.byKey(key)!;
  }

  /** The keys of the types that go by this name, in the generated code or else in the schema. */
  named(name: string): string[] {
    if (this.descriptor(name)) return [name];
    return Object.entries(this.contract.schema.types)
      .filter(([, type]) => type.name?.replace(/^.*:/, "") === name)
      .map(([key]) => key);
  }

  /** The type, then those whose content it inherits. */
  lineage(key: string): string[] {
    const type = this.descriptor(key);
    const base = type && "extends" in type && type.extends;
    return [key, ...(base ? this.lineage(base) : [])];
  }

  /** The other types that `xsi:type` can put in this one's place. */
  descendants(key: string): TypeBinding[] {
    this.#children ??= this.#index();
    return (this.#children.get(key) ?? []).flatMap((child) => {
      const type = this.type(child);
      const sent = type.name && type.kind === "complex" && !type.abstract;
      return [...(sent ? [type] : []), ...this.descendants(child)];
    });
  }

  #index(): Map<string, string[]> {
    const children = new Map<string, string[]>();
    for (const key of Object.keys(this.contract.schema.types)) {
      const type = this.type(key);
      if (type.kind !== "complex" || !type.base) continue;
      const known = children.get(type.base.key);
      if (known) known.push(key);
      else children.set(type.base.key, [key]);
    }
    return children;
  }
}
