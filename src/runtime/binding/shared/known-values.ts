import type { MessagePart } from "../bindings.js";
import type { ComplexBinding, Slot, Struct, TypeBinding } from "../plan.js";
import { getProperty } from "../properties.js";
import type { Reading } from "../read/reading.js";
import { standsFor } from "../type-table.js";

/** An element with an id, as it was read. */
export interface KnownValue {
  readonly id: string;
  /** The first character of the id's key. */
  readonly convention: string;
  /** The id is an attribute that the schema allows, so it may be plain data. */
  readonly declared: boolean;
  /** The property of the top value under which it stands. */
  readonly parameter: unknown;
  readonly slot: Slot;
  readonly type: TypeBinding;
  value: unknown;
  /** Its content is still being read. */
  open: boolean;
}

/** The values with an id that have been read from one part of a literal message. */
export class KnownValues {
  /** Most ids are never referred to, so they are only listed until one is. */
  readonly #unsorted: KnownValue[] = [];
  #byKey: Map<string, KnownValue[]> | undefined;
  /** An element was read out of its turn, so it may be met a second time. */
  fetched: boolean = false;

  /** Gives the value that was added last its object, before the content is read. */
  readonly onCreate = (value: unknown): void => {
    this.#unsorted.at(-1)!.value = value;
  };

  add(value: KnownValue): void {
    this.#unsorted.push(value);
  }

  /** In the order that they were read. */
  get(key: string): readonly KnownValue[] {
    const byKey = (this.#byKey ??= new Map<string, KnownValue[]>());
    for (const known of this.#unsorted.splice(0)) {
      const own = known.convention + known.id;
      const list = byKey.get(own);
      if (list) list.push(known);
      else byKey.set(own, [known]);
    }
    return byKey.get(key) ?? [];
  }
}

/** Many schemas declare an `id`, so noting such an object must cost next to nothing. */
export function listIdentified(
  value: Struct,
  type: ComplexBinding,
  { part, encoded, options }: Reading,
): void {
  // A server must know whether an object is complete, so it reads the target again instead.
  if (part && !part.literal && !encoded && options.side === "client")
    (part.identified ??= []).push(value, type);
}

export function knownValuesOf(part: MessagePart): KnownValues {
  if (part.literal) return part.literal as KnownValues;
  const values = (part.literal = new KnownValues());
  const { identified = [] } = part;
  for (let i = 0; i < identified.length; i += 2) {
    const value = identified[i] as Struct;
    const type = identified[i + 1] as ComplexBinding;
    const field = type.plan().id!;
    const id = getProperty(value, field);
    if (id === undefined) continue;
    values.add({
      id: String(id),
      convention: "#",
      declared: true,
      parameter: undefined,
      slot: { ...field.slot, type },
      type,
      value,
      open: false,
    });
  }
  part.identified = undefined;
  return values;
}

/** Whether the value can stand in `slot` without being read again. */
export function fits(known: KnownValue, slot: Slot): boolean {
  const { type, value } = known;
  const wanted = slot.type;
  if (value === null || (value as Struct | undefined)?.["$nil"])
    return wanted === known.slot.type && slot.nillable;
  if (wanted.kind === "any") return type === wanted || type.name !== undefined;
  if (type.kind === "complex") return standsFor(type, wanted);
  return (
    type === wanted &&
    slot.contentType === known.slot.contentType &&
    slot.fixed === known.slot.fixed
  );
}

/** The value in the form that `slot` gives its type: with a `$type`, or without. */
export function valueFor(known: KnownValue, slot: Slot): unknown {
  const { type, value } = known;
  if (slot === known.slot || value === null || value === undefined)
    return value;
  const tagged = type !== slot.type;
  if (type.kind === "complex") {
    // The same object serves both places, as a `$type` may name the declared type.
    if (tagged) (value as Struct)["$type"] = type.key;
    return value;
  }
  if (tagged === (type !== known.slot.type)) return value;
  return tagged
    ? { $type: type.key, $value: value }
    : (value as Struct)["$value"];
}
