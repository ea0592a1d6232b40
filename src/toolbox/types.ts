import type { Contract } from "../mapping/contract.js";
import type { TypeDescriptor } from "../runtime/binding/descriptors.js";
import { JsonMapping } from "../runtime/binding/json/mapping.js";
import type { TypeBinding } from "../runtime/binding/plan.js";
import type { DescriptorTable } from "../runtime/binding/type-table.js";
import { toolboxDialect } from "./json-text.js";
import { describingParts } from "./support.js";

/** A contract's types, and how they derive from each other. */
export class ContractTypes {
  readonly contract: Contract;
  readonly table: DescriptorTable;
  readonly json: JsonMapping;
  #children: Map<string, string[]> | undefined;

  constructor(contract: Contract) {
    this.contract = contract;
    const tables = { descriptor: contract.schema, support: describingParts };
    this.json = new JsonMapping(tables, toolboxDialect);
    this.table = this.json.places.table;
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
