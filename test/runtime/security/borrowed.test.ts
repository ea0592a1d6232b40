// What a sender can do with parts of someone else's message, or with a key of its own choice.
import {
  createCipheriv,
  createHmac,
  privateDecrypt,
  randomBytes,
} from "node:crypto";
import { parseXml } from "../../../src/runtime/index.js";
import { describeTls } from "../../support/tls.js";
import { makeKeys, requestOf, SEAL, serve } from "./kit.js";

const XENC = "http://www.w3.org/2001/04/xmlenc#";
const usernameToken = { username: "ann", password: "s3cret" };
const passwordOf = () => "s3cret";
const soapHeaders = { seal: new Uint8Array(1) };
const first = (name, xml) =>
  new RegExp(`<${name}[ >].*?</${name}>`, "s").exec(xml)[0];
const listing = (xml, id) =>
  xml.replace("</xenc:ReferenceList>", `<xenc:DataReference URI="#${id}"/>$&`);

let keys;
const secretOf = (xml) =>
  privateDecrypt(
    keys.server.key,
    Buffer.from(
      /CipherValue>([^<]+)/.exec(first("xenc:EncryptedKey", xml))[1],
      "base64",
    ),
  );

/** A CBC part under the request's key, as a lucky guess at a cipher text would be. */
function guess(request, plain) {
  const iv = randomBytes(16);
  const cipher = createCipheriv("aes-256-cbc", secretOf(request), iv);
  const value = Buffer.concat([iv, cipher.update(plain), cipher.final()]);
  return `<EncryptedData xmlns="${XENC}" Id="guess"><EncryptionMethod Algorithm="${XENC}aes256-cbc"/><CipherData><CipherValue>${value.toString("base64")}</CipherValue></CipherData></EncryptedData>`;
}
const asHeader = (data) =>
  `<EncryptedHeader xmlns="http://docs.oasis-open.org/wss/oasis-wss-wssecurity-secext-1.1.xsd">${data}</EncryptedHeader>`;

/** The reason for which the endpoint refuses, or "ran". */
async function outcome(security, request, options = {}, url = undefined) {
  const { post, calls, errors } = serve(security, options);
  await post(request, url);
  return calls.length > 0 ? "ran" : errors[0].message;
}

describeTls("an endpoint", () => {
  beforeAll(() => void (keys = makeKeys()));
  const legacyAlgorithms = ["aes256-cbc"];
  const forServer = (more) => ({
    certificate: keys.server.certificate,
    ...more,
  });

  describe.each(["symmetric", "asymmetric"])("under the %s binding", (kind) => {
    test.each([
      ["", /<\/wsse:Security>/],
      ["text", /<\/wsse:Security>/],
      ["<a/>", /<\/wsse:Security>/],
      ["<a/>", /<\/\w+:Header>/, asHeader],
      ["", /<\/\w+:Body>/],
    ])(
      "does not tell that an added CBC part holds %j before %s",
      async (plain, end, wrap = (it) => it) => {
        const cbc = forServer({ algorithm: "aes256-cbc" });
        const [client, server] =
          kind === "symmetric"
            ? [{ symmetric: cbc }, { symmetric: keys.server }]
            : [
                { sign: keys.alice, encrypt: cbc },
                { verify: { ca: keys.ca.certificate }, decrypt: keys.server },
              ];
        const security = { ...server, legacyAlgorithms };
        const request = await requestOf(client);
        const added = listing(request, "guess").replace(
          end,
          (it) => wrap(guess(request, plain)) + it,
        );
        expect(await outcome(security, request)).toBe("ran");
        expect(await outcome(security, added)).toMatch(
          /was changed|encrypted with CBC/,
        );
      },
    );
  });

  test("does not take a password from a signer who has only its cipher text", async () => {
    const encrypt = forServer({ usernameToken: true, body: false });
    const captured = await requestOf({
      usernameToken,
      sign: keys.alice,
      encrypt,
    });
    const key = first("xenc:EncryptedKey", captured);
    const token = first("xenc:EncryptedData", captured);
    const own = parseXml(
      `<wsse:Security ${/xmlns:wsse="[^"]*"/.exec(captured)[0]}>${token}</wsse:Security>`,
    );
    const headers = [{ namespace: XENC, localName: "EncryptedData" }];
    const signed = await requestOf(
      { sign: { ...keys.ellie, headers } },
      undefined,
      { soapHeaders: { $any: [own] } },
    );
    const request = signed.replace("</wsse:Security>", (it) => key + it);
    const security = {
      passwordOf,
      verify: { ca: keys.ca.certificate },
      decrypt: { ...keys.server, optional: true },
    };
    expect(await outcome(security, captured)).toBe("ran");
    expect(await outcome(security, request)).toContain("only as cipher text");
  });

  test("reads each part once for a stranger's HMAC", async () => {
    const request = await requestOf({
      symmetric: forServer({ encryptBody: false }),
    });
    const info = first("ds:SignedInfo", request);
    const signedWith = (text) => {
      const canonical = text
        .replace(
          /^<ds:SignedInfo[^>]*>/,
          '<ds:SignedInfo xmlns:ds="http://www.w3.org/2000/09/xmldsig#">',
        )
        .replace(/<([\w:]+)([^>]*)\/>/g, "<$1$2></$1>");
      const value = createHmac("sha256", secretOf(request))
        .update(canonical)
        .digest("base64");
      return request
        .replace(info, text)
        .replace(/(?<=<ds:SignatureValue>)[^<]+/, value);
    };
    const security = { symmetric: { ...keys.server, encryptBody: false } };
    const body = first("ds:Reference", info);
    expect(await outcome(security, signedWith(info))).toBe("ran");
    expect(
      await outcome(security, signedWith(info.replace(body, body.repeat(99)))),
    ).toContain("more than once");
  });

  test("bounds all the canonical XML of a stranger's HMAC together", async () => {
    // Canonical XML repeats the declaration on each child.
    const header = () =>
      parseXml(
        `<h xmlns="urn:h" xmlns:p="urn:${"p".repeat(500)}">${"<p:a/>".repeat(100)}</h>`,
      );
    const withHeaders = async (length) =>
      outcome(
        { symmetric: keys.server },
        await requestOf(
          { symmetric: forServer({ signHeaders: "all" }) },
          undefined,
          { soapHeaders: { $any: Array.from({ length }, header) } },
        ),
        { limits: { maxXmlBytes: 100_000 } },
      );
    expect(await withHeaders(1)).toBe("ran");
    expect(await withHeaders(3)).toContain("maxXmlBytes");
  });

  test("refuses an encrypted twin of an endorsed header", async () => {
    const request = await requestOf(
      {
        sign: { ...keys.alice, endorsing: true, headers: [SEAL] },
        encrypt: forServer(),
      },
      undefined,
      { soapHeaders },
    );
    const twin = guess(request, '<seal xmlns="urn:vault">AQ==</seal>');
    const added = listing(request, "guess").replace(
      "</wsse:Security>",
      (it) => it + asHeader(twin),
    );
    const security = {
      verify: { ca: keys.ca.certificate, endorsing: true, headers: [SEAL] },
      decrypt: keys.server,
      legacyAlgorithms,
    };
    const url = "https://127.0.0.1/vault";
    expect(await outcome(security, request, {}, url)).toBe("ran");
    expect(await outcome(security, added, {}, url)).toContain(
      "has a duplicate that is not signed",
    );
  });
});
