import type { ElementBinding, MessagePart } from "../../binding/bindings.js";
import type { ReadOptions } from "../../binding/context.js";
import type { XmlAttribute, XmlElement } from "../../xml/element.js";
import { toElement } from "../../xml/input.js";
import type { QName } from "../../xml/names.js";
import { XmlTreeReader } from "../../xml/tree-reader.js";
import { writeElement, writeElementContent } from "../../xml/tree.js";
import type { XmlWriter } from "../../xml/writer.js";
import { treeWriter } from "./body.js";
import type { ValueOptions } from "./body.js";
import {
  envelopeNamespace,
  SOAP11_NS,
  soapName,
  versionOf,
} from "./soap-version.js";
import type { SoapVersion } from "./soap-version.js";

/** The attributes that SOAP defines on a header, whatever the version. */
export interface HeaderFlags {
  /** Whether a receiver that does not process the header must fail. */
  mustUnderstand: boolean;
  /** The role that the header is addressed to, which SOAP 1.1 calls `actor`. */
  role: string | undefined;
  /**
   * Whether an intermediary passes the header on if it does not process it.
   * Only SOAP 1.2 has this.
   */
  relay: boolean;
}

/** One child of the SOAP Header. Reading it never consumes it. */
export interface Header extends HeaderFlags {
  /** The name of the header's element. */
  readonly name: QName;
  /**
   * Whether the header has been processed, which satisfies `mustUnderstand`.
   */
  understood: boolean;
  /** The message is signed and this header is not, so nothing signed may refer to its content. */
  unsigned?: boolean | undefined;
  /** Gives the header as an XML tree. */
  toElement(): XmlElement;
  /** Reads the header as a typed value of the contract. */
  readValue(
    binding: ElementBinding,
    options: ReadOptions,
    part?: MessagePart,
  ): unknown;
  /** Writes the header, with its flags in the form of this SOAP version. */
  writeTo(writer: XmlWriter, version: SoapVersion): void;
  /** Makes a copy for another message. */
  copy(): Header;
}

const flagNames = ["mustUnderstand", "actor", "role", "relay"];

/**
 * Whether an attribute is one that SOAP defines on a header, such as
 * `mustUnderstand`.
 */
export function isHeaderFlag(name: QName): boolean {
  return !!versionOf(name.namespace) && flagNames.includes(name.localName);
}

/**
 * Reads a header's SOAP attributes. Given a `version`, it ignores those of the
 * other version, as SOAP requires.
 */
export function headerFlagsOf(
  element: XmlElement,
  version?: SoapVersion,
): HeaderFlags {
  const flags: HeaderFlags = {
    mustUnderstand: false,
    role: undefined,
    relay: false,
  };
  for (const { namespace, localName, value } of element.attributes.filter(
    isHeaderFlag,
  )) {
    if (version && versionOf(namespace) !== version) continue;
    if (localName === "mustUnderstand" || localName === "relay")
      flags[localName] = ["1", "true"].includes(value.trim());
    else flags.role = value.trim();
  }
  return flags;
}

function writeFlags(
  writer: XmlWriter,
  version: SoapVersion,
  { mustUnderstand, role, relay }: HeaderFlags,
): void {
  const old = version === "1.1";
  const write = (localName: string, value: string): void =>
    writer.attribute(soapName(version, localName), value);
  if (mustUnderstand) write("mustUnderstand", old ? "1" : "true");
  if (role !== undefined) write(old ? "actor" : "role", role);
  if (relay && !old) write("relay", "true");
}

function readValue(
  this: Header,
  binding: ElementBinding,
  options: ReadOptions,
  part?: MessagePart,
): unknown {
  const reader = new XmlTreeReader([this.toElement()]);
  reader.next();
  return binding.read(reader, options, part);
}

/**
 * A header made of XML. `flags` override the element's own attributes.
 *
 * @example
 * message.headers.add(createHeader('<Tenant xmlns="urn:shop">7</Tenant>'));
 */
export function createHeader(
  xml: XmlElement | string,
  flags?: Partial<HeaderFlags>,
): Header {
  const element = toElement(xml);
  const own = headerFlagsOf(element);
  return {
    ...own,
    ...flags,
    name: { namespace: element.namespace, localName: element.localName },
    understood: false,
    toElement: () => element,
    readValue,
    writeTo(writer, version) {
      // An untouched header keeps its spelling, which a signature may cover.
      const untouched =
        this.mustUnderstand === own.mustUnderstand &&
        this.role === own.role &&
        this.relay === own.relay &&
        element.attributes.every(
          (it) =>
            !isHeaderFlag(it) || it.namespace === envelopeNamespace(version),
        );
      if (untouched) return writeElement(writer, element);
      const attributes = element.attributes.filter((it) => !isHeaderFlag(it));
      writer.startElement(element, element.namespaces);
      writeFlags(writer, version, this);
      writeElementContent(writer, { ...element, attributes });
      writer.endElement();
    },
    copy() {
      const { mustUnderstand, role, relay, understood, unsigned } = this;
      const flags = { mustUnderstand, role, relay };
      return {
        ...createHeader(structuredClone(element), flags),
        understood,
        unsigned,
      };
    },
  };
}

/**
 * Whether a header's typed value may have SOAP's own attributes, as ebXML's
 * headers do.
 */
function mayHoldFlags(value: unknown): boolean {
  return (
    typeof value === "object" &&
    value !== null &&
    ("$attributes" in value || flagNames.some((key) => key in value))
  );
}

/**
 * Rewrites a SOAP 1.1 flag as 1 or 0, the only values allowed, though its
 * schema calls it a boolean.
 */
function respelled(attribute: XmlAttribute): XmlAttribute {
  const { namespace, localName, value } = attribute;
  return namespace === SOAP11_NS && localName === "mustUnderstand"
    ? { ...attribute, value: value.replace("true", "1").replace("false", "0") }
    : attribute;
}

/** A header that stays a typed value until it is written, unless the value sets its flags. */
export function valueHeader(
  binding: ElementBinding,
  value: unknown,
  options: ValueOptions,
): Header {
  let tree: XmlElement | undefined;
  const header: Header = {
    name: binding.name,
    mustUnderstand: false,
    role: undefined,
    relay: false,
    understood: false,
    toElement() {
      if (!tree) {
        const writer = treeWriter(options);
        binding.write(writer, value, options);
        tree = writer.elements[0] as XmlElement;
        tree.attributes = tree.attributes.map(respelled);
        const own = headerFlagsOf(tree);
        this.mustUnderstand ||= own.mustUnderstand;
        this.role ??= own.role;
        this.relay ||= own.relay;
      }
      return tree;
    },
    readValue,
    writeTo(writer, version) {
      // Whoever took the tree may have changed it.
      if (tree) return createHeader(tree).writeTo.call(this, writer, version);
      binding.write(writer, value, options, (it) =>
        writeFlags(it, version, this),
      );
    },
    copy() {
      if (tree) return createHeader(tree).copy.call(this);
      const { mustUnderstand, role, relay, understood } = this;
      const fresh = valueHeader(binding, value, options);
      return { ...fresh, mustUnderstand, role, relay, understood };
    },
  };
  if (mayHoldFlags(value)) header.toElement();
  return header;
}
