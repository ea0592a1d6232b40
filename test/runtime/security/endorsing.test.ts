import { execFileSync } from "node:child_process";
import { createHmac, randomBytes, X509Certificate } from "node:crypto";
import { jest } from "@jest/globals";
import { canonicalize } from "../../../src/runtime/features/security/node/canonical.js";
import {
  CONVERSATION_NS,
  deriveKey,
  pSha1,
  readDerivedKeyToken,
} from "../../../src/runtime/features/security/node/derived-key.js";
import { accept } from "../../../src/runtime/features/security/node/inbound.js";
import { tokenReference } from "../../../src/runtime/features/security/node/key-reference.js";
import { protect } from "../../../src/runtime/features/security/node/outbound.js";
import { loadSettings } from "../../../src/runtime/features/security/node/settings.js";
import { addressing, parseXml } from "../../../src/runtime/index.js";
import { wsSecurity } from "../../../src/runtime/security.js";
import { clientLimits } from "../../../src/runtime/spi.js";
import { describeTls } from "../../support/tls.js";
import { makeKeys, requestOf, SEAL, serve } from "./kit.js";

const URL = "https://127.0.0.1/vault";
const TO = {
  namespace: "http://www.w3.org/2005/08/addressing",
  localName: "To",
};
const part = (name) => new RegExp(`<${name}[ >].*?</${name}>`, "s");

afterEach(() => jest.restoreAllMocks());

describeTls("an endpoint that takes an endorsing certificate", () => {
  let keys, verify, sign;
  beforeAll(() => {
    keys = makeKeys();
    verify = { ca: keys.ca.certificate, endorsing: true };
    sign = { ...keys.alice, endorsing: true };
  });
  const request = (security = { sign }, endpoint = URL) =>
    requestOf(security, undefined, { endpoint, features: [addressing()] });
  const server = (security = {}, options = {}) =>
    serve({ verify, ...security }, { features: [addressing()], ...options });
  async function expectRefusal(
    xml,
    reason,
    { security = {}, url = URL, headers = {} } = {},
  ) {
    const { post, calls, errors } = server(security);
    expect((await post(xml, url, headers)).text).toContain("InvalidSecurity");
    expect(errors).toMatchObject([
      { message: expect.stringContaining(reason) },
    ]);
    expect(calls).toEqual([]);
  }

  test("knows the caller, and reads the headers that only TLS protects", async () => {
    const { client, calls } = server();
    const seal = new Uint8Array([7]);
    const vault = client(
      { sign },
      { endpoint: URL, soapHeaders: { seal }, features: [addressing()] },
    );
    expect(await vault.echo({ text: "ten" })).toMatchObject({ text: "ten" });
    expect(calls[0].context.principal.name).toContain("CN=alice");
    expect(calls[0].context.soapHeaders.seal).toEqual(seal);
  });

  test("takes a password beside it, and checks both", async () => {
    const passwordOf = () => "s3cret";
    const login = (password) =>
      request({ sign, usernameToken: { username: "ann", password } });
    const { post, calls } = server({ passwordOf });
    await post(await login("s3cret"), URL);
    expect(calls[0].context.principal).toMatchObject({
      name: "ann",
      certificate: expect.any(X509Certificate),
    });
    await expectRefusal(await login("guess"), "is wrong", {
      security: { passwordOf },
    });
  });

  test("takes a signature of the whole message too, and then holds it to that", async () => {
    const xml = await request({ sign: keys.alice });
    await expectRefusal(xml.replace(">ten<", ">two<"), "was changed");
    await expectRefusal(xml, "only over HTTPS", {
      url: "http://127.0.0.1/vault",
    });
    expect((await server().post(xml, URL)).status).toBe(200);
  });

  test("does not take that signature for an endorsement of another body", async () => {
    const xml = await request({ sign: keys.alice });
    const [body] = part("soap:Body").exec(xml);
    const other = body.replace(/ \w+:Id="[^"]*"/, "").replace(">ten<", ">two<");
    await expectRefusal(
      xml.replace(body, other).replace("</soap:Header>", `${body}$&`),
      "The signed Body is not where it belongs",
    );
  });

  test("believes a proxy's word for HTTPS only under trustProxy", async () => {
    const [url, headers] = [
      "http://127.0.0.1/vault",
      { "X-Forwarded-Proto": "https" },
    ];
    const xml = await request();
    await expectRefusal(xml, "set trustProxy", { url, headers });
    const { post } = server({}, { trustProxy: true });
    expect((await post(xml, url)).status).toBe(500);
    expect((await post(xml, url, headers)).status).toBe(200);
  });

  test("refuses a replay, also with another body", async () => {
    const { post, calls, errors } = server();
    const xml = await request();
    for (const it of [xml, xml, xml.replace(">ten<", ">two<")])
      await post(it, URL);
    expect(calls).toHaveLength(1);
    expect(errors.map((it) => it.message)).toEqual(
      Array(2).fill(expect.stringContaining("is a replay")),
    );
  });

  test("takes a repeat under allowRepeats", async () => {
    const { post, calls } = server({
      verify: { ...verify, allowRepeats: true },
    });
    const xml = await request();
    for (const it of [xml, xml]) await post(it, URL);
    expect(calls).toHaveLength(2);
  });

  test("refuses what was endorsed for another service", async () => {
    const xml = await request({ sign }, "https://127.0.0.1/other");
    await expectRefusal(xml, "but this endpoint is");
    await expectRefusal(xml.replace("/other<", "/vault<"), "was changed");
    const [to] = part("wsa:To").exec(xml);
    await expectRefusal(xml.replace(to, ""), "no id");
    await expectRefusal(
      xml.replace(to, `<x xmlns="urn:x">${to}</x>`),
      "not where it belongs",
    );
  });

  test("refuses an unsigned To, unless allowUnsigned names it", async () => {
    const xml = (await requestOf({ sign })).replace(
      "</soap:Header>",
      `<To xmlns="${TO.namespace}">${URL}</To>$&`,
    );
    await expectRefusal(xml, "does not cover wsa:To");
    const { post } = serve({ verify, allowUnsigned: [TO] });
    expect((await post(xml, URL)).status).toBe(200);
  });

  test("refuses a stranger, a missing part and an old or swapped timestamp", async () => {
    const xml = await request();
    await expectRefusal(
      await request({ sign: { ...keys.server, endorsing: true } }),
      "is not trusted",
    );
    await expectRefusal(xml, "verify.accept", {
      security: { verify: { ...verify, accept: () => false } },
    });
    await expectRefusal(xml, "verify.headers", {
      security: { verify: { ...verify, headers: [SEAL] } },
    });
    await expectRefusal(xml.replace(part("ds:Signature"), ""), "is not signed");
    const swapped = xml.replace(
      part("wsu:Timestamp"),
      (it) =>
        `<wsse:Aside>${it}</wsse:Aside>${it.replace(/ wsu:Id="[^"]*"/, "")}`,
    );
    await expectRefusal(swapped, "does not cover the Timestamp");
    jest.spyOn(Date, "now").mockReturnValue(Date.now() + 400_000);
    await expectRefusal(xml, "expired");
  });

  test("refuses an HMAC that has the certificate for its key", async () => {
    const xml = (await request()).replace("#rsa-sha256", "#hmac-sha256");
    const info = parseXml(
      part("ds:SignedInfo")
        .exec(xml)[0]
        .replace(">", ' xmlns:ds="http://www.w3.org/2000/09/xmldsig#">'),
    );
    const value = createHmac(
      "sha256",
      new X509Certificate(keys.alice.certificate).raw,
    )
      .update(canonicalize(info, info.children[0], clientLimits))
      .digest("base64");
    await expectRefusal(
      xml.replace(/(?<=SignatureValue>)[^<]+/, value),
      "is not supported",
    );
  });

  test("is an endpoint, and needs the timestamp", () => {
    expect(() => wsSecurity({ verify, timestamp: false })).toThrow(
      "needs the timestamp",
    );
    expect(() => server().client({ verify })).toThrow("is for servers");
  });
});

describeTls("a secret token that endorses", () => {
  const secret = randomBytes(32);
  const settings = loadSettings({ passwordOf: () => undefined });
  const feature = (process) => ({
    name: "secret",
    tubes: (context) => ({
      security: {
        process: (packet, next) =>
          process(packet, context).then(() => next(packet)),
      },
    }),
  });
  const request = (token = {}) => {
    const endorser = {
      secret,
      reference: tokenReference("urn:context"),
      ...token,
    };
    const signing = feature(async (packet, context) => {
      packet.message = await protect(
        packet,
        packet.message,
        settings,
        context,
        { endorser },
      );
    });
    return requestOf(undefined, undefined, { features: [signing] });
  };
  /** The principal that `accept` gives for a request, or the message of its error. */
  async function outcomeOf(xml, expected = {}, url = URL) {
    const endorser = ({ uri }) =>
      uri === "urn:context"
        ? { secret, principal: { name: "ann" } }
        : undefined;
    let outcome;
    const checking = feature(async (packet, context) => {
      outcome = await accept(packet, packet.message, settings, context, {
        endorser,
        ...expected,
      }).catch((error) => error.message);
    });
    await serve(undefined, { features: [checking] }).post(xml, url);
    return outcome;
  }

  test.each([undefined, "2005/02", "200512"])(
    "is accepted once, with the derived keys %s",
    async (derivedKeys) => {
      const xml = await request({ derivedKeys });
      expect(await outcomeOf(xml)).toEqual({ name: "ann" });
      expect(await outcomeOf(xml)).toContain("is a replay");
      expect(await outcomeOf(xml, { allowRepeats: true })).toEqual({
        name: "ann",
      });
    },
  );

  test("is accepted under a key that its reference implies, and not under a key derived twice", async () => {
    const xml = await request({ derivedKeys: "200512" });
    const [token] = part("wsc:DerivedKeyToken").exec(xml);
    const nonce = /<wsc:Nonce>([^<]*)/.exec(token)[1];
    const implying = (it) =>
      it.replace(
        /(?<=<ds:KeyInfo><wsse:SecurityTokenReference)/,
        ` xmlns:c="${CONVERSATION_NS["200512"]}" c:Nonce="${nonce}" c:Length="24"`,
      );
    expect(await outcomeOf(implying(xml))).toContain(
      "derived from a derived key",
    );
    const direct = xml
      .replace(token, "")
      .replace(/(?<=<wsse:Reference URI=")[^"]*/, "urn:context");
    expect(await outcomeOf(implying(direct))).toEqual({ name: "ann" });
  });

  test("is refused with a wrong or unknown secret, and over HTTP", async () => {
    expect(
      await outcomeOf(await request({ secret: randomBytes(32) })),
    ).toContain("value is wrong");
    expect(
      await outcomeOf(
        await request({ reference: tokenReference("urn:other") }),
      ),
    ).toContain("not known");
    expect(
      await outcomeOf(await request(), {}, "http://127.0.0.1/vault"),
    ).toContain("only over HTTPS");
  });

  test("is refused when it is truncated, or is no HMAC", async () => {
    const xml = await request();
    const cut = xml.replace(/(?<=SignatureValue>)([^<]{16})[^<]+/, "$1");
    expect(await outcomeOf(cut)).toContain("value is wrong");
    const declared = cut.replace(
      /(<ds:SignatureMethod [^>]*?)\/>/,
      "$1><ds:HMACOutputLength>96</ds:HMACOutputLength></ds:SignatureMethod>",
    );
    expect(await outcomeOf(declared)).toContain("HMACOutputLength");
    expect(await outcomeOf(xml.replace("#hmac-", "#rsa-"))).toContain(
      "must be an HMAC",
    );
  });

  test("is refused under a derived key that is short enough to guess", async () => {
    expect(
      await outcomeOf(
        await request({ derivedKeys: "200512", derivedKeyLength: 1 }),
      ),
    ).toContain("from 16 to 64");
  });
});

describeTls("a derived key", () => {
  const secret = Buffer.from("a secret of more than 16 bytes");
  const read = (fields, nonce = "bm9uY2U=") =>
    readDerivedKeyToken(
      parseXml(
        `<DerivedKeyToken xmlns="${CONVERSATION_NS["2005/02"]}">${fields}<Nonce>${nonce}</Nonce></DerivedKeyToken>`,
      ),
    );
  /** With SHA-1 as its digest, OpenSSL's TLS1-PRF is P_SHA1. */
  const openssl = (seed, length) =>
    execFileSync("openssl", [
      ...`kdf -binary -keylen ${length} -kdfopt digest:SHA1 -kdfopt`.split(" "),
      ...[`secret:${secret}`, "-kdfopt", `seed:${seed}`, "TLS1-PRF"],
    ]);

  test.each([1, 20, 21, 100])(
    "has OpenSSL's P_SHA1, for %i bytes",
    (length) => {
      expect(pSha1(secret, Buffer.from("seed"), length)).toEqual(
        openssl("seed", length),
      );
    },
  );

  test.each([
    ["", "WS-SecureConversationWS-SecureConversation", 0, 32],
    ["<Offset>5</Offset><Length>24</Length><Label>é</Label>", "é", 5, 29],
    ["<Generation>2</Generation><Length>16</Length><Label/>", "", 32, 48],
  ])("follows the fields %j", (fields, label, start, end) => {
    expect(deriveKey(secret, read(fields))).toEqual(
      openssl(`${label}nonce`, end).subarray(start),
    );
  });

  test.each(
    [
      ["<Length>15</Length>", "Length"],
      ["<Length>1000000000</Length>", "Length"],
      ["<Offset>-1</Offset>", "Offset"],
      ["<Offset>1e2</Offset>", "Offset"],
      ["<Offset>1025</Offset>", "Offset"],
      ["<Generation>33</Generation>", "Generation"],
      ["<Generation>0</Generation><Offset>0</Offset>", "both"],
      [`<Label>${"x".repeat(257)}</Label>`, "256 bytes"],
      ["", "256 bytes", "AAAA".repeat(86)],
      ["", "empty", ""],
    ].map(([fields, reason, nonce]) => ({ fields, reason, nonce })),
  )("is refused for its $reason", ({ fields, reason, nonce }) => {
    expect(() => read(fields, nonce)).toThrow(reason);
  });
});
