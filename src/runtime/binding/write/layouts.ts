// What `writeDirectly` keeps about elements and types, in the order in which it needs it.
import type { ByteForm } from "../../xml/byte-form.js";
import { markupBytes } from "../../xml/markup-bytes.js";
import type { MarkupBytes } from "../../xml/markup-bytes.js";
import { checkName } from "../../xml/name-checks.js";
import type { NamespaceBinder } from "../../xml/namespace-binder.js";
import { sameName, withPrefix, XSI_NS } from "../../xml/names.js";
import { formOf } from "../plan.js";
import type { ComplexBinding, Node, SimpleBinding, Slot } from "../plan.js";
import { property } from "../properties.js";
import { referenceFields } from "../shared/markup.js";
import { XSI_TYPE } from "./writing.js";

const NO_MARKUP: MarkupBytes = { words: [], byteLength: 0 };

/** An element or an attribute, with its markup. */
export class Field {
  /** The `NamespaceBinder.stamp` under which the markup is right. */
  stamp = 0;
  prefix: string | undefined = undefined;
  /** `<name>`, or ` name="`. */
  open: MarkupBytes = NO_MARKUP;
  close: MarkupBytes = NO_MARKUP;
  readonly slot: Slot;
  readonly form: ByteForm | undefined;
  readonly isComplex: boolean;
  /** The layout of its declared type, once it has been needed. */
  layout: Layout | undefined = undefined;
  readonly key: string;
  readonly required: boolean;
  readonly repeated: boolean;

  constructor(slot: Slot, key = "", required = false, repeated = false) {
    this.slot = slot;
    this.form = formOf(slot);
    this.isComplex = slot.type.kind === "complex";
    this.key = key;
    this.required = required;
    this.repeated = repeated;
  }

  /** Brings the markup up to date. It returns false where a namespace must be declared first. */
  bind(binder: NamespaceBinder, isAttribute: boolean): boolean {
    const { name } = this.slot;
    const prefix = isAttribute
      ? binder.boundPrefix(name)
      : binder.elementPrefix(name);
    if (prefix === undefined) return false;
    if (prefix !== this.prefix) this.spell(prefix, isAttribute);
    this.stamp = binder.stamp;
    return true;
  }

  spell(prefix: string, isAttribute: boolean): void {
    const { name } = this.slot;
    checkName(name);
    const text = withPrefix(prefix, name.localName);
    this.prefix = prefix;
    this.open = markupBytes(isAttribute ? ` ${text}="` : `<${text}>`);
    this.close = markupBytes(isAttribute ? '"' : `</${text}>`);
  }
}

/** The properties of a complex type. */
export class Layout {
  readonly type: ComplexBinding;
  /** Its values need what only `writeValue` does. */
  readonly declines: boolean;
  readonly keys: ReadonlySet<string>;
  /** Some of `keys`, each at the place that it had in the last value. */
  readonly keyOrder: string[];
  readonly attributes: readonly Field[];
  /** The attributes that are in a namespace. */
  readonly qualified: readonly Field[];
  /** Optional properties that only `writeValue` writes. */
  readonly rareKeys: readonly string[];
  /** It has `qualified` attributes or `rareKeys`. */
  readonly isFussy: boolean;
  readonly value: Slot | undefined;
  readonly form: ByteForm | undefined;
  readonly nodes: readonly Node[];
  /** For each of `nodes` that is an element under an ordinary key. */
  readonly children: readonly (Field | undefined)[];
  /** For each of `nodes`: its branches, if it is a choice of such elements. */
  readonly branches: readonly (readonly Field[])[];
  /** The layouts that a `$type` has named in its place. */
  readonly standIns: Map<unknown, Layout> = new Map();
  /** Its whole `xsi:type` attribute, and the stamp under which that is right. */
  typeMarkup: MarkupBytes = NO_MARKUP;
  typeStamp = 0;
  private typePrefixes: (string | undefined)[] = [];

  constructor(type: ComplexBinding) {
    const plan = type.plan();
    this.type = type;
    this.keys = plan.keys;
    this.keyOrder = [...plan.keys].map((key) => property(key).key);
    this.attributes = plan.attributes.map(({ slot, key, required }) => {
      const field = new Field(slot, key, required);
      field.spell("", true);
      return field;
    });
    this.qualified = this.attributes.filter(
      (it) => it.slot.name.namespace !== "",
    );
    this.rareKeys = ["$attributes", "$text"].filter((key) =>
      plan.keys.has(key),
    );
    this.isFussy = this.qualified.length + this.rareKeys.length > 0;
    this.value = plan.value;
    this.form = plan.value && formOf(plan.value);
    this.nodes = plan.shape.root.children;
    this.children = this.nodes.map(fieldFor);
    this.branches = this.nodes.map((node) => {
      const all = node.kind === "choice" ? node.children.map(fieldFor) : [];
      return all.includes(undefined) ? [] : (all as Field[]);
    });
    this.declines =
      plan.mixed ||
      !!referenceFields(type) ||
      (!!plan.value && !isPlainText(plan.value)) ||
      plan.attributes.some(
        ({ slot, inherited }, index, all) =>
          inherited ||
          !isPlainText(slot) ||
          slot.name.namespace === XSI_NS ||
          slot.name.localName === "xmlns" ||
          all.findIndex((it) => sameName(it.slot.name, slot.name)) < index,
      );
  }

  /** Like `Field.bind`, for `typeMarkup`. */
  bindType(binder: NamespaceBinder): boolean {
    const name = this.type.name!;
    const xsi = binder.boundPrefix(XSI_TYPE);
    const prefix = binder.boundPrefix(name);
    if (!xsi || !prefix) return false;
    if (xsi !== this.typePrefixes[0] || prefix !== this.typePrefixes[1]) {
      checkName(name);
      this.typePrefixes = [xsi, prefix];
      this.typeMarkup = markupBytes(
        ` ${xsi}:type="${prefix}:${name.localName}"`,
      );
    }
    this.typeStamp = binder.stamp;
    return true;
  }
}

function fieldFor(node: Node): Field | undefined {
  return node.kind === "element" && !node.inherited
    ? new Field(node.slot, node.key, !node.emptiable, node.repeated)
    : undefined;
}

/** Whether a simple value is only text, which depends on no prefix. */
function isPlainText({ type }: Slot): boolean {
  const { simple } = type as SimpleBinding;
  return !simple.qualifies && !simple.href && simple.builtin !== "base64Binary";
}

const fields = /* @__PURE__ */ new WeakMap<Slot, Field>();
const layouts = /* @__PURE__ */ new WeakMap<ComplexBinding, Layout>();

export function fieldOf(slot: Slot): Field {
  let field = fields.get(slot);
  if (!field) fields.set(slot, (field = new Field(slot)));
  return field;
}

export function layoutOf(type: ComplexBinding): Layout {
  let layout = layouts.get(type);
  if (!layout) layouts.set(type, (layout = new Layout(type)));
  return layout;
}
