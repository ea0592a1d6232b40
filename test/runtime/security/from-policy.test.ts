import { X509Certificate } from "node:crypto";
import {
  childElements,
  clientFault,
  closeClient,
  findElements,
  parseXml,
  securityPolicy,
  xmlElement,
} from "../../../src/runtime/index.js";
import { wsSecurity } from "../../../src/runtime/security.js";
import { contractClient, contractEndpoint } from "../../../src/toolbox/run.js";
import {
  ADDRESSING,
  asymmetric,
  BODY,
  conversation,
  conversationToken,
  encrypted,
  endorsing,
  header,
  issued,
  loadSecured,
  oneOf,
  PROTECTED,
  signed,
  SIGNED_TO,
  sp,
  suite,
  symmetric,
  TIMESTAMP,
  token,
  transport,
  username,
  USING_ADDRESSING,
  wss11,
} from "../../support/policies.js";
import { makeKeys, SEAL } from "./kit.js";

const { alice, ellie, server } = makeKeys();
const ann = { username: "ann", password: "sesame" };
const serverCertificate = server.certificate;
const mutual = { ...alice, serverCertificate };
const passwordOf = () => "sesame";
const BASIC256 = ["rsa-sha1", "sha1", "aes256-cbc"];
const HTTP = "http://127.0.0.1:1/vault";
/** An endpoint that signs its replies as the suite Basic256 has it. */
const signing = {
  sign: { ...server, algorithm: "rsa-sha1", keyReference: "issuerSerial" },
  verify: { certificates: alice.certificate },
  legacyAlgorithms: BASIC256,
};
const sealing = {
  ...signing,
  encrypt: { algorithm: "aes256-cbc" },
  decrypt: server,
};

/** A client under a policy, joined to an endpoint whose options are set by hand. */
async function connect(at, fromPolicy, security, options = {}) {
  const { contract, note } = await loadSecured(at);
  const { beside, features = [], methods, serverOptions, ...rest } = options;
  const [sent, callers, warnings, errors] = [[], [], [], []];
  const echo = (box, { principal }) => (callers.push(principal?.name), box);
  const endpoint = contractEndpoint(
    contract,
    "Port11",
    { echo, drop: (...args) => void echo(...args), ...methods },
    {
      features: security ? [wsSecurity(security)] : [],
      awaitOneWay: true,
      onError: (error) => errors.push(error.message),
      onWarning() {},
      ...serverOptions,
    },
  );
  const client = contractClient(contract, "Port11", {
    features: [wsSecurity({ fromPolicy, ...beside }), ...features],
    async fetch(url, init) {
      sent.push(Buffer.from(init.body).toString());
      return endpoint.fetch(new Request(url, init));
    },
    onWarning: (it) => warnings.push(it.message),
    ...rest,
  });
  async function echoes(callOptions) {
    const box = await client
      .echo({ text: "secret" }, callOptions)
      .catch((error) => {
        throw errors[0] ? new Error(errors[0], { cause: error }) : error;
      });
    expect([box.text, warnings]).toEqual(["secret", []]);
    return sent.at(-1);
  }
  return { client, sent, callers, warnings, echoes, note };
}

const tokensOf = (text) =>
  findElements(parseXml(text), "Security")
    .flatMap((it) => childElements(it))
    .map((it) => it.localName)
    .join(" ");
const algorithmsOf = (text) =>
  [...new Set(text.match(/(?<=Algorithm="[^"]*#)[^"]+/g))].sort().join(" ");
/** The names of what the first signature refers to. */
const signedIn = (text) =>
  findElements(findElements(parseXml(text), "SignedInfo")[0], "Reference")
    .map(({ attributes }) => attributes[0].value.slice(1))
    .map((id) => new RegExp(`(\\w+) [^<]*Id="${id}"`).exec(text)[1])
    .sort()
    .join(" ");

/** The message of the error, which must come before any request. */
async function refusal(at, fromPolicy, options) {
  const { client, sent } = await connect(at, fromPolicy, undefined, options);
  const error = await client.echo({}).catch((it) => it);
  expect([error.code, sent]).toEqual(["INVALID_OPTION", []]);
  return error.message;
}

describe("a transport binding", () => {
  test.each([
    [transport(TIMESTAMP) + username(), "Timestamp UsernameToken", "Text"],
    [transport() + username("SignedEncrypted"), "UsernameToken", "Text"],
    [username("", sp("HashPassword")), "UsernameToken", "Digest"],
    [
      transport(TIMESTAMP, sp("Layout", sp("LaxTsLast"))) + username(),
      "UsernameToken Timestamp",
      "Text",
    ],
  ])("sends a password, case %#", async (binding, tokens, type) => {
    const at = {
      binding,
      input: binding.includes("Transport") ? PROTECTED : "",
    };
    const { echoes, callers } = await connect(at, ann, { passwordOf });
    const request = await echoes();
    expect([tokensOf(request), callers]).toEqual([tokens, ["ann"]]);
    expect(request).toContain(`#Password${type}`);
  });

  test.each([
    [SIGNED_TO, "Timestamp To"],
    [signed(header("urn:vault", "seal")), "Timestamp To seal"],
    [signed(BODY), "Action Body MessageID ReplyTo Timestamp To"],
  ])("endorses with a certificate over %s", async (parts, expected) => {
    const binding =
      transport(TIMESTAMP) + endorsing(undefined, parts) + USING_ADDRESSING;
    const { echoes, callers } = await connect({ binding }, alice, {
      verify: { certificates: alice.certificate, endorsing: true },
      legacyAlgorithms: BASIC256,
      allowUnsigned: [SEAL],
    });
    const request = await echoes({ soapHeaders: { seal: new Uint8Array(1) } });
    expect(signedIn(request).replace("ReplyTo ", "")).toBe(
      expected.replace("ReplyTo ", ""),
    );
    expect(algorithmsOf(request)).toBe("rsa-sha1 sha1");
    expect(callers[0]).toContain("CN=alice");
  });

  test("puts the user in HTTP Basic where the policy asks for that", async () => {
    const binding = sp(
      "TransportBinding",
      sp(
        "TransportToken",
        sp(
          "HttpsToken",
          oneOf(sp("RequireClientCertificate"), sp("HttpBasicAuthentication")),
        ),
      ),
    );
    const seen = [];
    const fetch = async (_, { headers }) => {
      seen.push(new Headers(headers).get("authorization"));
      return new Response(null, { status: 202 });
    };
    for (const auth of [undefined, { username: "bob", password: "" }]) {
      const { client } = await connect({ binding }, ann, null, { fetch, auth });
      await client.drop({});
    }
    expect(seen).toEqual([
      `Basic ${btoa("ann:sesame")}`,
      `Basic ${btoa("bob:")}`,
    ]);
  });

  test.each([
    [true, username(), ann, "2005/02/sc"],
    [false, username(), ann, "ws-secureconversation/200512"],
    [true, endorsing(undefined, SIGNED_TO), alice, "2005/02/sc"],
  ])(
    "holds one conversation for all operations, case %#",
    async (wcf, login, credentials, version) => {
      const { client, echoes, sent, callers } = await connect(
        { binding: conversation(login) + USING_ADDRESSING, wcf },
        credentials,
        {
          ...(credentials === ann
            ? { passwordOf }
            : { verify: { certificates: alice.certificate, endorsing: true } }),
          secureConversation: true,
          legacyAlgorithms: BASIC256,
        },
      );
      await Promise.all([echoes(), client.drop({})]);
      await closeClient(client);
      expect(sent.map((it) => /Action[^>]*>([^<]*)/.exec(it)[1])).toEqual([
        expect.stringMatching(/RST\/SCT$/),
        expect.stringContaining("urn:vault"),
        expect.stringContaining("urn:vault"),
        expect.stringMatching(/RST\/SCT\/Cancel$/),
      ]);
      expect(tokensOf(sent[1])).toBe(
        "Timestamp SecurityContextToken Signature",
      );
      expect(sent[1]).toContain(version);
      expect(callers).toEqual(
        Array(2).fill(expect.stringMatching(/ann|alice/)),
      );
    },
  );

  test("derives the keys of a conversation, of the suite's size", async () => {
    const binding = conversation(username(), sp("RequireDerivedKeys"));
    const { echoes, sent } = await connect(
      {
        binding: binding.replaceAll("Basic256", "Basic128") + USING_ADDRESSING,
      },
      ann,
      { passwordOf, secureConversation: true, legacyAlgorithms: BASIC256 },
    );
    expect(tokensOf(await echoes())).toContain("DerivedKeyToken");
    expect(sent[0]).toMatch(/KeySize>128</);
  });

  test.each([undefined, "https://127.0.0.1:1/other"])(
    "gets one token for all operations from the policy's issuer, or from %s",
    async (sts) => {
      const issuer = "https://127.0.0.1:1/sts";
      const requests = [];
      const fetch = async (url, { body }) => {
        requests.push([String(url), Buffer.from(body).toString()]);
        if (String(url).endsWith("/vault"))
          return new Response(null, { status: 202 });
        return new Response(
          `<s:Envelope xmlns:s="http://www.w3.org/2003/05/soap-envelope"><s:Body>
            <RequestSecurityTokenResponse xmlns="http://docs.oasis-open.org/ws-sx/ws-trust/200512"><RequestedSecurityToken>
              <Assertion xmlns="urn:oasis:names:tc:SAML:2.0:assertion"/>
            </RequestedSecurityToken></RequestSecurityTokenResponse></s:Body></s:Envelope>`,
          { headers: { "Content-Type": "application/soap+xml" } },
        );
      };
      const at = { binding: transport(TIMESTAMP) + issued(issuer) };
      const { client, note, warnings } = await connect(
        at,
        { ...ann, sts },
        null,
        { fetch },
      );
      await client.drop({});
      await client.echo({}).catch(() => {});
      expect(requests.map(([url, text]) => [url, tokensOf(text)])).toEqual([
        [sts ?? issuer, "Timestamp UsernameToken"],
        ...Array(2).fill([
          expect.stringMatching(/vault$/),
          "Timestamp Assertion",
        ]),
      ]);
      expect(requests[0][1]).toMatch(
        /SAML:2.0:assertion<.*Dialect="urn:claims"/s,
      );
      expect(note).toContain(
        `The credentials go to the token service at ${issuer}.`,
      );
      expect(warnings).toEqual([]);
    },
  );

  test("opens a conversation with an issued token, as WCF's federation does", async () => {
    const binding = conversation(issued("")) + USING_ADDRESSING;
    const token = '<Assertion xmlns="urn:oasis:names:tc:SAML:2.0:assertion"/>';
    const { client, sent } = await connect({ binding }, { token });
    await expect(client.echo({})).rejects.toThrow();
    expect(sent.map(tokensOf)).toEqual(["Timestamp Assertion"]);
    expect(sent[0]).toContain("/RST/SCT<");
  });

  test("sends an issued token that the user has", async () => {
    const binding = transport(TIMESTAMP) + issued("https://127.0.0.1:1/sts");
    const token = '<Assertion xmlns="urn:oasis:names:tc:SAML:2.0:assertion"/>';
    const { echoes } = await connect(
      { binding },
      { token },
      { timestamp: true },
    );
    expect(tokensOf(await echoes())).toBe("Timestamp Assertion");
  });
});

describe("an asymmetric binding", () => {
  test("signs and encrypts as WCF's basicHttpBinding asks", async () => {
    const { echoes, note } = await connect(
      {
        binding: asymmetric(),
        input: PROTECTED,
        drop: PROTECTED,
        wcf: true,
        address: HTTP,
      },
      mutual,
      sealing,
    );
    const request = await echoes();
    expect(request).not.toContain("secret");
    expect(request).toContain("X509IssuerSerial");
    expect(algorithmsOf(request)).toBe(
      "aes256-cbc rsa-oaep-mgf1p rsa-sha1 sha1",
    );
    expect(note).toContain(
      "pass wsSecurity({ fromPolicy: { key, certificate, serverCertificate } }). For this port, fromPolicy allows the legacy algorithms of Basic256: rsa-sha1, sha1 and aes256-cbc.",
    );
  });

  test.each([
    ["Basic128Sha256", false, "aes128-cbc rsa-oaep-mgf1p rsa-sha1 sha256"],
    ["Basic192Sha256", true, "aes192-cbc rsa-oaep-mgf1p rsa-sha256 sha256"],
    ["Basic128GCM", false, "aes128-gcm rsa-oaep-mgf1p rsa-sha1 sha1"],
    ["TripleDesRsa15", false, "rsa-1_5 rsa-sha1 sha1 tripledes-cbc"],
  ])("uses the suite %s (from WCF: %s)", async (name, wcf, expected) => {
    const at = { binding: asymmetric(suite(name)), drop: PROTECTED, wcf };
    const { client, sent } = await connect(at, mutual);
    await client.drop({}).catch(() => {});
    expect(algorithmsOf(sent[0])).toBe(expected);
  });

  test("allows no legacy algorithm that its suite does not name", async () => {
    const binding = asymmetric(suite("Basic256Sha256"));
    const at = { binding, input: signed(BODY), wcf: true };
    const { client } = await connect(at, mutual, signing);
    await expect(client.echo({})).rejects.toThrow("rsa-sha1, a legacy");
    const beside = { legacyAlgorithms: BASIC256 };
    await (await connect(at, mutual, signing, { beside })).echoes();
  });

  test("protects each operation and direction as its own policy asks", async () => {
    const at = {
      binding: asymmetric(),
      input: signed(BODY),
      output: PROTECTED,
      drop: PROTECTED,
    };
    const security = { ...sealing, decrypt: { ...server, optional: true } };
    const { client, echoes, sent } = await connect(at, mutual, security);
    expect(await echoes()).toContain("secret");
    await client.drop({ text: "secret" });
    expect(sent[1]).not.toContain("secret");
    const plain = await connect(at, mutual, signing);
    await expect(plain.client.echo({})).rejects.toThrow("is not encrypted");
  });

  test("reads a reply or a fault that is encrypted unasked", async () => {
    const at = {
      binding: asymmetric(),
      input: PROTECTED,
      output: signed(BODY),
    };
    await (await connect(at, mutual, sealing)).echoes();
    const echo = () => Promise.reject(clientFault("Closed."));
    const { client } = await connect(at, mutual, sealing, {
      methods: { echo },
    });
    await expect(client.echo({})).rejects.toMatchObject({ reason: "Closed." });
  });

  test("refuses a reply that another has signed, or nobody", async () => {
    const at = { binding: asymmetric(), input: signed(BODY) };
    for (const [sign, message] of [
      [alice, "is not trusted"],
      [undefined, "is not signed"],
    ]) {
      const { client } = await connect(at, mutual, { ...signing, sign });
      await expect(client.echo({})).rejects.toThrow(message);
    }
  });

  test("needs no server certificate where replies are not signed, and says so", async () => {
    const at = { binding: asymmetric(), input: signed(BODY), output: "" };
    const { echoes, note } = await connect(at, alice, signing);
    await echoes();
    expect(note).toContain("{ key, certificate }");
    expect(note).toContain("does not sign the replies of echo");
  });

  test.each([
    ["", "", "Body Timestamp"],
    ["", header("urn:vault", "seal"), "Body Timestamp seal"],
    [sp("ProtectTokens"), "", "BinarySecurityToken Body Timestamp"],
    [
      sp("ProtectTokens"),
      header("urn:vault"),
      "BinarySecurityToken Body Timestamp seal",
    ],
  ])("with %j and %j signs %s", async (more, parts, expected) => {
    const at = {
      binding: asymmetric(more),
      input: signed(BODY, parts),
      output: signed(BODY),
    };
    const { echoes } = await connect(at, mutual, signing);
    const soapHeaders = { seal: new Uint8Array(1) };
    expect(signedIn(await echoes({ soapHeaders }))).toBe(expected);
  });

  test.each([
    [sp("RequireThumbprintReference"), "", "#ThumbprintSHA1"],
    [sp("RequireKeyIdentifierReference"), "", "#X509SubjectKeyIdentifier"],
    ["", sp("Wss10", sp("MustSupportRefKeyIdentifier")), "#X509SubjectKey"],
    ["", wss11(), "X509IssuerSerial"],
  ])("names a token that is never sent by %s%s", async (own, wss, expected) => {
    const initiator = sp("InitiatorToken", token("X509", "Never", own));
    const at = { binding: asymmetric(initiator) + wss, input: signed(BODY) };
    const request = await (await connect(at, mutual, signing)).echoes();
    expect(tokensOf(request)).toBe("Timestamp Signature");
    expect(request).toContain(expected);
  });

  test.each([
    [sp("EncryptSignature"), username("SignedEncrypted"), /Signature>|sesame/],
    [sp("EncryptBeforeSigning"), username("SignedEncrypted"), /sesame/],
    ["", username() + wss11(sp("RequireSignatureConfirmation")), /secret/],
  ])("meets %s with a password, case %#", async (order, more, hidden) => {
    const at = { binding: asymmetric(order) + more, input: PROTECTED };
    const signatureConfirmation = more.includes("Confirmation");
    const signature = order.includes("EncryptSignature");
    const encrypt = { ...sealing.encrypt, signature };
    const security = {
      ...sealing,
      encrypt,
      passwordOf,
      signatureConfirmation,
      allowUnsigned: order.includes("BeforeSigning") ? ["usernameToken"] : [],
    };
    const { echoes, callers } = await connect(
      at,
      { ...mutual, ...ann },
      security,
    );
    expect(await echoes()).not.toMatch(hidden);
    expect(callers).toEqual(["ann"]);
  });

  test.each(["", "Signed"])(
    "encrypts the password of %sSupportingTokens unasked",
    async (kind) => {
      const at = {
        binding: asymmetric() + username(kind),
        input: signed(BODY),
        address: HTTP,
      };
      const security = {
        ...signing,
        decrypt: { ...server, optional: true },
        passwordOf,
      };
      const { echoes, callers } = await connect(
        at,
        { ...mutual, ...ann },
        security,
      );
      expect(await echoes()).not.toContain("sesame");
      expect(callers).toEqual(["ann"]);
    },
  );

  test.each([
    ["", { ...ann, serverCertificate }, undefined],
    [
      encrypted(BODY),
      { ...ann, ...mutual },
      { certificate: alice.certificate },
    ],
  ])(
    "does not sign where the policy has no key to sign with, case %#",
    async (output, credentials, encrypt) => {
      const recipient = sp("RecipientEncryptionToken", token("X509", "Never"));
      const binding =
        sp("AsymmetricBinding", recipient, suite("Basic128GCM")) +
        username("Encrypted");
      const { echoes, callers, note } = await connect(
        { binding, input: encrypted(BODY), output },
        credentials,
        { decrypt: server, encrypt, passwordOf },
      );
      expect(await echoes()).not.toMatch(/Signature|secret|sesame/);
      expect(callers).toEqual(["ann"]);
      expect(note).not.toMatch(/signature|legacy/);
    },
  );

  test("signs with another algorithm or kind of key where the user says so", async () => {
    const at = { binding: asymmetric(), input: signed(BODY) };
    const given = { ...ellie, serverCertificate };
    expect(await refusal(at, given)).toContain("needs an RSA key");
    const { echoes } = await connect(
      at,
      { ...given, signatureAlgorithm: "ecdsa-sha256" },
      { ...signing, verify: { certificates: ellie.certificate } },
    );
    expect(algorithmsOf(await echoes())).toBe("ecdsa-sha256 sha1");
  });

  test("takes a reply's unsigned addressing only if the policy does not sign it", async () => {
    // The header goes in after the endpoint has signed.
    const late = {
      name: "late",
      tubes: () => ({
        logging: {
          async process(request, next) {
            const response = await next(request);
            const namespace = "http://www.w3.org/2005/08/addressing";
            const [first] = response.message.headers.items;
            const tree = xmlElement({ namespace, localName: "From" });
            response.message.headers.add({
              ...first,
              name: tree,
              mustUnderstand: false,
              toElement: () => tree,
            });
            return response;
          },
        },
      }),
    };
    const call = async (output) => {
      const at = { binding: asymmetric(), input: signed(BODY), output };
      const options = { features: [late] };
      return (await connect(at, mutual, signing, options)).echoes();
    };
    await call(signed(BODY));
    await expect(call(signed(BODY, ADDRESSING))).rejects.toThrow(
      "From is not signed",
    );
  });

  test("remembers replies in the user's cache", async () => {
    const keys = [];
    const nonceCache = { add: async (key) => keys.push(key) === 1 };
    const at = { binding: asymmetric(), input: signed(BODY) };
    const { client, echoes } = await connect(at, mutual, signing, {
      beside: { nonceCache },
    });
    await echoes();
    await expect(client.echo({})).rejects.toThrow("is a replay");
  });
});

describe("a symmetric binding", () => {
  const endpoint = {
    symmetric: { ...server, algorithm: "aes256-cbc" },
    legacyAlgorithms: BASIC256,
  };
  const hiding = symmetric(sp("EncryptSignature"));

  test.each([
    ["anyone", hiding, {}, {}, undefined],
    ["a password", hiding + username(), ann, { passwordOf }, "ann"],
    [
      "a certificate",
      hiding + endorsing() + wss11(sp("RequireSignatureConfirmation")),
      alice,
      {
        verify: { certificates: alice.certificate },
        signatureConfirmation: true,
      },
      expect.stringContaining("CN=alice"),
    ],
  ])(
    "serves WCF's message security for %s",
    async (_, binding, own, more, caller) => {
      const { echoes, callers } = await connect(
        {
          binding: binding + USING_ADDRESSING,
          input: PROTECTED,
          wcf: true,
          address: HTTP,
        },
        { ...own, serverCertificate },
        { ...endpoint, ...more },
      );
      const request = await echoes();
      expect(request).not.toMatch(/secret|sesame|Signature>/);
      expect(request).toMatch(/ThumbprintSHA1.*2005\/02\/sc/s);
      expect(callers).toEqual([caller]);
    },
  );

  test("only signs where the policy encrypts nothing", async () => {
    const { echoes } = await connect(
      { binding: symmetric(), input: signed(BODY) },
      { serverCertificate },
      { ...endpoint, symmetric: { ...server, encryptBody: false } },
    );
    const request = await echoes();
    expect(request).toMatch(/ws-secureconversation\/200512.*secret/s);
    expect(algorithmsOf(request)).toBe("hmac-sha1 rsa-oaep-mgf1p sha1");
  });

  test("covers a signed endorsing certificate by the message's signature", async () => {
    const { echoes } = await connect(
      { binding: symmetric() + endorsing("SignedEndorsing"), input: PROTECTED },
      mutual,
      { ...endpoint, verify: { certificates: alice.certificate } },
    );
    expect(signedIn(await echoes())).toBe("BinarySecurityToken Body Timestamp");
  });

  test("refuses a reply that shows a signature which the policy encrypts, unless it is a fault", async () => {
    const at = { binding: hiding, input: PROTECTED };
    const showing = {
      ...endpoint,
      symmetric: { ...endpoint.symmetric, encryptSignature: false },
    };
    const echo = ({ text }) =>
      text ? { text } : Promise.reject(clientFault("Closed."));
    const { client } = await connect(at, { serverCertificate }, showing, {
      methods: { echo },
    });
    await expect(client.echo({ text: "ten" })).rejects.toMatchObject({
      code: "SECURITY_FAILED",
      message: expect.stringContaining("signature is not encrypted"),
    });
    await expect(client.echo({})).rejects.toMatchObject({ reason: "Closed." });
  });

  test("refuses a reply that shows a header which the policy encrypts", async () => {
    const namespace = "http://www.w3.org/2005/08/addressing";
    const at = {
      binding: symmetric() + USING_ADDRESSING,
      input: PROTECTED,
      output: PROTECTED + encrypted(header(namespace, "RelatesTo")),
    };
    const { client } = await connect(at, { serverCertificate }, endpoint);
    await expect(client.echo({})).rejects.toThrow("RelatesTo is not encrypted");
    const encryptHeaders = [{ namespace, localName: "RelatesTo" }];
    const obeying = {
      ...endpoint,
      symmetric: { ...endpoint.symmetric, encryptHeaders },
    };
    await (await connect(at, { serverCertificate }, obeying)).echoes();
  });

  test("encrypts the headers that the policy names, or refuses", async () => {
    const input = PROTECTED + encrypted(header("urn:vault"));
    const at = { binding: symmetric(), input, output: PROTECTED };
    const { client, echoes, sent } = await connect(
      at,
      { serverCertificate },
      endpoint,
    );
    const request = await echoes({ soapHeaders: { seal: new Uint8Array(1) } });
    expect(request).toContain("EncryptedHeader");
    expect(request).not.toContain("seal");
    const $any = [xmlElement({ namespace: "urn:vault", localName: "pin" })];
    await expect(client.echo({}, { soapHeaders: { $any } })).rejects.toThrow(
      "asks to encrypt the header {urn:vault}pin",
    );
    expect(sent).toHaveLength(1);
  });
});

describe("the certificate in a port's Identity", () => {
  const at = {
    binding: asymmetric(),
    input: PROTECTED,
    identity: serverCertificate,
  };
  const { fingerprint, fingerprint256 } = new X509Certificate(
    serverCertificate,
  );

  test("is not trusted by itself", async () => {
    expect(await refusal(at, alice)).toContain(
      "RecipientToken needs fromPolicy.serverCertificate",
    );
  });

  test.each([fingerprint256, fingerprint.replaceAll(":", " ").toLowerCase()])(
    "is trusted by its fingerprint, case %#",
    async (serverFingerprint) => {
      const given = { ...alice, serverFingerprint };
      const { echoes, note } = await connect(at, given, sealing);
      await echoes();
      expect(note).toContain(`serverFingerprint: "${fingerprint256}"`);
    },
  );

  test("is refused once it has changed or gone", async () => {
    const given = { ...alice, serverFingerprint: fingerprint256 };
    await expect(
      connect({ ...at, identity: alice.certificate }, given),
    ).rejects.toThrow("which is not fromPolicy.serverFingerprint");
    await expect(connect({ ...at, identity: "" }, given)).rejects.toThrow(
      "this port has none",
    );
  });
});

describe("alternatives", () => {
  const either = {
    binding: oneOf(
      transport() + sp("SupportingTokens", sp("KerberosToken")),
      transport(TIMESTAMP) + username(),
      asymmetric() + signed(BODY),
    ),
  };

  test("the credentials choose one", async () => {
    const byName = await connect(either, ann, { passwordOf });
    expect(tokensOf(await byName.echoes())).toBe("Timestamp UsernameToken");
    const byKey = await connect(either, mutual, signing);
    expect(tokensOf(await byKey.echoes())).toContain("Signature");
  });

  test("so does the address", async () => {
    const binding = oneOf(
      transport() + username(),
      username("", sp("HashPassword")),
    );
    const { echoes } = await connect({ binding }, ann, { passwordOf });
    expect(await echoes()).toContain("PasswordText");
    expect(await echoes({ endpoint: HTTP })).toContain("PasswordDigest");
  });

  test("what is optional is done if there are credentials for it", async () => {
    const at = { binding: oneOf("", username("")) };
    const named = await connect(at, ann, { passwordOf });
    expect(tokensOf(await named.echoes())).toBe("UsernameToken");
    expect(tokensOf(await (await connect(at, {})).echoes())).toBe("");
  });

  test("incomplete credentials do not fall back on no security", async () => {
    const at = { binding: oneOf("", asymmetric() + PROTECTED) };
    expect(await refusal(at, alice)).toContain("serverCertificate");
  });

  test("nor on a password in the clear", async () => {
    const binding = oneOf(
      asymmetric() + username("SignedEncrypted") + PROTECTED,
      username(""),
    );
    expect(
      await refusal({ binding, address: HTTP }, { ...ann, ...alice }),
    ).toMatch(
      /needs fromPolicy.serverCertificate.* Or else: Give fromPolicy only username/,
    );
  });

  test("without HTTPS a digest comes before a password as text", async () => {
    const binding = oneOf(
      username("") + TIMESTAMP,
      username("", sp("HashPassword")),
    );
    const { echoes } = await connect({ binding, address: HTTP }, ann, {
      passwordOf,
    });
    expect(await echoes()).toContain("PasswordDigest");
  });

  test.each([
    username(""),
    '<BasicAuthentication xmlns="http://schemas.microsoft.com/ws/06/2004/policy/http"/>',
  ])(
    "a password that can only go in the clear is warned of, case %#",
    async (binding) => {
      const { client, warnings } = await connect(
        { binding, address: HTTP },
        ann,
      );
      await client.drop({}).catch(() => {});
      expect(warnings).toEqual([expect.stringContaining("in the clear")]);
    },
  );

  test("a token that two policies name meets both", async () => {
    const at = {
      binding: username("", sp("HashPassword")),
      echo: username(""),
    };
    const { echoes } = await connect(at, ann, { passwordOf });
    expect(await echoes()).toContain("PasswordDigest");
  });

  test("a reply may lack what is optional", async () => {
    const output = signed(BODY) + oneOf(encrypted(BODY), "");
    const at = { binding: asymmetric(), input: signed(BODY), output };
    await (await connect(at, mutual, signing)).echoes();
  });

  test("an operation with no policy goes as it is", async () => {
    const { client, sent } = await connect({ echo: username("") }, ann);
    await client.drop({});
    expect(tokensOf(sent[0])).toBe("");
  });

  test("each that could be met is named in the error", async () => {
    expect(await refusal(either, {})).toMatch(
      /^The security policy of echo is not met, so nothing was sent\. UsernameToken needs fromPolicy\.username and password\. Or else: X509Token needs fromPolicy\.key and certificate\. RecipientToken needs [^:]*$/,
    );
  });
});

describe("what cannot be met is refused before anything is sent", () => {
  const negotiated = (name) =>
    sp(
      "SymmetricBinding",
      sp(
        "ProtectionToken",
        conversationToken(sp("SymmetricBinding", sp("ProtectionToken", name))),
      ),
    );

  test.each([
    [{ binding: transport() + username(), address: HTTP }, /It asks for HTTPS/],
    [
      { binding: negotiated(sp("SpnegoContextToken")), input: PROTECTED },
      /SecureConversationToken as.* and SpnegoContextToken as.*establishSecurityContext="false".*other than "Windows"/,
    ],
    [
      {
        binding: negotiated('<SslContextToken xmlns="urn:microsoft"/>'),
        input: PROTECTED,
      },
      /SslContextToken.*negotiateServiceCredential="false"/,
    ],
    [
      { binding: transport() + issued("", "SymmetricKey", "Endorsing") },
      /IssuedToken with a proof key.*BearerKey/,
    ],
    [{ binding: transport() + issued("") }, /fromPolicy.token, or sts with/],
    [
      { binding: username("") + PROTECTED },
      /protected parts without a security binding/,
    ],
    [
      {
        binding: asymmetric() + username(),
        input:
          "<sp:EncryptedElements><sp:XPath>//a</sp:XPath></sp:EncryptedElements>",
      },
      /asks for EncryptedElements, which wsimport cannot provide/,
    ],
    [
      { binding: asymmetric() + endorsing() },
      /X509Token in EndorsingSupportingTokens/,
    ],
    [{ binding: username("", sp("NoPassword")) }, /asks for NoPassword/],
    [{ binding: username("Signed"), address: HTTP }, /It asks for HTTPS/],
    [
      { binding: symmetric(), echo: asymmetric() },
      /AsymmetricBinding beside SymmetricBinding/,
    ],
    [
      {
        binding:
          symmetric() +
          sp("SignedEndorsingSupportingTokens", token("X509", "Never")),
      },
      /X509Token in SignedEndorsingSupportingTokens that is not sent/,
    ],
    [
      {
        binding:
          transport() +
          issued("https://127.0.0.1:1/a") +
          issued("https://127.0.0.1:1/b"),
      },
      /a second IssuedToken/,
    ],
    ...["binding", "echo", "input", "output"].map((place) => [
      {
        binding: "",
        [place]: '<p:PolicyReference URI="#gone"/>',
        drop: username(""),
      },
      /a policy that was not read.*generate again/,
    ]),
  ])("case %#", async (at, message) => {
    expect(await refusal(at, ann)).toMatch(message);
  });

  test("a password is never sent as Basic where Digest is asked for", async () => {
    const binding =
      '<DigestAuthentication xmlns="http://schemas.microsoft.com/ws/06/2004/policy/http"/>' +
      username("");
    expect(await refusal({ binding }, ann)).toContain('httpAuth("digest")');
  });

  test("a server certificate that nothing can be encrypted for", async () => {
    const at = { binding: asymmetric(), input: PROTECTED };
    expect(
      await refusal(at, { ...alice, serverCertificate: ellie.certificate }),
    ).toMatch(/fromPolicy makes.*must have an RSA key/);
  });

  test("credentials that the policy has no use for", async () => {
    await expect(connect({ binding: transport() }, ann)).rejects.toThrow(
      "has no use for the credentials in fromPolicy. It asks for HTTPS.",
    );
  });

  test("a port with no policy, code from an older generator, and an endpoint", async () => {
    await expect(connect({}, ann)).rejects.toThrow("has none for this port");
    const { contract, policy } = await loadSecured({ binding: username("") });
    const features = [wsSecurity({ fromPolicy: ann })];
    expect(() =>
      contractEndpoint(contract, "Port11", {}, { features }),
    ).toThrow("fromPolicy is for clients");
    const [{ anyOf, needs }] = policy.rules;
    contract.ports[0].features[0].options = [{ anyOf, needs }];
    expect(() => contractClient(contract, "Port11", { features })).toThrow(
      "Generate the client again",
    );
  });

  test.each([
    [{ fromPolicy: { username: "ann" } }, "fromPolicy.password is missing"],
    [{ fromPolicy: { key: alice.key } }, "fromPolicy.certificate is missing"],
    [{ fromPolicy: { user: "ann" } }, "Unknown option fromPolicy.user"],
    [{ fromPolicy: true }, "fromPolicy must be an object"],
    [
      { fromPolicy: { ...alice, key: server.key } },
      "not the key of fromPolicy",
    ],
    [{ fromPolicy: { serverCertificate: "a.crt" } }, "not the path of one"],
    [{ fromPolicy: { serverFingerprint: "AB" } }, "fingerprint in hex"],
    [{ fromPolicy: ann, timestamp: false }, "timestamp cannot stand beside"],
  ])("bad options, case %#", (options, message) => {
    expect(() => wsSecurity(options)).toThrow(message);
  });
});

test("the policy stays when its warnings are switched off", async () => {
  const features = [{ name: "securityPolicy" }];
  const at = { binding: username("") };
  const { echoes } = await connect(at, ann, { passwordOf }, { features });
  expect(tokensOf(await echoes())).toBe("UsernameToken");
});

test.each([
  [transport() + username(), true],
  [asymmetric() + username(), false],
])(
  "replies still stream unless a binding protects them, case %#",
  async (binding, expected) => {
    const { policy } = await loadSecured({ binding });
    const context = { side: "client", portFeatures: [securityPolicy(policy)] };
    const { security } = wsSecurity({ fromPolicy: ann }).tubes(context);
    expect(security.headersOnly).toBe(expected);
  },
);
