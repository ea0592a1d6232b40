import {
  addressing,
  clientFault,
  mtom,
  parseXml,
} from "../../../src/runtime/index.js";
import { wsSecurity } from "../../../src/runtime/security.js";
import { describeTls } from "../../support/tls.js";
import { AWKWARD, clientOf, makeKeys, requestOf, SEAL, serve } from "./kit.js";

const usernameToken = { username: "ann", password: "s3cret" };
const passwordOf = (name) => (name === "ann" ? "s3cret" : undefined);
const soapHeaders = { seal: new Uint8Array(Buffer.from("sealed")) };
const endpoint = "http://127.0.0.1/vault";
const BST = {
  namespace:
    "http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss-wssecurity-secext-1.0.xsd",
  localName: "BinarySecurityToken",
};
const BASIC256 = { algorithm: "aes256-cbc", signatureAlgorithm: "hmac-sha1" };
const legacyAlgorithms = ["aes256-cbc", "sha1"];
const part = (name, flags = "") =>
  new RegExp(`<${name}[ >].*?</${name}>`, `s${flags}`);
const flip = (xml, before) =>
  xml.replace(before, (it) => it.slice(0, -1) + (it.endsWith("A") ? "B" : "A"));
/** The local names of the Security header's children. */
const layoutOf = (xml) => {
  const content = /<wsse:Security [^>]*>(.*)<\/wsse:Security>/s.exec(xml)[1];
  return [...content.matchAll(/<(\w+:(\w+))(?: [^>]*?)?(?:\/>|>.*?<\/\1>)/gs)]
    .map((it) => it[2])
    .join(" ");
};

let keys;
const ours = (symmetric = {}, rest = {}) => ({
  symmetric: { certificate: keys.server.certificate, ...symmetric },
  ...rest,
});
const theirs = (symmetric = {}, rest = {}) => ({
  symmetric: { ...keys.server, ...symmetric },
  ...rest,
});

/** One call through text, whose reply `change` may alter. */
async function exchange(
  client,
  server,
  { change = (...texts) => texts[0], port = "Port11", ...options } = {},
) {
  const served = serve(server, { port, ...options });
  const seen = { ...served, request: "", reply: "" };
  const answer = async (request) => {
    const { status, text } = await served.post((seen.request = request));
    const type = port === "Port11" ? "text/xml" : "application/soap+xml";
    return { status, type, text: await change((seen.reply = text), request) };
  };
  const features = options.features;
  const result = await clientOf(client, answer, {
    port,
    soapHeaders,
    endpoint,
    features,
  })
    .echo({ text: AWKWARD })
    .catch((error) => error);
  return { ...seen, result };
}

describeTls("the symmetric binding", () => {
  beforeAll(() => void (keys = makeKeys()));

  describe.each([false, "2005/02", true])(
    "with derivedKeys: %s",
    (derivedKeys) => {
      test.each([
        [{}, "Port11"],
        [{ encryptSignature: true, algorithm: "aes128-gcm" }, "Port12"],
        [{ encryptBeforeSigning: true, keyTransport: "rsa-oaep" }, "Port12"],
        [
          { protectTokens: true, keyReference: "binarySecurityToken" },
          "Port11",
        ],
        [BASIC256, "Port11"],
      ])("carries a call under %j", async (given, port) => {
        const { encryptSignature, encryptBeforeSigning, protectTokens } = given;
        const both = { signatureConfirmation: true, legacyAlgorithms };
        const { result, errors, calls, request, reply, warnings } =
          await exchange(
            ours(
              { derivedKeys, encryptHeaders: [SEAL], ...given },
              {
                usernameToken,
                sign: { ...keys.ellie, headers: [BST] },
                ...both,
              },
            ),
            theirs(
              {
                encryptSignature,
                encryptBeforeSigning,
                protectTokens,
                requireHeaders: [SEAL],
              },
              { passwordOf, verify: { ca: keys.ca.certificate }, ...both },
            ),
            { port, features: [addressing()] },
          );
        expect([errors, warnings]).toEqual([[], []]);
        expect(result).toMatchObject({ text: AWKWARD });
        const { principal, soapHeaders: headers } = calls[0].context;
        expect(principal.name).toBe("ann");
        expect(principal.certificate.subject).toContain("ellie");
        expect(headers.seal).toEqual(soapHeaders.seal);
        expect(request + reply).not.toMatch(/s3cret|c2VhbGVk|<text/);
        expect(reply).toContain("#EncryptedKeySHA1");
        expect(reply).toContain(given.algorithm ?? "aes256-gcm");
        expect(reply.includes("DerivedKeyToken")).toBe(!!derivedKeys);
        expect(reply.includes("/2005/02/sc")).toBe(derivedKeys === "2005/02");
        expect(
          /SignatureValue|SignatureConfirmation/.test(request + reply),
        ).toBe(!encryptSignature);
      });
    },
  );

  test.each([
    [{}, {}, "Timestamp EncryptedKey ReferenceList EncryptedData Signature"],
    [
      { derivedKeys: true },
      {},
      "Timestamp EncryptedKey DerivedKeyToken DerivedKeyToken ReferenceList EncryptedData Signature",
    ],
    [
      { encryptBeforeSigning: true },
      {},
      "Timestamp EncryptedKey EncryptedData Signature ReferenceList",
    ],
    [
      {},
      { layout: "laxTimestampLast" },
      "EncryptedKey ReferenceList EncryptedData Signature Timestamp",
    ],
    [
      { encryptBody: false, derivedKeys: true },
      { usernameToken: undefined },
      "Timestamp EncryptedKey DerivedKeyToken Signature",
    ],
  ])("lays out %j %j", async (symmetric, rest, layout) => {
    const { request, result } = await exchange(
      ours(symmetric, { usernameToken, ...rest }),
      theirs({ encryptBody: symmetric.encryptBody }),
    );
    expect(layoutOf(request)).toBe(layout);
    expect(result).toMatchObject({ text: AWKWARD });
  });

  test("protects a typed fault and a one-way call, and keeps concurrent calls apart", async () => {
    const echo = ({ text }) => {
      if (text !== "no") return { text };
      throw Object.assign(clientFault("No.", { detail: { text } }), {
        name: "RefusedFault",
      });
    };
    const { client, calls } = serve(theirs(), { methods: { echo } });
    const vault = client(ours({ derivedKeys: true }));
    await expect(vault.echo({ text: "no" })).rejects.toMatchObject({
      name: "RefusedFault",
      detail: { text: "no" },
    });
    await vault.drop({ text: "gone" });
    const texts = ["a", "b", "c"];
    const boxes = await Promise.all(texts.map((text) => vault.echo({ text })));
    expect(boxes.map((it) => it.text)).toEqual(texts);
    expect(calls).toMatchObject([
      { box: { text: "gone" }, context: { principal: undefined } },
    ]);
  });

  test("carries binary content under MTOM, and a body whose own prefixes are WCF's", async () => {
    const features = [mtom()];
    const { client } = serve(theirs(), { features });
    const bytes = [new Uint8Array(5000).fill(7)];
    const odd =
      '<s:odd xmlns:s="urn:s" xmlns:u="urn:u" u:Id="1">u:name</s:odd>';
    const box = await client(ours(), { features }).echo({
      bytes,
      $any: [parseXml(odd)],
    });
    expect(Uint8Array.from(box.bytes[0])).toEqual(bytes[0]);
    expect(box.$any).toMatchObject([
      {
        namespace: "urn:s",
        namespaces: { u: "urn:u" },
        attributes: [{ namespace: "urn:u" }],
      },
    ]);
  });

  describe("an endpoint refuses", () => {
    async function expectRefusal(server, request, reason) {
      const { post, calls, errors } = serve(server);
      const { text } = await post(request);
      expect(text).toContain(
        "The message does not meet the security requirements.",
      );
      expect(text).not.toContain("wsse:Security");
      expect(errors).toMatchObject([
        { code: "SECURITY_FAILED", message: expect.stringContaining(reason) },
      ]);
      expect(calls).toEqual([]);
    }
    const KEY = part("xenc:EncryptedKey");
    const DATA = part("xenc:EncryptedData");
    const idIn = (xml) => / Id="([^"]*)"/.exec(xml)[1];

    test("a replay", async () => {
      const { post, calls, errors } = serve(theirs());
      const request = await requestOf(ours());
      await post(request);
      await post(request);
      expect(calls).toHaveLength(1);
      expect(errors[0].message).toContain("is a replay");
    });

    test("what is changed, unsigned, not encrypted or of another binding", async () => {
      const request = await requestOf(ours());
      await expectRefusal(
        theirs(),
        flip(request, /SignatureValue>./),
        "value is wrong",
      );
      await expectRefusal(
        theirs(),
        flip(request, /CipherValue>.{9}/),
        "not encrypted for symmetric.key",
      );
      await expectRefusal(
        theirs(),
        flip(request, /<s:Body.*CipherValue>[^<]{9}/s),
        "was changed",
      );
      await expectRefusal(
        theirs(),
        request.replace(part("ds:Signature"), ""),
        "is not signed",
      );
      await expectRefusal(
        theirs(),
        request.replace(KEY, ""),
        "no EncryptedKey",
      );
      await expectRefusal(
        theirs({ requireHeaders: [SEAL] }),
        request,
        "symmetric.requireHeaders",
      );
      const plain = await requestOf(ours({ encryptBody: false }));
      await expectRefusal(theirs(), plain, "not encrypted");
      await expectRefusal(
        theirs({ encryptBody: false }),
        plain.replace(">ten<", ">two<"),
        "was changed",
      );
      const asymmetric = {
        sign: keys.alice,
        encrypt: { certificate: keys.server.certificate },
      };
      await expectRefusal(
        theirs(),
        await requestOf(asymmetric),
        "is not signed",
      );
      await expectRefusal(
        { verify: { ca: keys.ca.certificate }, decrypt: keys.server },
        request,
        "hmac-sha256",
      );
    });

    test("legacy algorithms that it was not told to take", async () => {
      const request = await requestOf(ours(BASIC256));
      await expectRefusal(theirs(), request, 'add "aes256-cbc"');
      await expectRefusal(
        theirs({}, { legacyAlgorithms: ["aes256-cbc"] }),
        request,
        'add "sha1"',
      );
      await expectRefusal(
        theirs(),
        await requestOf(ours({ keyTransport: "rsa-1_5" })),
        "rsa-1_5",
      );
    });

    test("a key that cannot encrypt the reply", async () => {
      await expectRefusal(
        theirs({ algorithm: "aes256-gcm" }),
        await requestOf(ours({ algorithm: "aes128-gcm" })),
        "has 16 bytes",
      );
    });

    test("someone else's encrypted password in a stranger's request", async () => {
      const server = theirs(
        {},
        { passwordOf, allowUnsigned: ["usernameToken"] },
      );
      const captured = await requestOf(ours({}, { usernameToken }));
      const [[key], [token]] = [KEY.exec(captured), DATA.exec(captured)];
      const own = await requestOf(ours());
      const withToken = (xml) =>
        own.replace(
          "</xenc:ReferenceList>",
          (it) => `<xenc:DataReference URI="#${idIn(token)}"/>${it}${xml}`,
        );
      await expectRefusal(
        server,
        withToken(key + token),
        "more than one EncryptedKey",
      );
      const inline = token.replace(
        part("wsse:SecurityTokenReference"),
        () => key,
      );
      await expectRefusal(server, withToken(inline), "was changed");
    });

    test("an endorsement that is missing, a stranger's, or taken from another request", async () => {
      const server = theirs({}, { verify: { ca: keys.ca.certificate } });
      const endorsed = () => requestOf(ours({}, { sign: keys.alice }));
      await expectRefusal(
        server,
        await requestOf(ours()),
        "no endorsing signature",
      );
      await expectRefusal(
        server,
        await requestOf(ours({}, { sign: keys.server })),
        "is not trusted",
      );
      await expectRefusal(
        theirs(),
        await endorsed(),
        "only an endpoint with verify",
      );
      const captured = await endorsed();
      const [token] = part("wsse:BinarySecurityToken").exec(captured);
      const [first, second] = captured.match(part("ds:Signature", "g"));
      const own = await requestOf(ours());
      const added = (xml, more) =>
        xml.replace("</wsse:Security>", (it) => token + second + more + it);
      const renamed = own.replace("<ds:Signature ", `$&Id="${idIn(first)}" `);
      await expectRefusal(server, added(renamed, ""), "was changed");
      await expectRefusal(
        server,
        added(own, `<wsse:Aside>${first}</wsse:Aside>`),
        "does not cover the message's signature",
      );
      await expectRefusal(server, added(own, first), "more than one signature");
    });

    test("an endorsed request that was meant for another service", async () => {
      const request = await requestOf(
        ours({}, { sign: keys.alice }),
        undefined,
        { endpoint: "http://127.0.0.1/other", features: [addressing()] },
      );
      await expectRefusal(
        theirs({}, { verify: { ca: keys.ca.certificate } }),
        request,
        "but this endpoint is",
      );
    });

    test("a header that is hidden by taking it off the list", async () => {
      const symmetric = { encryptHeaders: [SEAL], encryptBeforeSigning: true };
      const request = await requestOf(ours(symmetric), undefined, {
        soapHeaders,
      });
      const id = /<wsse11:EncryptedHeader [^>]*Id="([^"]*)"/.exec(request)[1];
      await expectRefusal(
        theirs(),
        request.replace(`<xenc:DataReference URI="#${id}"/>`, ""),
        "does not list",
      );
    });
  });

  describe("a client refuses", () => {
    const HASH = /(?<=EncryptedKeySHA1">)[^<]+/g;
    const failure = (reason) => ({
      code: "SECURITY_FAILED",
      message: expect.stringContaining(reason),
    });

    test("the reply to another request, also under this one's name", async () => {
      const { reply: other } = await exchange(ours(), theirs());
      const swapped = await exchange(ours(), theirs(), { change: () => other });
      expect(swapped.result).toMatchObject(
        failure("not protected under the key of this request"),
      );
      const change = (reply) => other.replace(HASH, reply.match(HASH)[0]);
      expect(
        (await exchange(ours(), theirs(), { change })).result,
      ).toMatchObject(failure("was changed"));
    });

    test("its own request, sent back", async () => {
      const change = (reply, request) =>
        request.replace(
          /<wsse:Reference [^>]*#EncryptedKey"\/>/g,
          () => part("wsse:KeyIdentifier").exec(reply)[0],
        );
      expect(
        (await exchange(ours(), theirs(), { change })).result,
      ).toMatchObject(failure("sent back"));
    });

    test("a reply without protection, and takes such a fault as unverified", async () => {
      const change = async () =>
        (
          await serve({ timestamp: true }).post(
            await requestOf({ timestamp: true }),
          )
        ).text;
      expect(
        (await exchange(ours(), theirs(), { change })).result,
      ).toMatchObject(failure("is not signed"));
      const { result } = await exchange(ours(), theirs({}, { passwordOf }));
      expect(result.name).toBe("UnverifiedFault");
    });

    test("a reply that confirms nothing", async () => {
      const { result } = await exchange(
        ours({}, { signatureConfirmation: true }),
        theirs(),
      );
      expect(result).toMatchObject(failure("no SignatureConfirmation"));
    });
  });

  describe("has its parts in the asymmetric binding too:", () => {
    const client = (encrypt = {}) => ({
      sign: keys.alice,
      verify: { certificates: keys.server.certificate },
      encrypt: { certificate: keys.server.certificate, ...encrypt },
      decrypt: keys.alice,
      signatureConfirmation: true,
      usernameToken,
    });
    const server = (encrypt = {}) => ({
      sign: keys.server,
      verify: { ca: keys.ca.certificate },
      encrypt,
      decrypt: { ...keys.server, optional: true },
      signatureConfirmation: true,
      passwordOf,
    });

    test.each([
      [
        { signature: true },
        "Timestamp EncryptedKey EncryptedData BinarySecurityToken EncryptedData",
      ],
      [
        { beforeSigning: true },
        "Timestamp EncryptedKey EncryptedData BinarySecurityToken Signature ReferenceList",
      ],
      [
        { body: false },
        "Timestamp EncryptedKey EncryptedData BinarySecurityToken Signature",
      ],
    ])("encrypted tokens and headers, with %j", async (given, layout) => {
      const { result, request, calls } = await exchange(
        client({ usernameToken: true, headers: [SEAL], ...given }),
        {
          ...server({ ...given, body: true }),
          allowUnsigned: given.beforeSigning ? ["usernameToken"] : [],
        },
      );
      expect(result).toMatchObject({ text: AWKWARD });
      expect(calls[0].context.soapHeaders.seal).toEqual(soapHeaders.seal);
      expect(layoutOf(request)).toBe(layout);
      expect(request).not.toMatch(/s3cret|c2VhbGVk/);
      expect(request.includes("<text")).toBe(given.body === false);
    });

    test("a confirmation, which ties a reply to its request", async () => {
      const { reply: other } = await exchange(client(), server());
      const { result } = await exchange(client(), server(), {
        change: () => other,
      });
      expect(result.message).toContain(
        "confirms the signatures of another request",
      );
      const CONFIRMATION = /<wsse11:SignatureConfirmation [^>]*\/>/;
      const change = (reply) =>
        other.replace(
          CONFIRMATION,
          (it) =>
            `<wsse:Aside>${it}</wsse:Aside>${CONFIRMATION.exec(reply)[0]}`,
        );
      const forged = await exchange(client(), server(), { change });
      expect(forged.result.message).toContain(
        "does not cover a SignatureConfirmation",
      );
    });

    test("derived keys, in what decrypt reads", async () => {
      const { post, calls } = serve({ decrypt: keys.server });
      await post(await requestOf(ours({ derivedKeys: true })));
      expect(calls).toMatchObject([{ box: { text: "ten" } }]);
    });

    test("a timestamp that comes last, also without a signature", async () => {
      const request = await requestOf({
        usernameToken,
        timestamp: true,
        layout: "laxTimestampLast",
      });
      expect(layoutOf(request)).toBe("UsernameToken Timestamp");
    });
  });

  test("names what is wrong with its options", () => {
    const { client } = serve(theirs());
    const verify = { ca: keys.ca.certificate };
    for (const [make, reason] of [
      [() => wsSecurity({ symmetric: {} }), "needs the server's certificate"],
      [() => wsSecurity(ours({ certificate: keys.ellie.certificate })), "RSA"],
      [() => wsSecurity(ours({ derivedKeys: "1.3" })), "symmetric.derivedKeys"],
      [
        () =>
          wsSecurity(
            ours({ encryptSignature: true, encryptBeforeSigning: true }),
          ),
        "cannot be used with",
      ],
      [
        () => wsSecurity(ours({}, { decrypt: keys.alice })),
        "Remove encrypt and decrypt",
      ],
      [
        () => wsSecurity({ sign: keys.alice, signatureConfirmation: true }),
        "both ways",
      ],
      [() => client(ours({}, { verify })), "Remove verify"],
      [() => serve(ours()), "symmetric.key is missing"],
      [() => serve(theirs({}, { sign: keys.server })), "Remove sign"],
    ])
      expect(make).toThrow(reason);
  });
});
