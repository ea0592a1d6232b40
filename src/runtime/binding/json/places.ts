// What each property of a value holds. JSON, validation and JSON Schema all walk
// a value by its properties, where the XML binding goes by the order of elements.
import type { SchemaDescriptor } from "../descriptors.js";
import type {
  ArrayBinding,
  ComplexBinding,
  ComplexPlan,
  Member,
  Property,
  Shape,
  Slot,
  Struct,
  TypeBinding,
  WildcardMember,
} from "../plan.js";
import { binarySupport } from "../optional.js";
import { getProperty, property, setProperty } from "../properties.js";
import { leaves } from "../shape.js";
import { referenceFields } from "../shared/markup.js";
import type { SchemaSupport } from "../support.js";
import { DescriptorTable } from "../type-table.js";
import type { JsonDialect } from "./dialect.js";
import type { ShortCut } from "./short-cut.js";
import { SimpleForms } from "./simple.js";
import type { SimpleForm } from "./simple.js";

/** An element, an attribute or simple content. */
export interface SlotPlace {
  readonly kind: "slot";
  readonly slot: Slot;
  /** Set where the type is simple, unless the value is a `DataHandler`. */
  readonly form: SimpleForm | undefined;
  /** Only an element can name its type with `$type`. */
  readonly isElement: boolean;
}

/** A repeated member, or one level of a SOAP-encoded array. */
export interface ListPlace {
  readonly kind: "list";
  readonly item: Place;
  /** A row of a jagged array may be nil. */
  readonly nillable: boolean;
}

export interface XmlPlace {
  readonly kind: "xml";
  readonly wildcards: readonly WildcardMember[];
}

/** One item of `$content`. */
export interface MixedPlace {
  readonly kind: "mixed";
  readonly elements: ReadonlyMap<string, Field>;
  readonly xml: XmlPlace;
}

export type Place =
  | SlotPlace
  | ListPlace
  | XmlPlace
  | MixedPlace
  | { readonly kind: "round"; readonly layout: Layout }
  | { readonly kind: "attributes"; readonly plan: ComplexPlan }
  | { readonly kind: "text" };

export interface Field extends Property {
  readonly place: Place;
  /** Every value has it, whatever its other properties are. */
  readonly required: boolean;
  /** That of its simple type, unless its value is fixed. */
  readonly shortCut?: ShortCut | undefined;
}

/** The properties of one kind of object. */
export interface Layout {
  readonly fields: ReadonlyMap<string, Field>;
  /** The content model that the properties must fit, unless the content is mixed. */
  readonly shape: Shape | undefined;
  /** How many fields are required. */
  readonly required: number;
  /** It has groups or bounds, so its required fields do not prove that the shape fits. */
  readonly conditional: boolean;
  /** XML can send such an object once and refer to it. */
  readonly shareable: boolean;
}

/** The tables of a contract, as a `Schema` holds them. */
export interface Tables {
  readonly descriptor: SchemaDescriptor;
  readonly support: SchemaSupport;
}

const fieldOf = (key: string, place: Place, required = false): Field => ({
  key,
  inherited: property(key).inherited,
  place,
  required,
  // Simple content takes a fixed value from its element, which is not known here.
  shortCut:
    place.kind === "slot" && place.slot.fixed === undefined && key !== "$value"
      ? place.form?.shortCut
      : undefined,
});

const listOf = (item: Place, nillable = false): ListPlace => ({
  kind: "list",
  item,
  nillable,
});

/** Builds the layout of each type when it is first asked for. */
export class Places {
  readonly tables: Tables;
  readonly table: DescriptorTable;
  readonly dialect: JsonDialect;
  readonly simple: SimpleForms;
  readonly #layouts = new Map<ComplexBinding, Layout>();
  readonly #arrays = new Map<ArrayBinding, ListPlace>();

  constructor(tables: Tables, dialect: JsonDialect) {
    this.tables = tables;
    // A MIME part stands in JSON as binary content, though no XML of the contract has any.
    const support = { ...tables.support, binary: binarySupport };
    this.table = new DescriptorTable(tables.descriptor, support);
    this.dialect = dialect;
    this.simple = new SimpleForms(tables.descriptor, this.table, dialect);
  }

  slot(slot: Slot, isElement: boolean = true): SlotPlace {
    const { type, contentType } = slot;
    const form =
      type.kind === "simple" && contentType === undefined
        ? this.simple.of(type.key)
        : undefined;
    return { kind: "slot", slot, form, isElement };
  }

  /** The place of `$value` in `{ $type, $value }`. */
  boxed({ name, fixed }: Slot, type: TypeBinding): SlotPlace {
    return this.slot({ ...this.table.slot(name, type), fixed }, false);
  }

  array(type: ArrayBinding): ListPlace {
    let place = this.#arrays.get(type);
    if (place) return place;
    let item: Place = this.slot(type.item());
    for (let level = 1; level < type.dimensions; level++)
      item = listOf(item, !type.rectangular);
    this.#arrays.set(type, (place = listOf(item)));
    return place;
  }

  layout(type: ComplexBinding): Layout {
    let layout = this.#layouts.get(type);
    if (!layout) this.#layouts.set(type, (layout = this.#complex(type)));
    return layout;
  }

  #complex(type: ComplexBinding): Layout {
    const plan = type.plan();
    const fields = plan.attributes.map(({ key, slot, required }) =>
      fieldOf(key, this.slot(slot, false), required),
    );
    if (plan.anyAttribute)
      fields.push(fieldOf("$attributes", { kind: "attributes", plan }));
    if (plan.value)
      fields.push(fieldOf("$value", this.slot(plan.value, false), true));
    if (plan.keepsText) fields.push(fieldOf("$text", { kind: "text" }));
    if (plan.mixed)
      fields.push(fieldOf("$content", listOf(this.#mixed(plan.shape))));
    const shareable = !!(this.tables.support.encoding ?? referenceFields(type));
    return this.#layout(fields, plan.mixed ? undefined : plan.shape, shareable);
  }

  #layout(own: Field[], shape: Shape | undefined, shareable: boolean): Layout {
    const members = shape?.members ?? [];
    const all = [
      ...own,
      ...members.map((member) => {
        const one = this.#member(member);
        const required = member.parent === shape?.root && !member.emptiable;
        return fieldOf(
          member.key,
          member.repeated ? listOf(one) : one,
          required,
        );
      }),
    ];
    const countable =
      shape?.required !== -1 &&
      members.every(
        (it) =>
          !it.repeated ||
          ((it.emptiable || it.min === 1) &&
            it.max === Infinity &&
            !it.particle.nested),
      );
    return {
      fields: new Map(all.map((it) => [it.key, it])),
      shape,
      required: all.filter((it) => it.required).length,
      conditional: !countable,
      shareable,
    };
  }

  #member(member: Member): Place {
    if (member.kind === "element") return this.slot(member.slot);
    if (member.kind === "any") return { kind: "xml", wildcards: [member] };
    return { kind: "round", layout: this.#layout([], member.shape, false) };
  }

  #mixed(shape: Shape): MixedPlace {
    const members = leaves(shape);
    const elements = members
      .filter((it) => it.kind === "element")
      .map(({ key, slot }) => [key, fieldOf(key, this.slot(slot))] as const);
    const wildcards = members.filter((it) => it.kind === "any");
    return {
      kind: "mixed",
      elements: new Map(elements),
      xml: { kind: "xml", wildcards },
    };
  }
}

/** An object whose keys can be listed: an instance of a class may keep its values in getters. */
export function enumerable(value: Struct, { fields }: Layout): Struct {
  if (Object.getPrototypeOf(value) === Object.prototype) return value;
  const copy = { ...value };
  for (const field of [property("$type"), ...fields.values()]) {
    const item = getProperty(value, field);
    if (item !== undefined) setProperty(copy, field, item);
  }
  return copy;
}
