import type { Element, Node } from "@xmldom/xmldom";
import type { DiagnosticCode } from "../documents/diagnostic-codes.js";
import { attributeNode, readName, token } from "../documents/dom.js";
import { formatName } from "../runtime/xml/names.js";
import type { QName } from "../runtime/xml/names.js";

export type Warn = (code: DiagnosticCode, message: string, node: Node) => void;

/** The messages, port types or bindings of a contract, by name. */
export class NameTable<T> {
  readonly #kind: string;
  readonly #warn: Warn;
  /** Local name → namespace → the object, or `undefined` if it was left out. */
  readonly #entries = new Map<string, Map<string, T | undefined>>();

  constructor(kind: string, warn: Warn) {
    this.#kind = kind;
    this.#warn = warn;
  }

  add({ namespace, localName }: QName, value: T | undefined): void {
    const namesakes = this.#entries.get(localName) ?? new Map();
    this.#entries.set(localName, namesakes.set(namespace, value));
  }

  /**
   * What an attribute refers to. Prefixes are often wrong in hand-written
   * contracts, so a local name that is unique will do, with a warning.
   */
  resolve(
    element: Element,
    attribute: string,
    consequence: string,
  ): T | undefined {
    const text = token(element, attribute);
    const node = attributeNode(element, attribute);
    if (text === undefined) {
      const defect = `<${element.tagName}> names no ${this.#kind}`;
      this.#warn("UNRESOLVED_REFERENCE", `${defect}, so ${consequence}.`, node);
      return undefined;
    }
    const { namespace, localName } = readName(text, element);
    const namesakes = this.#entries.get(localName);
    if (namespace !== undefined && namesakes?.has(namespace)) {
      return namesakes.get(namespace);
    }
    const name =
      namespace === undefined ? text : formatName({ namespace, localName });
    const defect = `The ${this.#kind} ${name} is not defined`;
    const [only, ...others] = namesakes ?? [];
    if (!only || others.length > 0) {
      this.#warn("UNRESOLVED_REFERENCE", `${defect}, so ${consequence}.`, node);
      return undefined;
    }
    const meant = formatName({ namespace: only[0], localName });
    this.#warn("REFERENCE_REPLACED", `${defect}; ${meant} is used.`, node);
    return only[1];
  }
}
