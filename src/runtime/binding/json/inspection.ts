// The rules that a typed value must keep. They are the XML writer's, which stops
// at the first problem, where an inspection notes it and goes on.
import { WebServiceError } from "../../core/errors.js";
import { clientLimits } from "../../core/limits.js";
import { checkWritable } from "../../xml/characters.js";
import { XmlTextWriter } from "../../xml/text-writer.js";
import type { XmlWriter } from "../../xml/writer.js";
import {
  describeBounds,
  describeConflict,
  describeNoBranch,
  isGroup,
  presentMembers,
  selectBranch,
} from "../groups.js";
import type { ComplexPlan, Member, Node, Struct } from "../plan.js";
import { getProperty } from "../properties.js";
import { valuePrefixes, writeUndeclared } from "../write/attributes.js";
import { writeWildcard } from "../write/content.js";
import { expectData, formatText } from "../write/simple.js";
import { writeValue } from "../write/value.js";
import { Writing } from "../write/writing.js";
import type { Finding } from "./issues.js";
import type { Layout, Places, SlotPlace, XmlPlace } from "./places.js";

// One error stands for every finding, since a stack trace costs more than a check.
let noted: WebServiceError | undefined;

/** Formatting a simple value asks no more of a writer than this. */
const qualifier = { qualify: ({ localName }) => localName } as XmlWriter;

/** Runs the writer's checks, and collects what they find. */
export class Inspection extends Writing {
  readonly findings: Finding[] = [];
  /** The value has a part whose rules only its XML as a whole can show. */
  needsDocument = false;

  constructor(places: Places) {
    const { support } = places.tables;
    super({ validate: true, limits: clientLimits }, places.table, {
      support,
      value: writeValue,
      encodedArray: support.encoding?.writeArray,
      encoded: undefined,
    });
  }

  override error(message: string): WebServiceError {
    this.note(message);
    return (noted ??= new WebServiceError("INVALID_VALUE", "Does not fit."));
  }

  /** Notes a problem with the current value, or with its property `key`. */
  note(message: string, key?: string): void {
    const path = key === undefined ? [...this.path] : [...this.path, key];
    this.findings.push({ path, message });
  }

  /** Gives the result of a check, or `undefined` if it found a problem. */
  attempt<T>(check: () => T): T | undefined {
    const { length } = this.path;
    try {
      return check();
    } catch (error) {
      this.#recover(error, length);
      return undefined;
    }
  }

  #recover(error: unknown, length: number): void {
    if (!(error instanceof WebServiceError)) throw error;
    if (error !== noted) this.note(error.message);
    this.path.length = length;
  }

  simple({ slot, form }: SlotPlace, value: unknown): void {
    const { length } = this.path;
    try {
      if (!form) return void expectData(value, this);
      const text = formatText(qualifier, form.type, slot, value, this);
      if (!form.type.plain) checkWritable(text);
    } catch (error) {
      this.#recover(error, length);
    }
  }

  xml({ wildcards }: XmlPlace, value: unknown): void {
    if (wildcards.some(({ particle }) => "process" in particle))
      this.needsDocument = true;
    this.attempt(() =>
      writeWildcard(new XmlTextWriter(), wildcards, value, this),
    );
  }

  undeclaredAttributes(plan: ComplexPlan, $attributes: unknown): void {
    // The writer's functions add the property's name to the path themselves.
    const key = this.path.pop()!;
    this.attempt(() => {
      const writer = new XmlTextWriter();
      const name = { namespace: "", localName: "owner" };
      writer.startElement(name, valuePrefixes({ $attributes }, this));
      writeUndeclared(writer, plan, $attributes, this);
    });
    this.path.push(key);
  }

  /** Checks which properties an object has, and how many items each. `found` counts its required ones. */
  presence(
    { fields, shape, required }: Layout,
    owner: Struct,
    found: number,
  ): void {
    if (found < required)
      for (const field of fields.values())
        if (field.required && getProperty(owner, field) === undefined)
          this.note("is required", field.key);
    for (const node of shape?.root.children ?? [])
      if (
        isGroup(node) ||
        (node.repeated && getProperty(owner, node) !== undefined)
      )
        this.#node(node, owner);
  }

  #node(node: Node, owner: Struct): void {
    if (!isGroup(node)) {
      const value = getProperty(owner, node);
      const flaw =
        value === undefined
          ? !node.emptiable && "is required"
          : node.repeated &&
            Array.isArray(value) &&
            describeBounds(node, value.length);
      if (flaw) this.note(flaw, node.key);
      if (node.particle.nested) this.needsDocument = true;
      return;
    }
    if (node.kind === "choice") {
      // Most choices have one plain branch, which is found without making a list.
      let count = 0;
      let last: Member | undefined;
      for (const member of node.members) {
        if (getProperty(owner, member) === undefined) continue;
        count++;
        last = member;
      }
      if (count === 1 && last!.parent === node) return this.#node(last!, owner);
    }
    const present = presentMembers(node, owner);
    if (present.length === 0 && node.emptiable) return;
    if (node.kind === "sequence") {
      for (const child of node.children) this.#node(child, owner);
    } else if (present.length === 0) {
      this.note(describeNoBranch(node));
    } else {
      const branch = selectBranch(node, present, owner);
      if (branch) this.#node(branch, owner);
      else this.note(describeConflict(present));
    }
  }

  /** Checks an object that has `$nil`, or else the `null` that stands for one with no attributes. */
  nil({ slot }: SlotPlace, plan: ComplexPlan | undefined, owner: Struct): void {
    if (!slot.nillable)
      return this.note("is not nillable, so it cannot be null");
    for (const field of plan?.attributes ?? [])
      if (field.required && getProperty(owner, field) === undefined)
        this.note("is required", field.key);
    for (const key of Object.keys(owner)) {
      const isContent =
        key !== "$attributes" &&
        plan?.keys.has(key) &&
        !plan.attributes.some((it) => it.key === key);
      if (isContent && owner[key] !== undefined)
        this.note("cannot be sent along with $nil", key);
    }
  }
}
