// The way through a value that its type gives, the same to JSON and from it.
import type {
  ComplexPlan,
  Member,
  Slot,
  Struct,
  TypeBinding,
  TypeTable,
} from "../../runtime/binding/plan.js";
import {
  isStruct,
  property,
  setProperty,
} from "../../runtime/binding/properties.js";
import { leaves } from "../../runtime/binding/shape.js";
import { isXmlElement } from "../../runtime/xml/tree.js";

export type Path = readonly (string | number)[];
type Convert = (value: unknown, path: Path) => unknown;

/** What does not fit its type is passed on as it is, for the binding to refuse. */
export abstract class Walk {
  readonly #table: TypeTable;

  constructor(table: TypeTable) {
    this.#table = table;
  }

  protected abstract simple(slot: Slot, value: unknown, path: Path): unknown;
  protected abstract xml(value: unknown, path: Path): unknown;
  protected abstract misfit(value: unknown): unknown;
  /** Stands around each object and array that may be shared. `fill` converts `source`. */
  protected abstract shared(
    slot: Slot,
    value: unknown,
    path: Path,
    fill: (source: unknown, started: (result: unknown) => void) => unknown,
  ): unknown;

  protected isObject(value: unknown): value is Struct {
    return isStruct(value);
  }

  value(slot: Slot, value: unknown, path: Path = []): unknown {
    if (value === null || value === undefined) return value;
    const { type } = slot;
    const tagged = isStruct(value) && "$type" in value;
    if (type.kind === "simple" && !tagged)
      return this.simple(slot, value, path);
    if (type.kind === "any" && this.#isXml(value)) return this.xml(value, path);
    return this.shared(slot, value, path, (source, started) =>
      type.kind === "array"
        ? this.#array(
            source,
            path,
            this.#item(type.item(), type.dimensions),
            started,
          )
        : this.#object(source, path, this.#properties(slot, source), started),
    );
  }

  #isXml(value: unknown): boolean {
    return isXmlElement(value) || (isStruct(value) && "$xml" in value);
  }

  #at(slot: Slot): Convert {
    return (value, path) => this.value(slot, value, path);
  }

  #each(convert: Convert): Convert {
    return (value, path) => this.#array(value, path, convert);
  }

  #item(slot: Slot, dimensions: number): Convert {
    return dimensions > 1
      ? this.#each(this.#item(slot, dimensions - 1))
      : this.#at(slot);
  }

  #array(
    value: unknown,
    path: Path,
    convert: Convert,
    started?: (result: unknown) => void,
  ): unknown {
    if (!Array.isArray(value)) return this.misfit(value);
    const result: unknown[] = [];
    started?.(result);
    for (const [index, item] of value.entries())
      result.push(convert(item, [...path, index]));
    return result;
  }

  #object(
    value: unknown,
    path: Path,
    converterOf: (key: string) => Convert | undefined,
    started?: (result: unknown) => void,
  ): unknown {
    if (!this.isObject(value)) return this.misfit(value);
    const result: Struct = {};
    started?.(result);
    for (const [key, item] of Object.entries(value)) {
      if (item === undefined) continue;
      const convert = converterOf(key) ?? ((it) => this.misfit(it));
      setProperty(result, property(key), convert(item, [...path, key]));
    }
    return result;
  }

  #properties(
    slot: Slot,
    value: unknown,
  ): (key: string) => Convert | undefined {
    const tag = isStruct(value) ? value["$type"] : undefined;
    const type: TypeBinding | undefined =
      typeof tag === "string" ? this.#table.byKey(tag) : slot.type;
    if (!type || type.kind === "any") return () => undefined;
    if (type.kind === "complex")
      return (key) => this.#property(type.plan(), key);
    return (key) =>
      key === "$value"
        ? this.#at(this.#table.slot(slot.name, type))
        : undefined;
  }

  #property(plan: ComplexPlan, key: string): Convert | undefined {
    const slot =
      key === "$value"
        ? plan.value
        : plan.attributes.find((it) => it.key === key)?.slot;
    if (slot) return this.#at(slot);
    if (key !== "$content") return this.#member(plan.shape.members, key);
    const members = leaves(plan.shape);
    const declared = (name: string): Convert | undefined => {
      const member = members.find((it) => it.key === name);
      return member?.kind === "element" ? this.#at(member.slot) : undefined;
    };
    return this.#each((item, path) =>
      this.#isXml(item)
        ? this.xml(item, path)
        : this.#object(item, path, declared),
    );
  }

  #member(members: readonly Member[], key: string): Convert | undefined {
    const member = members.find((it) => it.key === key);
    if (!member) return undefined;
    const one: Convert =
      member.kind === "element"
        ? this.#at(member.slot)
        : member.kind === "any"
          ? (value, path) => this.xml(value, path)
          : (value, path) =>
              this.#object(value, path, (it) =>
                this.#member(member.shape.members, it),
              );
    return member.repeated ? this.#each(one) : one;
  }
}
