import { clientLimits } from "../../src/runtime/core/limits.js";
import { XmlTextReader } from "../../src/runtime/xml/text-reader.js";
import { XmlTextWriter } from "../../src/runtime/xml/text-writer.js";
import { loadContract } from "../../src/contract/load.js";
import { contractSchema } from "../../src/toolbox/run.js";

export const XSI = 'xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"';
export const XS = 'xmlns:xs="http://www.w3.org/2001/XMLSchema"';

/** A schema for `urn:t`, which is bound to `t`. Its elements are unqualified. */
export function schemaOf(content: string, attributes = "") {
  return `<xs:schema ${XS} xmlns:t="urn:t" targetNamespace="urn:t" ${attributes}>${content}</xs:schema>`;
}

/** `<xs:element name="root">` with an anonymous type of this content. */
export function rootOf(content: string, attributes = "") {
  return `<xs:element name="root"><xs:complexType ${attributes}>${content}</xs:complexType></xs:element>`;
}

export function definitionsOf(schemas: string, rest: string) {
  return `<definitions xmlns="http://schemas.xmlsoap.org/wsdl/" ${XS}
    xmlns:wsdl="http://schemas.xmlsoap.org/wsdl/"
    xmlns:soap="http://schemas.xmlsoap.org/wsdl/soap/"
    xmlns:enc="http://schemas.xmlsoap.org/soap/encoding/"
    xmlns:t="urn:t" targetNamespace="urn:t"><types>${schemas}</types>${rest}</definitions>`;
}

/** A WSDL whose one operation, `echo`, takes and returns `t:root`. */
export function wsdlOf(schemas: string) {
  return definitionsOf(
    schemas,
    `<message name="m"><part name="p" element="t:root"/></message>
    <portType name="Echoing"><operation name="echo">
      <input message="t:m"/><output message="t:m"/></operation></portType>
    <binding name="EchoBinding" type="t:Echoing">
      <soap:binding transport="http://schemas.xmlsoap.org/soap/http"/>
      <operation name="echo"><soap:operation soapAction=""/>
        <input><soap:body use="literal"/></input>
        <output><soap:body use="literal"/></output></operation></binding>`,
  );
}

/** Reads and writes the body of a WSDL's first operation, with no envelope. */
export async function bodyOf(text: string, options = {}) {
  const { contract, warnings: defects } = await loadContract({ text }, options);
  const { soapVersion, operations } = contract.bindings[0].descriptor;
  const [operation] = Object.values(operations);
  const schema = contractSchema(contract);
  const encoded = operation.encoded && soapVersion;
  const input = schema.body(operation.input, encoded);
  const output = schema.body(operation.output, encoded);
  const defaults = { validate: false, limits: clientLimits };

  function write(value, options = {}) {
    const writer = new XmlTextWriter();
    writer.startElement({ namespace: "", localName: "Body" });
    input.write(writer, value, { ...defaults, ...options });
    writer.endElement();
    return writer.toString().replace(/^<Body>|<\/Body>$|^<Body\/>$/g, "");
  }

  /** `xml` may use the prefixes `t`, `xs`, `xsi` and `enc`. */
  function readAll(xml, options = {}) {
    const reader = new XmlTextReader(
      `<Body xmlns:t="urn:t" ${XS} ${XSI} xmlns:enc="http://schemas.xmlsoap.org/soap/encoding/">${xml}</Body>`,
    );
    reader.nextTag();
    reader.nextTag();
    const warnings = [];
    const value = (options.side === "server" ? input : output).read(reader, {
      ...defaults,
      side: "client",
      onWarning: ({ code, path }) => warnings.push(`${code} ${path}`),
      ...options,
    });
    expect(reader.depth).toBe(0);
    return { value, warnings };
  }

  /** Reads what must give no warning. */
  function read(xml, options = {}) {
    const { value, warnings } = readAll(xml, options);
    expect(warnings).toEqual([]);
    return value;
  }

  return { contract, defects, write, read, readAll };
}

/** The same for the content of `t:root`, given the inside of a schema. */
export async function rootKit(content: string, options = {}, more = "") {
  const body = await bodyOf(wsdlOf(schemaOf(content) + more), options);
  const wrap = (xml) =>
    /^<t:root\b/.test(xml) ? xml : `<t:root>${xml}</t:root>`;
  const inner = (xml) => xml.replace(/^<[^>]*>|<\/[^>]*>$/g, "");
  return {
    ...body,
    whole: body.write,
    write: (value, options) => inner(body.write(value, options)),
    read: (xml, options) => body.read(wrap(xml), options),
    readAll: (xml, options) => body.readAll(wrap(xml), options),
    /** Checks that the XML reads as the value, and is what the value writes. */
    both(xml, value) {
      expect(body.read(wrap(xml), { validate: true })).toStrictEqual(value);
      const written = body.write(value, { validate: true });
      expect(
        inner(written).replace(/<([\w:]+)([^<>/]*)><\/\1>/g, "<$1$2/>"),
      ).toBe(xml);
    },
    /** Checks that the value comes back, however it is spelled. */
    roundTrip(value) {
      expect(body.read(body.write(value))).toEqual(value);
    },
  };
}

export const element = (name: string, type = "xs:string", more = "") =>
  `<xs:element name="${name}" type="${type}" ${more}/>`;
export const attribute = (name: string, type = "xs:string", more = "") =>
  `<xs:attribute name="${name}" type="${type}" ${more}/>`;
export const sequence = (items: string[], more = "") =>
  `<xs:sequence ${more}>${items.join("")}</xs:sequence>`;
export const choice = (items: string[], more = "") =>
  `<xs:choice ${more}>${items.join("")}</xs:choice>`;
export const complexType = (name: string, content: string, more = "") =>
  `<xs:complexType name="${name}" ${more}>${content}</xs:complexType>`;
export const extension = (base: string, content: string) =>
  `<xs:complexContent><xs:extension base="${base}">${content}</xs:extension></xs:complexContent>`;
export const OPTIONAL = 'minOccurs="0"';
export const MANY = 'minOccurs="0" maxOccurs="unbounded"';
