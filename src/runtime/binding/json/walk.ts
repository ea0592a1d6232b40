// One walk serves `validate`, which checks a typed value, and `fromJson`, which
// checks the value that it makes. `JsonReader` overrides the steps that differ.
import { checkWritable } from "../../xml/characters.js";
import { XmlTextWriter } from "../../xml/text-writer.js";
import { contentSlot } from "../plan.js";
import type {
  ArrayBinding,
  ComplexBinding,
  Struct,
  TypeBinding,
} from "../plan.js";
import { isStruct, property, setProperty } from "../properties.js";
import { receivedShared } from "../shared/weight.js";
import { describeValue } from "../simple/describe.js";
import { chosenType, unknownKey, writeValue } from "../write/value.js";
import { Inspection } from "./inspection.js";
import { isRawXml } from "./opaque.js";
import { enumerable } from "./places.js";
import type {
  Layout,
  ListPlace,
  MixedPlace,
  Place,
  Places,
  SlotPlace,
} from "./places.js";
import { isPlainlyValid } from "./short-cut.js";
import { MAX_KEYS, TooDeep } from "./depth.js";

/** Is told of an object or array before it is filled, so that its content can refer to it. */
export type Started = ((made: unknown) => void) | undefined;

/** The layout of an object that has no content model. */
function looseLayout(fields: Layout["fields"], required: number): Layout {
  return {
    fields,
    shape: undefined,
    required,
    conditional: false,
    shareable: false,
  };
}

/** Finds every problem with a typed value. */
export class ValueWalk {
  readonly inspection: Inspection;
  protected readonly places: Places;
  /** Whether the walk makes a new value. */
  copies = false;
  /** Without it, only what cannot be converted is a problem. */
  checks = true;
  readonly #open: unknown[] = [];
  readonly #received = receivedShared();
  readonly #seen = new Map<unknown, TypeBinding>();

  constructor(places: Places) {
    this.places = places;
    this.inspection = new Inspection(places);
  }

  /** These three give the typed value, or `undefined` once they have noted a problem. */
  protected toSimple(_place: SlotPlace, given: unknown): unknown {
    return given;
  }

  protected toXml(given: unknown): unknown {
    return given;
  }

  protected toPlain(given: unknown): unknown {
    return given;
  }

  protected isObject(given: unknown): given is Struct {
    return isStruct(given);
  }

  /** Stands around each object and array that may occur more than once. */
  protected shared(place: SlotPlace, given: unknown): unknown {
    const { type } = place.slot;
    const shareable =
      type.kind === "complex"
        ? this.places.layout(type).shareable
        : !!this.places.tables.support.encoding;
    if (this.#open.includes(given)) {
      const actual = this.#typeOf(place, given, this.isObject(given));
      const allowed =
        shareable ||
        (actual?.kind === "complex" && this.places.layout(actual).shareable);
      if (!allowed)
        this.inspection.note("contains itself, which its XML cannot");
      return given;
    }
    if (shareable || this.#received?.has(given as object)) {
      if (this.#seen.get(given) === type) return given;
      this.#seen.set(given, type);
    }
    this.#open.push(given);
    this.typed(place, given, undefined);
    this.#open.pop();
    return given;
  }

  value(place: Place, given: unknown): unknown {
    const { inspection, checks } = this;
    switch (place.kind) {
      case "slot":
        return this.#slot(place, given);
      case "list":
        if (given === null && place.nillable) return given;
        return this.#list(place, given, undefined);
      case "round":
        if (!this.isObject(given)) return this.#misfit("an object", given);
        return this.#object(place.layout, given, undefined);
      case "mixed":
        inspection.needsDocument = true;
        return this.#mixed(place, given);
      case "xml": {
        const element = this.toXml(given);
        if (checks && (element !== undefined || !this.copies))
          inspection.xml(place, element);
        return element;
      }
      case "attributes":
        if (checks) inspection.undeclaredAttributes(place.plan, given);
        return given;
      case "text":
        return this.#text(given);
    }
  }

  #misfit(expected: string, given: unknown): unknown {
    const value = this.toPlain(given);
    if (this.checks)
      this.inspection.note(`expected ${expected}, got ${describeValue(value)}`);
    return value;
  }

  #text(given: unknown): unknown {
    if (typeof given !== "string") return this.#misfit("a string", given);
    if (this.checks) this.inspection.attempt(() => checkWritable(given));
    return given;
  }

  #slot(place: SlotPlace, given: unknown): unknown {
    const { inspection, checks } = this;
    const { type } = place.slot;
    if (given === null) {
      const plan = type.kind === "complex" ? type.plan() : undefined;
      if (checks) inspection.nil(place, plan, {});
      return given;
    }
    if (given === undefined) {
      if (checks) inspection.note("is required");
      return given;
    }
    if (
      type.kind === "simple" &&
      !(typeof given === "object" && place.isElement && "$type" in given)
    )
      return this.#simple(place, given);
    const { identities, block } = place.slot.declaration;
    if (identities ?? block) inspection.needsDocument = true;
    if (type.kind === "any" && isRawXml(given)) {
      inspection.needsDocument = true;
      const element = this.toXml(given);
      if (checks && element !== undefined)
        inspection.attempt(() =>
          writeValue(new XmlTextWriter(), place.slot, element, inspection),
        );
      return element;
    }
    if (inspection.path.length > MAX_KEYS) throw new TooDeep();
    return this.shared(place, given);
  }

  #simple(place: SlotPlace, given: unknown): unknown {
    const value = this.toSimple(place, given);
    const proven =
      this.copies && place.form?.selfChecking && place.slot.fixed === undefined;
    if (this.checks && !proven && value !== undefined)
      this.inspection.simple(place, value);
    return value;
  }

  /** The declared type, or the one that `$type` names. */
  #typeOf(
    { slot }: SlotPlace,
    given: unknown,
    isObject: boolean,
  ): TypeBinding | undefined {
    const { inspection } = this;
    const declared = slot.type;
    const tag = isObject ? (given as Struct)["$type"] : undefined;
    const plain = declared.kind === "complex" && isObject && !declared.abstract;
    if (tag === undefined && plain) return declared;
    if (this.checks) {
      const value = isObject ? given : this.toPlain(given);
      return inspection.attempt(() => chosenType(declared, value, inspection));
    }
    return typeof tag === "string" ? this.places.table.byKey(tag) : declared;
  }

  protected typed(place: SlotPlace, given: unknown, started: Started): unknown {
    const declared = place.slot.type;
    if (declared.kind === "array") {
      if (this.checks && declared.rectangular) this.#rectangle(declared, given);
      return this.#list(this.places.array(declared), given, started);
    }
    const isObject = this.isObject(given);
    const type = this.#typeOf(place, given, isObject);
    if (!type || type.kind === "any" || !isObject) return this.toPlain(given);
    if (type.kind === "complex")
      return this.#object(
        this.places.layout(type),
        given,
        started,
        place,
        type,
      );
    if (type === declared && this.checks) return this.#simple(place, given);
    const boxed = this.places.boxed(place.slot, type);
    const field = { ...property("$value"), place: boxed, required: true };
    const fields = new Map([["$value", field]]);
    const layout = looseLayout(fields, 1);
    return this.#object(layout, given, started, place);
  }

  #rectangle({ dimensions }: ArrayBinding, given: unknown): void {
    const { path } = this.inspection;
    const sizes: number[] = [];
    const check = (row: unknown, level: number): void => {
      if (!Array.isArray(row)) return;
      const size = (sizes[level] ??= row.length);
      if (row.length !== size)
        this.inspection.note(
          `has ${row.length} items, but the first row has ${size}`,
        );
      for (let i = 0; level + 1 < dimensions && i < row.length; i++) {
        path.push(i);
        check(row[i], level + 1);
        path.pop();
      }
    };
    check(given, 0);
  }

  #list({ item }: ListPlace, given: unknown, started: Started): unknown {
    if (!Array.isArray(given)) return this.#misfit("an array", given);
    const { path } = this.inspection;
    const made: unknown[] | undefined = this.copies ? [] : undefined;
    started?.(made);
    const at = path.push(0) - 1;
    for (let index = 0; index < given.length; index++) {
      path[at] = index;
      const value = this.value(item, given[index]);
      made?.push(value);
    }
    path.pop();
    return made;
  }

  /** `element` is absent for a round of a repeating group, and `type` also for a box. */
  #object(
    layout: Layout,
    source: Struct,
    started: Started,
    element?: SlotPlace,
    type?: ComplexBinding,
  ): unknown {
    const { inspection, checks } = this;
    const { path } = inspection;
    const { fields } = layout;
    const given = enumerable(source, layout);
    const made: Struct | undefined = this.copies ? {} : undefined;
    started?.(made);
    const fixed = type && element?.slot.fixed !== undefined;
    let required = 0;
    let nil = false;
    for (const key in given) {
      const item = given[key];
      if (item === undefined) continue;
      const field = fields.get(key);
      if (field?.shortCut && isPlainlyValid(field.shortCut, item)) {
        if (field.required) required++;
        if (made) setProperty(made, field, item);
        continue;
      }
      if (field) {
        // An empty array is not counted, so that its bounds are looked at.
        if (
          field.required &&
          !(
            field.place.kind === "list" &&
            (item as unknown[] | null)?.length === 0
          )
        )
          required++;
        let { place } = field;
        if (fixed && key === "$value" && place.kind === "slot")
          place = { ...place, slot: contentSlot(element.slot, place.slot) };
        path.push(key);
        const value = this.value(place, item);
        path.pop();
        if (made) setProperty(made, field, value);
        continue;
      }
      if (element && key === "$nil" && item === true) nil = true;
      else if (checks && !(element && key === "$type"))
        inspection.attempt(() => {
          throw type
            ? unknownKey(key, type, inspection)
            : inspection.unknownKey(key, fields.keys());
        });
      if (made) setProperty(made, property(key), this.toPlain(item));
    }
    if (!checks) return made;
    if (nil) inspection.nil(element!, type?.plan(), given);
    else if (required < layout.required || layout.conditional)
      inspection.presence(layout, given, required);
    return made;
  }

  #mixed({ elements, xml }: MixedPlace, given: unknown): unknown {
    if (typeof given === "string") return this.#text(given);
    if (isRawXml(given)) return this.value(xml, given);
    const expected = "text or an object with one element";
    if (!this.isObject(given)) return this.#misfit(expected, given);
    if (Object.values(given).filter((it) => it !== undefined).length !== 1)
      return this.#misfit(expected, given);
    return this.#object(looseLayout(elements, 0), given, undefined);
  }
}
