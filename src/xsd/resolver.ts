import type { DiagnosticCode } from "../documents/diagnostic-codes.js";
import type { Element, Node } from "@xmldom/xmldom";
import type { Diagnostics } from "../documents/diagnostics.js";
import { locate, readName } from "../documents/dom.js";
import type { WrittenName } from "../documents/dom.js";
import { formatName, XSD_NS } from "../runtime/xml/names.js";
import { SOAP12_ENC_NS, SOAP_ENC_NS } from "../runtime/xml/names.js";
import type { QName } from "../runtime/xml/names.js";
import { builtinType, misspelledType } from "./builtin-types.js";
import type { Definition, Definitions, Kind, Scope } from "./definitions.js";
import { currentNamespace, WSDL_NS } from "./namespaces.js";
import { namespaceForPrefix, standardDefinition } from "./standard/index.js";

/** A name in an attribute, and where it stands. */
export interface Mention {
  readonly text: string;
  readonly element: Element;
  readonly node: Node;
  readonly scope: Scope;
}

export function mentionOf(
  element: Element,
  attribute: string,
  scope: Scope,
): Mention | undefined {
  const node = element.getAttributeNode(attribute);
  const text = node?.value.trim();
  return node && text ? { text, element, node, scope } : undefined;
}

export function isEncodingNamespace(namespace: string): boolean {
  return namespace === SOAP_ENC_NS || namespace === SOAP12_ENC_NS;
}

/** Finds what names refer to, and reports those that refer to nothing. */
export class Resolver {
  readonly #definitions: Definitions;
  readonly #diagnostics: Diagnostics;
  readonly #hasOwnXsd: boolean;
  readonly #reported = new Set<string>();

  /** `hasOwnXsd` is set where the schema for schemas is itself what is generated. */
  constructor(
    definitions: Definitions,
    diagnostics: Diagnostics,
    hasOwnXsd = false,
  ) {
    this.#hasOwnXsd = hasOwnXsd;
    this.#definitions = definitions;
    this.#diagnostics = diagnostics;
  }

  /** A contract's own copy of a standard schema wins, but for SOAP encoding. */
  definition(kind: Kind, name: QName): Definition | undefined {
    const own = this.#definitions.get(kind, name);
    const { namespace } = name;
    return isEncodingNamespace(namespace) ||
      (namespace === XSD_NS && !this.#hasOwnXsd)
      ? (standardDefinition(kind, name) ?? own)
      : (own ?? standardDefinition(kind, name));
  }

  has(kind: Kind, name: QName): boolean {
    return (
      (kind === "type" &&
        name.namespace === XSD_NS &&
        builtinType(name.localName) !== undefined) ||
      this.definition(kind, name) !== undefined
    );
  }

  /** The name as written. An undeclared prefix gives the target namespace. */
  nameOf({ text, element, scope }: Mention): QName {
    const { namespace, localName } = readName(text, element);
    return namespace === undefined || (namespace === "" && scope.chameleon)
      ? { namespace: scope.targetNamespace, localName }
      : { namespace: currentNamespace(namespace), localName };
  }

  /**
   * The name of an existing definition: the one written, or with a warning the
   * only one that can have been meant.
   */
  find(kind: Kind, mention: Mention): QName | undefined {
    const written = readName(mention.text, mention.element);
    const name = this.nameOf(mention);
    if (written.namespace !== undefined && this.has(kind, name)) return name;
    const meant = this.#guess(kind, written, name, mention.scope);
    if (!meant) return undefined;
    const defect =
      written.namespace === undefined
        ? `The prefix of ${mention.text} is not declared`
        : `The ${kind} ${formatName(name)} is not defined`;
    this.#warnOnce(
      `${kind} ${formatName(name)}`,
      `${defect}; ${formatName(meant)} is used.`,
      mention,
      "REFERENCE_REPLACED",
    );
    return meant;
  }

  /** `find`, with a warning that ends in `consequence` if there is nothing. */
  require(
    kind: Kind,
    mention: Mention,
    consequence: string,
  ): QName | undefined {
    const found = this.find(kind, mention);
    if (found) return found;
    const name = this.nameOf(mention);
    const { namespace } = readName(mention.text, mention.element);
    const subject = `The ${kind} ${namespace === undefined ? mention.text : formatName(name)}`;
    if (namespace === undefined) {
      const message = `${subject} has a prefix that is not declared, so ${consequence}.`;
      this.#warnOnce(subject, message, mention);
    } else if (this.#definitions.incomplete.has(name.namespace)) {
      const message = `${subject} is in a schema that could not be loaded, so ${consequence}. That goes for all that is missing from this namespace.`;
      this.#warnOnce(name.namespace, message, mention);
    } else {
      const message = `${subject} is not defined, so ${consequence}.`;
      this.#warnOnce(subject, message, mention);
    }
    return undefined;
  }

  /** Inside a redefinition, its own name as base or group means the original. */
  original(
    kind: Kind,
    name: QName,
    { element }: Mention,
  ): Definition | undefined {
    let definition = this.definition(kind, name);
    for (; definition?.previous; definition = definition.previous) {
      if (definition.node.contains(element)) return definition.previous;
    }
    return undefined;
  }

  #guess(
    kind: Kind,
    written: WrittenName,
    { namespace, localName }: QName,
    { targetNamespace }: Scope,
  ): QName | undefined {
    if (this.#definitions.incomplete.has(namespace)) return undefined;
    const existing = (candidate: string | undefined): QName | undefined => {
      const name = { namespace: candidate ?? "", localName };
      return candidate !== undefined && this.has(kind, name) ? name : undefined;
    };
    const undeclared = written.namespace === undefined;
    const customary = undeclared && namespaceForPrefix(written.prefix);
    const respelled = /\/$/.test(namespace)
      ? namespace.slice(0, -1)
      : `${namespace}/`;
    const near = existing(customary || undefined) ?? existing(respelled);
    if (near) return near;
    // Any other namespace was chosen on purpose, and its schema is missing.
    if (!["", XSD_NS, WSDL_NS, targetNamespace].includes(namespace)) {
      return undefined;
    }
    const namesakes = this.#definitions.named(kind, localName);
    const builtin = kind === "type" ? misspelledType(localName) : undefined;
    // NuSOAP and Yii write these for SOAP encoding's types.
    const encoded =
      kind === "type" && namespace === XSD_NS
        ? ["Array", "Struct"].find(
            (name) => name.toLowerCase() === localName.toLowerCase(),
          )
        : undefined;
    return (
      existing(targetNamespace) ??
      existing(kind === "type" ? XSD_NS : undefined) ??
      (namesakes.length === 1 ? namesakes[0] : undefined) ??
      (encoded ? { namespace: SOAP_ENC_NS, localName: encoded } : undefined) ??
      (builtin && (namespace === XSD_NS || written.prefix === "")
        ? { namespace: XSD_NS, localName: builtin }
        : undefined)
    );
  }

  #warnOnce(
    key: string,
    message: string,
    { node }: Mention,
    code: DiagnosticCode = "UNRESOLVED_REFERENCE",
  ): void {
    if (!this.#reported.has(key))
      this.#diagnostics.report(code, message, locate(node));
    this.#reported.add(key);
  }
}
