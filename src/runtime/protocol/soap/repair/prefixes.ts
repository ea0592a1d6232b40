// Declares the prefixes that an envelope uses and does not declare.
import { excerpt } from "../../../xml/characters.js";
import { XSI_NS } from "../../../xml/names.js";
import { XOP_NS } from "../../../xml/xop-include.js";
import { giveUp } from "./repairs.js";
import type { Repairs } from "./repairs.js";

/** The start of the namespace that stands in for an undeclared one. */
const STAND_IN = "urn:wsimport:undeclared:";
const MAX_UNDECLARED = 20;
/** The prefixes that convention gives one meaning. */
const CONVENTIONAL = new Map([
  ["xsi", XSI_NS],
  ["xop", XOP_NS],
]);
/** Attributes that change how their element is read, if their namespace is the right one. */
const STEERING = /^(?:nil|null|type|arrayType|id|h?ref|mustUnderstand)$/i;

/** Follows the prefixes in scope through a document's tags. */
export class PrefixTracker {
  readonly #undeclared = new Set<string>();
  /** How many open elements declare each prefix. */
  readonly #counts = new Map([
    ["xml", 1],
    ["xmlns", 1],
  ]);
  readonly #open: string[][] = [];

  get depth(): number {
    return this.#open.length;
  }

  enter(element: string, attributes: readonly string[]): void {
    const declared = attributes
      .filter((it) => it.startsWith("xmlns:"))
      .map((it) => it.slice("xmlns:".length));
    this.#open.push(declared);
    for (const it of declared)
      this.#counts.set(it, (this.#counts.get(it) ?? 0) + 1);
    this.#use(element, /^Include$/);
    for (const it of attributes) this.#use(it, STEERING);
  }

  leave(): void {
    for (const it of this.#open.pop() ?? []) {
      const count = this.#counts.get(it)! - 1;
      if (count > 0) this.#counts.set(it, count);
      else this.#counts.delete(it);
    }
  }

  /** The declarations that the root of `xml` lacks, as text for its start tag. */
  declarations(xml: string, repairs: Repairs): string {
    return Array.from(this.#undeclared, (prefix) => {
      // A value that starts with the prefix may be a QName, whose meaning is then unknown.
      const inValue = new RegExp(`["'>]\\s*${prefix.replaceAll(".", "\\.")}:`);
      if (!CONVENTIONAL.has(prefix) && inValue.test(xml)) giveUp();
      repairs.add(`the undeclared prefix ${excerpt(prefix)}`);
      return ` xmlns:${prefix}="${CONVENTIONAL.get(prefix) ?? STAND_IN + prefix}"`;
    }).join("");
  }

  #use(name: string, decisive: RegExp): void {
    const colon = name.indexOf(":");
    const prefix = name.slice(0, colon);
    if (colon < 0 || this.#counts.has(prefix)) return;
    if (!/^[\w.-]{1,100}$/.test(prefix)) giveUp();
    if (!CONVENTIONAL.has(prefix) && decisive.test(name.slice(colon + 1)))
      giveUp();
    if (this.#undeclared.add(prefix).size > MAX_UNDECLARED) giveUp();
  }
}

/** Whether a value that was read holds a stand-in namespace, as raw XML or a wildcard's attributes may. */
export function holdsStandIn(value: unknown): boolean {
  const seen = new Set([value]);
  for (const it of seen) {
    if (!it || typeof it !== "object" || ArrayBuffer.isView(it)) continue;
    for (const [key, member] of Object.entries(it) as [string, unknown][]) {
      if (key.includes(STAND_IN)) return true;
      if (key === "namespace" && String(member).startsWith(STAND_IN))
        return true;
      if (typeof member === "object") seen.add(member);
    }
  }
  return false;
}
