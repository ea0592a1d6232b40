import { createHash } from "node:crypto";
import {
  attributeOf,
  findElements,
  mtom,
  parseXml,
} from "../../../src/runtime/index.js";
import { wsSecurity } from "../../../src/runtime/security.js";
import { describeWith } from "../../support/available.js";
import { spawnSync } from "node:child_process";
import { AWKWARD, makeKeys, serve } from "./kit.js";

const WSSE =
  "http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss-wssecurity-secext-1.0.xsd";
const wsse = (localName) => ({ namespace: WSSE, localName });

test("a password may be bytes, on either side", async () => {
  const password = createHash("sha1").update("secret").digest();
  const { client } = serve({ passwordOf: () => password });
  const token = (password, digest) => ({
    usernameToken: { username: "ann", password, digest },
  });
  expect(await client(token(password, true)).echo({ text: "a" })).toMatchObject(
    { text: "a" },
  );
  await expect(
    client(token(password.subarray(1), true)).echo({ text: "a" }),
  ).rejects.toThrow("security");
  expect(() => wsSecurity(token(password, false))).toThrow("not UTF-8");
  await serve({ passwordOf: () => "é" })
    .client(token(Buffer.from("é"), false))
    .echo({ text: "a" });
});

describeWith("openssl", spawnSync("openssl", ["version"]).status === 0)(
  "a signed message",
  () => {
    let keys;
    beforeAll(() => void (keys = makeKeys()));
    const box = { text: AWKWARD };
    /** Makes a signed call that our endpoint verifies, and gives the request's XML. */
    async function call(sign, options = {}, security = {}, value = box) {
      let xml;
      const { client } = serve(
        { verify: { ca: keys.ca.certificate }, sign: keys.server },
        {
          xml: {
            envelopePrefix: "E",
            defaultNamespace: "urn:vault",
            cdata: true,
          },
        },
      );
      const reply = await client(
        {
          sign: { ...keys.alice, ...sign },
          verify: { certificates: keys.server.certificate },
          ...security,
        },
        {
          onRawRequest: (it) => void (xml = Buffer.from(it).toString()),
          ...options,
        },
      ).echo(value);
      expect(reply.text).toBe(AWKWARD);
      return xml;
    }
    const references = (xml) =>
      findElements(
        findElements(parseXml(xml), "SignedInfo")[0],
        "Reference",
      ).map((it) => attributeOf(it, "URI"));

    test.each([[[]], [[mtom()]]])(
      "takes the xml option and compression, case %#",
      async (features) => {
        const xml = {
          declaration: false,
          cdata: true,
          xsiType: "always",
          envelopePrefix: "S",
        };
        const text = await call(
          {},
          { xml, features, httpHeaders: { "Content-Encoding": "gzip" } },
        );
        expect(text).toMatch(/^<S:Envelope.*:string"><!\[CDATA\[/s);
      },
    );

    test("takes a charset, and keeps an embedded document's declarations", async () => {
      const inner = '<a xmlns="urn:a"><b xmlns="urn:a"/></a>';
      const httpHeaders = { "Content-Type": "text/xml; charset=iso-8859-1" };
      const text = await call(
        {},
        { httpHeaders },
        {},
        { ...box, $any: [parseXml(inner)] },
      );
      expect(text).toContain(inner);
      expect(text).toContain("&#128512;");
    });

    test("may be respelled by onRawRequest, but not changed", async () => {
      const replacing = (from, to) => ({
        onRawRequest: (it) => Buffer.from(it).toString().replace(from, to),
      });
      await call({}, replacing(/<([\w:]+)([^<>]*)\/>/g, "<$1$2></$1>"));
      await expect(call({}, replacing("😀", ""))).rejects.toThrow(
        "signed or encrypted already",
      );
    });

    test("covers the tokens that sign.headers names", async () => {
      const saml = "urn:oasis:names:tc:SAML:2.0:assertion";
      const assertion = `<Assertion xmlns="${saml}" ID="a1"/>`;
      const $any = [
        parseXml(`<o:Security xmlns:o="${WSSE}">${assertion}</o:Security>`),
      ];
      const headers = [
        wsse("BinarySecurityToken"),
        { namespace: saml, localName: "Assertion" },
      ];
      const xml = await call({ headers }, { soapHeaders: { $any } });
      const [token] = findElements(parseXml(xml), "BinarySecurityToken");
      expect(references(xml)).toEqual(
        expect.arrayContaining([`#${attributeOf(token, "Id")}`, "#a1"]),
      );
      expect(
        findElements(parseXml(xml), "Assertion")[0].attributes,
      ).toHaveLength(1);
    });

    test("refuses what it cannot do", async () => {
      const headers = [wsse("BinarySecurityToken")];
      await expect(
        call({ headers, keyReference: "thumbprint" }),
      ).rejects.toThrow("none is sent");
      await expect(call({ headers: [wsse("Security")] })).rejects.toThrow(
        "cannot cover",
      );
      const encrypt = { certificate: keys.server.certificate };
      await expect(
        call({}, { xml: { cdata: true } }, { encrypt }),
      ).rejects.toThrow("xml.cdata");
    });
  },
);
