// What `writeDirectly` keeps about elements and types, in the order in which it needs it.
import { BoundName } from "../../xml/bound-name.js";
import type { ByteForm } from "../../xml/byte-form.js";
import { sameName, XSI_NS } from "../../xml/names.js";
import { isNCName } from "../../xml/qname.js";
import { formOf } from "../plan.js";
import type { ComplexBinding, Node, SimpleBinding, Slot } from "../plan.js";
import { property } from "../properties.js";
import { referenceFields } from "../shared/markup.js";
import { stringForm } from "../simple/forms.js";

/** An element or an attribute. */
export class Field extends BoundName {
  readonly key: string;
  readonly required: boolean;
  readonly repeated: boolean;
  /** Its value is simple and has a short cut: `form`, or for a string none. */
  readonly isShort: boolean;
  readonly form: ByteForm | undefined;
  /** The layout of its declared type, once it has been needed. `null` unless that is complex. */
  layout: Layout | null | undefined;
  readonly slot: Slot;

  constructor(
    slot: Slot,
    isElement: boolean,
    key = "",
    required = false,
    repeated = false,
  ) {
    super(slot.name, isElement);
    const form = formOf(slot);
    this.key = key;
    this.required = required;
    this.repeated = repeated;
    this.isShort = form !== undefined;
    this.form = form === stringForm ? undefined : form;
    this.layout = slot.type.kind === "complex" ? undefined : null;
    this.slot = slot;
  }
}

/** The properties of a complex type. */
export class Layout {
  /** Its values need what only `writeValue` does. */
  readonly declines: boolean;
  /** Some of `keys`, each at the place that it had in the last value. */
  readonly keyOrder: string[];
  readonly attributes: readonly Field[];
  /** It has an attribute in a namespace, or may have `$attributes` or `$text`. */
  readonly hasExtras: boolean;
  /** Its simple content. */
  readonly value: Slot | undefined;
  /** As in `Field`, for `value`. */
  readonly isShort: boolean;
  readonly form: ByteForm | undefined;
  /** For each of `nodes` that is an element under an ordinary key. */
  readonly children: readonly (Field | undefined)[];
  /** For each of `nodes`: its branches, if it is a choice of such elements. */
  readonly branches: readonly (readonly Field[])[];
  readonly nodes: readonly Node[];
  readonly keys: ReadonlySet<string>;
  readonly type: ComplexBinding;
  /** For `xsi:type`. A name in no namespace would have to undeclare the default one. */
  readonly typeName: BoundName | undefined;
  /** The layouts that a `$type` has named in its place. */
  standIns: Map<unknown, Layout> | undefined = undefined;

  constructor(type: ComplexBinding) {
    const { attributes, value, keys, shape, ...plan } = type.plan();
    this.declines =
      type.abstract ||
      plan.mixed ||
      !!referenceFields(type) ||
      (!!value && !isPlainText(value)) ||
      attributes.some(
        ({ slot, inherited }, index) =>
          inherited ||
          !isNCName(slot.name.localName) ||
          !isPlainText(slot) ||
          slot.name.namespace === XSI_NS ||
          slot.name.localName === "xmlns" ||
          attributes.findIndex((it) => sameName(it.slot.name, slot.name)) <
            index,
      );
    this.keyOrder = [...keys].map((key) => property(key).key);
    this.attributes = attributes.map(
      (it) => new Field(it.slot, false, it.key, it.required),
    );
    this.hasExtras =
      !!plan.anyAttribute ||
      plan.keepsText ||
      attributes.some((it) => it.slot.name.namespace !== "");
    this.value = value;
    const form = value && formOf(value);
    this.isShort = form !== undefined;
    this.form = form === stringForm ? undefined : form;
    this.nodes = shape.root.children;
    this.children = this.nodes.map(fieldFor);
    this.branches = this.nodes.map((node) => {
      const all = node.kind === "choice" ? node.children.map(fieldFor) : [];
      return all.includes(undefined) ? [] : (all as Field[]);
    });
    this.keys = keys;
    this.type = type;
    this.typeName = type.name?.namespace
      ? new BoundName(type.name, false)
      : undefined;
  }
}

function fieldFor(node: Node): Field | undefined {
  return node.kind === "element" && !node.inherited
    ? new Field(node.slot, true, node.key, !node.emptiable, node.repeated)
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
  if (!field) fields.set(slot, (field = new Field(slot, true)));
  return field;
}

export function layoutOf(type: ComplexBinding): Layout {
  let layout = layouts.get(type);
  if (!layout) layouts.set(type, (layout = new Layout(type)));
  return layout;
}
