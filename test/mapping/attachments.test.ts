import { readFileSync } from "node:fs";
import { join } from "node:path";
import { withMarshaller } from "../../src/runtime/pipeline/attachments/marshaller.js";
import { Unmarshaller } from "../../src/runtime/pipeline/attachments/unmarshaller.js";
import { DataHandler } from "../../src/runtime/index.js";
import { clientLimits } from "../../src/runtime/core/limits.js";
import { attachmentSet } from "../../src/runtime/pipeline/message/attachments.js";
import { checkContract } from "../conformance/check.js";
import {
  attribute,
  bodyOf,
  complexType,
  element,
  rootKit,
  rootOf,
  sequence,
} from "../support/contract.js";
import { root } from "../support/workspace.js";

const XMIME = 'xmlns:xmime="http://www.w3.org/2005/05/xmlmime"';
const REF = 'xmlns:ref="http://ws-i.org/profiles/basic/1.1/xsd"';
const expects = (type) => `${XMIME} xmime:expectedContentTypes="${type}"`;
const png = DataHandler.from(Uint8Array.of(1), { contentType: "image/png" });
const binaryWith = (attributes) =>
  `<xs:simpleContent><xs:extension base="xs:base64Binary">${attributes}</xs:extension></xs:simpleContent>`;

describe("xmime:expectedContentTypes", () => {
  test.each([
    ["xmime:base64Binary", ""],
    [
      "t:Like",
      complexType(
        "Like",
        binaryWith(`<xs:attribute ${XMIME} ref="xmime:contentType"/>`),
      ),
    ],
  ])("makes an element of %s one DataHandler", async (type, types) => {
    const kit = await rootKit(
      types + rootOf(sequence([element("a", type, expects("image/*"))])),
    );
    const xml = kit.whole({ a: png });
    expect(xml).toMatch(/<a [^>]*:contentType="image\/png">AQ==</);
    const { a } = kit.read(xml);
    expect([a.contentType, [...(await a.bytes())]]).toEqual(["image/png", [1]]);
  });

  const id = binaryWith(attribute("id"));
  test.each([
    [
      "its type",
      complexType("Doc", id, expects("image/gif")) +
        rootOf(sequence([element("a", "t:Doc")])),
    ],
    [
      "its element",
      rootOf(
        sequence([
          `<xs:element name="a" ${expects("image/gif")}><xs:complexType>${id}</xs:complexType></xs:element>`,
        ]),
      ),
    ],
  ])("on %s makes a $value one", async (_, schema) => {
    const kit = await rootKit(schema);
    const { a } = kit.read(kit.whole({ a: { id: "1", $value: png } }));
    expect([a.id, a.$value.contentType]).toEqual(["1", "image/gif"]);
  });
});

function throughParts({ write, read }, value) {
  const set = attachmentSet();
  const xml = write(value, withMarshaller({}, set));
  const unmarshaller = new Unmarshaller(set, clientLimits);
  return { xml, back: read(xml, { unmarshaller }) };
}

test("a swaRef may be restricted or extended, but in a list is its text", async () => {
  const kit = await rootKit(
    `<xs:simpleType name="Short" ${REF}><xs:restriction base="ref:swaRef"><xs:maxLength value="99"/></xs:restriction></xs:simpleType>
    <xs:simpleType name="Many"><xs:list itemType="t:Short"/></xs:simpleType>
    <xs:complexType name="Noted"><xs:simpleContent><xs:extension base="t:Short">${attribute("note")}</xs:extension></xs:simpleContent></xs:complexType>` +
      rootOf(
        sequence([
          element("a", "t:Short"),
          element("b", "t:Noted"),
          element("c", "t:Many"),
        ]),
      ),
  );
  const value = { a: png, b: { $value: png, note: "n" }, c: ["cid:x"] };
  const { back } = throughParts({ write: kit.whole, read: kit.read }, value);
  expect(back).toEqual(value);
  expect([back.a, back.b.$value].map((it) => it === png)).toEqual([true, true]);
});

const claims = join(root, "fixtures/swa/claims.wsdl");

test("in rpc/encoded, a MIME part has an accessor with an href", async () => {
  const text = readFileSync(claims, "utf8")
    .replace(/<operation name="file">[^]*?<\/operation>/g, "")
    .replace('style="document"', 'style="rpc"')
    .replaceAll('use="literal"', 'use="encoded"');
  const { write, readAll } = await bodyOf(text);
  const read = (xml, options) =>
    readAll(xml, { ...options, side: "server" }).value;
  const { xml, back } = throughParts(
    { write, read },
    { id: "7", front: png, rückseite: null },
  );
  expect(xml).toMatch(/<front href="cid:\w+@\w+"/);
  expect(back.front).toBe(png);
  expect(() =>
    read(xml.replace(/(claimId) [^>]*>7/, '$1 href="cid:x">')),
  ).toThrow(/its type is not binary/);
});

test("samples with attachments are valid, and read back the same", async () => {
  const { outcomes } = await checkContract(claims);
  expect(outcomes.map((it) => [...it.errors, ...it.objections])).toEqual([
    [],
    [],
  ]);
});
