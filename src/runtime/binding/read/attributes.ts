import type { XmlAttribute } from "../../xml/element.js";
import {
  formatName,
  SOAP12_ENC_NS,
  SOAP_ENC_NS,
  XSI_NS,
} from "../../xml/names.js";
import type { QName } from "../../xml/names.js";
import type { XmlReader } from "../../xml/reader.js";
import { XMIME_NAMESPACES } from "../../xml/xop-include.js";
import type {
  AttributeField,
  ComplexPlan,
  SimpleBinding,
  Struct,
  TypeBinding,
} from "../plan.js";
import { getProperty, setProperty } from "../properties.js";
import { admits } from "../shape.js";
import { isReferredTo } from "../shared/id-index.js";
import { isWcfPlumbing, WCF_NS } from "../shared/markup.js";
import type { Reading } from "./reading.js";
import { parseText } from "./simple.js";
import { keptText } from "./skipped.js";

// SOAP toolkits older than XML Schema 1.0 still use its first draft.
const XSI_1999_NS = "http://www.w3.org/1999/XMLSchema-instance";

/** Attributes of these namespaces speak to the SOAP stack, not to the value. */
const plumbing = [
  XSI_NS,
  XSI_1999_NS,
  SOAP_ENC_NS,
  SOAP12_ENC_NS,
  "http://schemas.xmlsoap.org/soap/envelope/",
  "http://www.w3.org/2003/05/soap-envelope",
];

/** These may land on any element, but are data where a wildcard takes them. */
const markers = [
  ...XMIME_NAMESPACES,
  "http://www.w3.org/2005/08/addressing",
  "http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss-wssecurity-utility-1.0.xsd",
];

/** A name, and its colon if a local name follows. */
const WORDS =
  /([A-Z_a-z\xc0-\uffff][-.\w\xb7-\uffff]*)(:(?=[*A-Z_a-z\xc0-\uffff]))?/g;

/** An `xsi:` attribute under its name, or else under that of the first draft. */
function instanceAttribute(
  reader: XmlReader,
  name: string,
  draftName: string,
): string | undefined {
  let draft: string | undefined;
  for (let i = 0; i < reader.attributeCount; i++) {
    const localName = reader.attributeLocalName(i);
    if (localName !== name && localName !== draftName) continue;
    const namespace = reader.attributeNamespace(i);
    if (namespace === XSI_NS && localName === name)
      return reader.attributeValue(i);
    if (namespace === XSI_1999_NS && localName === draftName)
      draft = reader.attributeValue(i);
  }
  return draft;
}

export function isNil(reader: XmlReader): boolean {
  const nil = instanceAttribute(reader, "nil", "null")?.trim();
  return nil === "true" || nil === "1";
}

export function xsiType(reader: XmlReader): string | undefined {
  return instanceAttribute(reader, "type", "type");
}

/**
 * Whether an attribute may make the element nil, of another type, or shared.
 * An unqualified `id` does not count if it `isData`.
 */
export function hasMarkup(reader: XmlReader, isData: boolean): boolean {
  for (let i = reader.attributeCount; i-- > 0;) {
    const namespace = reader.attributeNamespace(i);
    const name = reader.attributeLocalName(i);
    if (namespace === "" ? name === "href" || (name === "id" && !isData) : true)
      return true;
  }
  return false;
}

/** Whether the element has an attribute that does not speak to the SOAP stack. */
export function hasDataAttributes(reader: XmlReader): boolean {
  for (let i = 0; i < reader.attributeCount; i++)
    if (!plumbing.includes(reader.attributeNamespace(i))) return true;
  return false;
}

export function typeNamed(
  text: string | undefined,
  reader: XmlReader,
  reading: Reading,
): TypeBinding | undefined {
  return text === undefined
    ? undefined
    : reading.types.bySpelling(text, reader);
}

/**
 * Reads the current element's attributes; `plan` is absent for a simple type.
 * Returns how many required ones were sent under their names and had a value.
 */
export function readAttributes(
  reader: XmlReader,
  plan: ComplexPlan | undefined,
  target: Struct,
  reading: Reading,
): number {
  let required = 0;
  for (let i = 0; i < reader.attributeCount; i++) {
    const localName = reader.attributeLocalName(i);
    const namespace = reader.attributeNamespace(i);
    const field = plan && declaredField(plan, namespace, localName);
    if (namespace === WCF_NS && isWcfPlumbing(reader, i, field !== undefined)) {
      continue;
    } else if (field) {
      if (readField(reader, i, field, target, reading) && field.required)
        required++;
    } else if (plumbing.includes(namespace)) {
      continue;
    } else if (plan?.anyAttribute && admits(plan.anyAttribute, namespace)) {
      const prefix = reader.attributePrefix(i);
      const value = reader.attributeValue(i);
      const namespaces = value.includes(":") && prefixesIn(value, reader);
      reading.charge(
        reader,
        (namespaces ? 1 : 0) + (target["$attributes"] ? 0 : 1),
      );
      ((target["$attributes"] ??= []) as XmlAttribute[]).push({
        namespace,
        localName,
        ...(prefix && { prefix }),
        value,
        ...(namespaces && { namespaces }),
      });
    } else if (!reading.encoded && !markers.includes(namespace)) {
      const isId = localName === "id" && namespace === "";
      if (isId && isReferredTo(reader, reading.part)) continue;
      const near = strayField(reader, plan, { namespace, localName }, reading);
      if (near) readField(reader, i, near, target, reading);
    }
  }
  return required;
}

/** The prefixes in scope that text of no known type may use, as a QName or a path does. */
function prefixesIn(
  text: string,
  reader: XmlReader,
): XmlAttribute["namespaces"] {
  let scope: XmlAttribute["namespaces"];
  const used = new Map<string, string>();
  for (const [, word, colon] of text.matchAll(WORDS)) {
    if (!colon) continue;
    scope ??= reader.namespacesInScope();
    if (Object.hasOwn(scope, word!)) used.set(word!, scope[word!]!);
  }
  return used.size > 0 ? Object.fromEntries(used) : undefined;
}

/** Returns whether there was a value to store. */
function readField(
  reader: XmlReader,
  index: number,
  field: AttributeField,
  target: Struct,
  reading: Reading,
): boolean {
  const { slot, form } = field;
  let value =
    form && reading.quick ? reader.attributeForm?.(index, form) : undefined;
  if (value === undefined) {
    const { simple } = slot.type as SimpleBinding;
    reading.path.push(field.key);
    const text = reader.attributeValue(index);
    value = parseText(text, simple, slot, reader, reading);
    reading.path.pop();
    if (value === undefined) return false;
  }
  setProperty(target, field, value);
  return true;
}

function declaredField(
  plan: ComplexPlan,
  namespace: string,
  localName: string,
): AttributeField | undefined {
  for (const field of plan.attributes) {
    const { name } = field.slot;
    if (name.localName === localName && name.namespace === namespace)
      return field;
  }
  return undefined;
}

/** Warns of an attribute, and gives its field if only the namespace is wrong. */
function strayField(
  reader: XmlReader,
  plan: ComplexPlan | undefined,
  name: QName,
  reading: Reading,
): AttributeField | undefined {
  const near = plan?.attributes.find(
    ({ slot }) =>
      slot.name.localName === name.localName &&
      reader.attribute(slot.name.namespace, name.localName) === undefined,
  );
  if (near) {
    reading.warnAt(
      near.key,
      "WRONG_NAMESPACE",
      `expected the attribute ${formatName(near.slot.name)}, but found ${formatName(name)}`,
    );
  } else {
    reading.warnAt(
      `@${name.localName}`,
      "UNKNOWN_ATTRIBUTE",
      `the contract has no attribute ${formatName(name)} here`,
      keptText(reader.attribute(name.namespace, name.localName)!, reading),
    );
  }
  return near;
}

export function checkRequiredAttributes(
  plan: ComplexPlan,
  target: Struct,
  reading: Reading,
): void {
  for (const field of plan.attributes) {
    if (field.required && getProperty(target, field) === undefined)
      reading.warnAt(
        field.key,
        "MISSING_VALUE",
        "is required, but was not sent",
      );
  }
}
