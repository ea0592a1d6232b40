// The attributes by which an element is identified or refers to another. An id
// is handled as a key whose first character tells the two conventions apart:
// `#` for SOAP's, which PHP also uses in literal messages, and `z` for WCF's.
import { SOAP12_ENC_NS } from "../../xml/names.js";
import type { QName } from "../../xml/names.js";
import { END_ELEMENT } from "../../xml/reader.js";
import type { XmlReader } from "../../xml/reader.js";
import type { AttributeField, TypeBinding } from "../plan.js";
import { quote } from "../simple/describe.js";

/** The namespace of WCF's `z:Id`, `z:Ref` and `z:Size`. */
export const WCF_NS = "http://schemas.microsoft.com/2003/10/Serialization/";
export const WCF_ID: QName = { namespace: WCF_NS, localName: "Id" };

/** A quick test, which most elements fail. An `id` that `type` declares counts only with `anyId`. */
export function mayBeShared(
  reader: XmlReader,
  type: TypeBinding,
  anyId: boolean,
): boolean {
  for (let i = reader.attributeCount; i-- > 0;) {
    switch (reader.attributeLocalName(i)) {
      case "id":
        if (anyId || type.kind !== "complex" || !type.plan().id) return true;
        if (reader.attributeNamespace(i) !== "") return true;
        break;
      case "Id":
      case "Ref":
      case "ref":
        if (reader.attributeNamespace(i) !== "") return true;
        break;
      case "href":
        if (reader.attributeValue(i).startsWith("#")) return true;
    }
  }
  return false;
}

export function soapId(reader: XmlReader): string | undefined {
  const id =
    reader.attribute(SOAP12_ENC_NS, "id") ?? reader.attribute("", "id");
  return id === undefined ? id : `#${id}`;
}

export function soapReference(reader: XmlReader): string | undefined {
  const href = reader.attribute("", "href");
  if (href?.startsWith("#")) return href;
  // PHP writes SOAP 1.2's reference with a "#" too.
  return reader.attribute(SOAP12_ENC_NS, "ref")?.replace(/^#?/, "#");
}

export function wcfKey(
  reader: XmlReader,
  attribute: "Id" | "Ref",
): string | undefined {
  const id = reader.attribute(WCF_NS, attribute);
  return id === undefined ? id : `z${id}`;
}

/** Whether an element only stands for another. An `href` that its type declares is data. */
export function isReference(reader: XmlReader, type: TypeBinding): boolean {
  if (wcfKey(reader, "Ref") === undefined) {
    if (soapReference(reader) === undefined) return false;
    const attributes = type.kind === "complex" ? type.plan().attributes : [];
    if (attributes.some(({ slot }) => slot.name.localName === "href"))
      return false;
  }
  return reader.fork().nextTag() === END_ELEMENT;
}

/** Whether an attribute in WCF's namespace is no part of the value. */
export function isWcfPlumbing(
  reader: XmlReader,
  index: number,
  declared: boolean,
): boolean {
  const name = reader.attributeLocalName(index);
  if (!declared) return name === "Id" || name === "Size";
  // Under `preserveObjectReferences` ids are numbers, which the declared `xs:ID` cannot hold.
  return name === "Id" && /^\d/.test(reader.attributeValue(index));
}

/** An id as a message shows it. */
export function quoteId(key: string): string {
  return quote(key.slice(1));
}

/** The `z:Id` and `z:Ref` of a type that WCF marks as `IsReference`. */
export function referenceFields(
  type: TypeBinding,
): readonly [id: AttributeField, reference: AttributeField] | undefined {
  if (type.kind !== "complex") return undefined;
  let id, reference;
  for (const field of type.plan().attributes) {
    const { namespace, localName } = field.slot.name;
    if (namespace !== WCF_NS) continue;
    if (localName === "Id") id = field;
    else if (localName === "Ref") reference = field;
  }
  return id && reference && [id, reference];
}
