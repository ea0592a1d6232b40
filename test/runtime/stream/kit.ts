// A contract with every kind of list, and clients whose replies come in chosen chunks.
import { loadContract } from "../../../src/contract/load.js";
import { TransportHeaders } from "../../../src/runtime/pipeline/transport-headers.js";
import { httpTransport } from "../../../src/runtime/transport/http/transport.js";
import { contractClient } from "../../../src/toolbox/run.js";
import {
  attribute,
  choice,
  complexType,
  element,
  extension,
  MANY,
  OPTIONAL,
  rootOf,
  schemaOf,
  sequence,
  wsdlOf,
  XSI,
} from "../../support/contract.js";

export const SCHEMA =
  complexType(
    "Row",
    sequence([
      element("text", "xs:string", OPTIONAL),
      element("n", "xs:int", OPTIONAL),
      element("name", "xs:QName", OPTIONAL),
      element("file", "xs:base64Binary", OPTIONAL),
      element("row", "t:Row", MANY),
    ]) + attribute("note"),
  ) +
  complexType("Wide", extension("t:Row", sequence([element("more")]))) +
  complexType("Keyed", sequence([element("n", "xs:int")]) + attribute("id")) +
  `<xs:element name="shape" type="t:Row"/>
   <xs:element name="square" type="t:Wide" substitutionGroup="t:shape"/>` +
  complexType(
    "Data",
    sequence([
      element("before", "xs:string", OPTIONAL),
      element("row", "t:Row", 'maxOccurs="unbounded" nillable="true"'),
      element("after", "xs:int", OPTIONAL),
    ]),
  ) +
  complexType(
    "Paged",
    extension("t:Data", sequence([element("page", "xs:int", MANY)])),
  ) +
  complexType(
    "Shapes",
    sequence(['<xs:element ref="t:shape" maxOccurs="unbounded"/>']),
  ) +
  complexType(
    "Pairs",
    sequence([element("k"), element("v", "xs:int")], 'maxOccurs="unbounded"'),
  ) +
  complexType(
    "Open",
    sequence([
      element("n", "xs:int", MANY),
      `<xs:any namespace="urn:x" processContents="skip" ${MANY}/>`,
    ]),
  ) +
  complexType("Raw", sequence([`<xs:any processContents="skip" ${MANY}/>`])) +
  complexType(
    "Either",
    choice([element("n", "xs:int", 'maxOccurs="9"'), element("none")]),
  ) +
  rootOf(
    sequence([
      element("data", "t:Data", OPTIONAL),
      element("shapes", "t:Shapes", OPTIONAL),
      element("pairs", "t:Pairs", OPTIONAL),
      element("open", "t:Open", OPTIONAL),
      element("raw", "t:Raw", OPTIONAL),
      element("either", "t:Either", OPTIONAL),
      element("keyed", "t:Keyed", MANY),
      element("a.b", "xs:int", MANY),
      element("words", "xs:NMTOKENS", OPTIONAL),
      element("total", "xs:int", OPTIONAL),
    ]),
  );

export const { contract } = await loadContract({
  text: wsdlOf(schemaOf(SCHEMA)),
});

export const SOAP = "http://schemas.xmlsoap.org/soap/envelope/";
export const start = (header = "") =>
  `<s:Envelope xmlns:s="${SOAP}" ${XSI}>${header && `<s:Header>${header}</s:Header>`}<s:Body xmlns:t="urn:t"><t:root>`;
export const END = "</t:root></s:Body></s:Envelope>";
export const envelope = (content: string, header = "") =>
  start(header) + content + END;
export const row = (n) => `<row><n>${n}</n></row>`;
export const rows = (count: number, from = 0) =>
  Array.from({ length: count }, (_, i) => row(from + i)).join("");
export const FAULT = `<s:Fault><faultcode>s:Server</faultcode><faultstring>Out of cursors</faultstring></s:Fault>`;
export const faultEnvelope = `<s:Envelope xmlns:s="${SOAP}"><s:Body>${FAULT}</s:Body></s:Envelope>`;

export const clientOf = (options) =>
  contractClient(contract, undefined, {
    endpoint: "http://127.0.0.1:1/",
    onWarning() {},
    ...options,
  });

/** A client whose every call is answered by these chunks. `wire` tells what became of them. */
export function fed(
  chunks,
  { type = "text/xml", status = 200, ...options } = {},
) {
  const wire = { requests: 0, read: 0, closed: 0 };
  async function* body() {
    try {
      const all = typeof chunks === "function" ? chunks(wire) : chunks;
      for await (const chunk of all) {
        wire.read++;
        yield Buffer.from(chunk);
      }
    } finally {
      wire.closed++;
    }
  }
  async function send() {
    wire.requests++;
    const headers = new TransportHeaders([["Content-Type", type]]);
    return { status, headers, body: body() };
  }
  const http = (context) => httpTransport({ send }, context);
  const features = [
    { name: "fed", transports: { http } },
    ...(options.features ?? []),
  ];
  const client = clientOf({ ...options, features });
  return { client, echo: client.echo, wire };
}

/** Runs a loop to its end, and gives what it got and what it threw. */
export async function drain(stream) {
  const items = [];
  try {
    for await (const item of stream) items.push(item);
  } catch (error) {
    return { items, error };
  }
  return { items };
}

export const numbers = (items) => items.map((it) => it.n);
