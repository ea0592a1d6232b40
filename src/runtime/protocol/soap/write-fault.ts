import { valueMessage } from "../../pipeline/attachments/marshaller.js";
import type { ElementBinding } from "../../binding/bindings.js";
import type { WriteOptions } from "../../binding/context.js";
import { clientLimits } from "../../core/limits.js";
import { XML_NS, xmlName } from "../../xml/names.js";
import type { QName, XmlName } from "../../xml/names.js";
import { isXmlElement, writeElement } from "../../xml/tree.js";
import type { XmlWriter } from "../../xml/writer.js";
import type { SoapFault } from "../../pipeline/message/fault.js";
import type { Message } from "../../pipeline/message/message.js";
import { soapName, versionOf } from "../../pipeline/message/soap-version.js";
import type { SoapVersion } from "../../pipeline/message/soap-version.js";

/** The codes that SOAP defines: their 1.2 name, then their 1.1 name. */
const standardCodes = [
  ["Sender", "Client"],
  ["Receiver", "Server"],
  ["MustUnderstand", "MustUnderstand"],
  ["VersionMismatch", "VersionMismatch"],
  ["DataEncodingUnknown", "Client"],
] as const;

function standardCode(code: QName): readonly [string, string] | undefined {
  if (!versionOf(code.namespace)) return undefined;
  return standardCodes.find((names) =>
    names.some((it) => it === code.localName),
  );
}

function writeCode(writer: XmlWriter, name: XmlName, code: QName): void {
  writer.startElement(name);
  writer.text(writer.qualify(code));
  writer.endElement();
}

function write11(writer: XmlWriter, fault: SoapFault): void {
  const standard = standardCode(fault.faultCode);
  // With no subcodes in 1.1, WS-Addressing and WS-Security send theirs as the code.
  const code =
    fault.subcodes[0] ??
    (standard ? soapName("1.1", standard[1]) : fault.faultCode);
  writeCode(writer, xmlName("", "faultcode"), code);
  writer.leaf(xmlName("", "faultstring"), fault.reason);
  const actor = fault.role ?? fault.node;
  if (actor !== undefined) writer.leaf(xmlName("", "faultactor"), actor);
}

function write12(writer: XmlWriter, fault: SoapFault): void {
  const name = (localName: string): XmlName => soapName("1.2", localName);
  const standard = standardCode(fault.faultCode);
  // 1.2 allows only its own codes at the top; any other becomes a subcode.
  const bySender = /^Client\./.test(fault.faultCode.localName);
  const codes = standard
    ? [name(standard[0]), ...fault.subcodes]
    : [
        name(bySender ? "Sender" : "Receiver"),
        fault.faultCode,
        ...fault.subcodes,
      ];
  codes.forEach((code, depth) => {
    writer.startElement(name(depth === 0 ? "Code" : "Subcode"));
    writeCode(writer, name("Value"), code);
  });
  codes.forEach(() => writer.endElement());
  writer.startElement(name("Reason"));
  writer.startElement(name("Text"));
  writer.attribute(xmlName(XML_NS, "lang", "xml"), "en");
  writer.text(fault.reason);
  writer.endElement();
  writer.endElement();
  if (fault.node !== undefined) writer.leaf(name("Node"), fault.node);
  if (fault.role !== undefined) writer.leaf(name("Role"), fault.role);
}

/**
 * The message for a fault, with its code translated to the version. Without
 * `binding`, a detail is written only where it is `XmlElement`s.
 */
export function faultMessage(
  version: SoapVersion,
  fault: SoapFault,
  binding?: ElementBinding,
  options: WriteOptions = { validate: false, limits: clientLimits },
): Message {
  const name = soapName(version, "Fault");
  const old = version === "1.1";
  const write = (
    writer: XmlWriter,
    _: unknown,
    options: WriteOptions,
  ): void => {
    writer.startElement(name);
    (old ? write11 : write12)(writer, fault);
    const elements = binding ? [] : [fault.detail].flat().filter(isXmlElement);
    if (binding || elements.length > 0) {
      writer.startElement(
        old ? xmlName("", "detail") : soapName("1.2", "Detail"),
      );
      binding?.write(writer, fault.detail, options);
      for (const element of elements) writeElement(writer, element);
      writer.endElement();
    }
    writer.endElement();
  };
  return valueMessage(version, { name, write }, fault, options);
}
