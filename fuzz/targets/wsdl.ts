import { readFileSync } from "node:fs";
import { FetchError } from "../../src/documents/fetcher.js";
import type { DocumentFetcher } from "../../src/documents/fetcher.js";
import { mapDocuments } from "../../src/mapping/metadata/metadata.js";
import { loadContract } from "../../src/contract/load.js";
import { contractSchema } from "../../src/toolbox/run.js";
import { doubling } from "../../test/support/doubling.js";
import { schemaOf, wsdlOf } from "../../test/support/contract.js";
import type { Target } from "../target.js";
import { XML_WORDS } from "./words.js";

/** Parts the documents of one input. The first is the WSDL, and `1.xsd` names the next. */
const SEPARATOR = "\f";

const FILES = ["test/wsdl/rich.wsdl", "examples/shop/shop.wsdl"];

const SCHEMA_WORDS = [
  ...["sequence", "choice", "all", "any", "anyAttribute", "simpleContent"].map(
    (name) => `<xs:${name}/>`,
  ),
  '<xs:group ref="t:g1"/>',
  '<xs:attributeGroup ref="t:g1"/>',
  '<xs:element ref="t:root"/>',
  '<xs:attribute name="a" type="xs:QName" default="t:a"/>',
  '<xs:list itemType="t:u1"/>',
  '<xs:enumeration value="1"/>',
  '<xs:pattern value="(a+)*"/>',
  '<xs:include schemaLocation="1.xsd"/>',
  '<import namespace="urn:t" location="0.wsdl"/>',
  '<!DOCTYPE a [<!ENTITY e "&e;&e;">]>',
  ...['minOccurs="0"', 'maxOccurs="unbounded"', 'abstract="true"'].map(
    (attribute) => ` ${attribute}`,
  ),
  ...[' mixed="true"', ' nillable="true"', ' substitutionGroup="t:root"'],
  ...[' wsdl:arrayType="t:c1[][,]"', ' style="rpc"', ' fixed=""'],
  ...["enc:Array", "xs:anyType", "xs:base64Binary", "encoded", "t:c1", "##any"],
  ...["__proto__", "constructor", SEPARATOR],
];

/** Any address leads into the input or nowhere, so no file or socket is opened. */
function fetcherOf(documents: readonly Buffer[]): DocumentFetcher {
  return {
    async fetch(url) {
      const body = documents[Number(/(\d+)\.\w+$/.exec(url.pathname)?.[1])];
      if (!body) throw new FetchError("the input has no such document");
      return { url, body };
    },
  };
}

function composed(): string {
  const type = (content: string) =>
    `<xs:complexType name="c1">${content}</xs:complexType>`;
  return [
    wsdlOf(
      schemaOf(`<xs:import namespace="urn:u" schemaLocation="2.xsd"/>
        <xs:redefine schemaLocation="1.xsd">${type('<xs:complexContent><xs:extension base="t:c1"><xs:attribute name="b"/></xs:extension></xs:complexContent>')}</xs:redefine>
        <xs:element name="root" type="t:c1"/>`),
    ),
    schemaOf(type('<xs:all><xs:element name="a" type="xs:date"/></xs:all>')),
    schemaOf('<xs:element name="u"/>').replaceAll("urn:t", "urn:u"),
  ].join(SEPARATOR);
}

export function wsdl(): Target {
  return {
    seeds: [
      ...FILES.map((path) => readFileSync(path)),
      ...[composed(), ...Object.values(doubling).map((make) => make(2))].map(
        (text) => Buffer.from(text),
      ),
    ],
    words: [...XML_WORDS, ...SCHEMA_WORDS],
    async run(input) {
      const documents = input
        .toString("latin1")
        .split(SEPARATOR)
        .map((text) => Buffer.from(text, "latin1"));
      const { contract, model } = await loadContract(
        new URL("file:///input/0.wsdl"),
        { cwd: "/input", fetcher: fetcherOf(documents) },
      );
      mapDocuments(model, contract);
      contractSchema(contract);
    },
  };
}
