import fs from "node:fs";
import { join } from "node:path";
import { attributeOf, parseXml } from "../../src/runtime/index.js";
import { wsSecurity } from "../../src/runtime/security.js";
import { contractClient } from "../../src/toolbox/run.js";
import { makeKeys } from "../runtime/security/kit.js";
import {
  asymmetric,
  BODY,
  endorsing,
  loadSecured,
  PROTECTED,
  signed,
  SIGNED_TO,
  sp,
  suite,
  symmetric,
  TIMESTAMP,
  transport,
  username,
  USING_ADDRESSING,
  wss11,
} from "../support/policies.js";
import { describeMono, ordersHost, startMono } from "../support/mono.js";
import { describeWss4j, runWss4j } from "../support/wss4j.js";

describeWss4j("WSS4J against a client that follows a policy", () => {
  const [TOKEN, SIGN, ENCRYPT, TIME] = [1, 2, 4, 32];
  const ALL = SIGN + ENCRYPT + TIME;
  const REQUESTS = [
    ["a password", transport(TIMESTAMP) + username(), TOKEN + TIME],
    [
      "an endorsement",
      transport(TIMESTAMP) + endorsing(undefined, SIGNED_TO),
      SIGN + TIME,
    ],
    ["two certificates", asymmetric(), ALL],
    ["a protected token", asymmetric(sp("ProtectTokens")), ALL],
    ["encrypting first", asymmetric(sp("EncryptBeforeSigning")), ALL],
    ["TripleDes", asymmetric(suite("TripleDes")), ALL],
    ["Basic128Sha256", asymmetric(suite("Basic128Sha256")), ALL],
    [
      "an encrypted signature and password",
      asymmetric(sp("EncryptSignature")) + username("SignedEncrypted"),
      TOKEN + ALL,
    ],
    ["derived keys", symmetric(), ALL],
    [
      "derived keys and a password",
      symmetric(sp("EncryptSignature")) + username(),
      TOKEN + ALL,
    ],
    ["derived keys and an endorsement", symmetric() + endorsing(), ALL],
    ["a signed endorsement", symmetric() + endorsing("SignedEndorsing"), ALL],
    [
      "a password that is encrypted unasked",
      asymmetric() + username(),
      TOKEN + ALL,
    ],
  ];
  const REPLIES = [
    [PROTECTED, "sign,ISSUER_SERIAL encrypt,THUMBPRINT_IDENTIFIER,AES_256"],
    [
      PROTECTED,
      "sign,SKI_KEY_IDENTIFIER encryptSignature,ISSUER_SERIAL,AES_256",
    ],
    [signed(BODY), "sign,THUMBPRINT_IDENTIFIER"],
    [PROTECTED, "sign,ISSUER_SERIAL", "The Body is not encrypted"],
    [
      PROTECTED,
      "sign,ISSUER_SERIAL encrypt,ISSUER_SERIAL,TRIPLE_DES",
      "tripledes-cbc, a legacy algorithm",
    ],
  ];
  let keys;
  const file = (name) => join(keys.folder, name);

  async function echo(at, answer) {
    const { contract } = await loadSecured(at);
    const fromPolicy = {
      ...keys.alice,
      serverCertificate: keys.server.certificate,
      username: "ann",
      password: "sesame",
    };
    return contractClient(contract, "Port11", {
      features: [wsSecurity({ fromPolicy })],
      async fetch(_, { body }) {
        const headers = { "Content-Type": "text/xml" };
        return new Response(answer(Buffer.from(body)), { headers });
      },
    }).echo({ text: "secret" });
  }

  beforeAll(async () => {
    keys = makeKeys();
    for (const [i, [, binding]] of REQUESTS.entries()) {
      const at = { binding: binding + USING_ADDRESSING, input: PROTECTED };
      const keep = (body) => fs.writeFileSync(file(`request${i}`), body);
      // The call gets no reply, so only a failure before sending counts.
      await echo(at, keep).catch((error) => {
        if (!fs.existsSync(file(`request${i}`))) throw error;
      });
    }
    for (const i of REPLIES.keys())
      fs.writeFileSync(
        file(`reply${i}`),
        '<S:Envelope xmlns:S="http://schemas.xmlsoap.org/soap/envelope/"><S:Body><v:box xmlns:v="urn:vault"><text>ten</text></v:box></S:Body></S:Envelope>',
      );
    await runWss4j(keys, [
      ...REQUESTS.map((_, i) => `open request${i}`),
      ...REPLIES.map(([, steps], i) => `seal reply${i} ${steps}`),
    ]);
  }, 120_000);

  test.each(REQUESTS.map(([name, , actions], i) => [name, actions, i]))(
    "accepts a request with %s",
    (_, actions, i) => {
      const opened = fs.readFileSync(file(`request${i}.out`), "utf8");
      expect(opened).toContain(">secret<");
      // Other bits stand for the tokens that hold keys.
      const found = Number(attributeOf(parseXml(opened), "actions"));
      expect(found & (TOKEN + ALL)).toBe(actions);
    },
  );

  test.each(
    REPLIES.map(([output, steps, error], i) => [steps, output, error, i]),
  )("its reply of %s is judged by the policy", async (_, output, error, i) => {
    const at = { binding: asymmetric(), input: PROTECTED, output };
    const call = echo(at, () => fs.readFileSync(file(`reply${i}.out`)));
    if (error) await expect(call).rejects.toThrow(error);
    else expect(await call).toEqual({ text: "ten" });
  });
});

describeMono("a client that follows a policy, against Mono's WCF", () => {
  let keys, mono, serverCertificate;
  beforeAll(async () => {
    keys = makeKeys();
    serverCertificate = keys.make(
      "mono",
      "-newkey rsa:2048 -days 1",
    ).certificate;
    // Mono reads only the older ciphers of PKCS #12.
    keys.openssl(
      "pkcs12 -export -inkey mono.key -in mono.crt -passout pass:sesame -keypbe PBE-SHA1-3DES -certpbe PBE-SHA1-3DES -macalg sha1 -out mono.pfx",
    );
    mono = await startMono({
      sources: ordersHost("SymmetricHost.cs"),
      args: [join(keys.folder, "mono.pfx")],
    });
  }, 120_000);
  afterAll(() => mono?.stop());

  const hiding = symmetric(sp("EncryptSignature"));
  test.each([
    ["Direct", symmetric().replace(sp("RequireDerivedKeys"), "")],
    ["Derived", symmetric()],
    ["EncryptedSignature", hiding],
    ["Confirmed", hiding + wss11(sp("RequireSignatureConfirmation"))],
  ])("calls the port %s", async (path, binding) => {
    // Mono publishes no policy, so the contract gets the one that WCF would write.
    const policy = `<wsp:Policy xmlns:p="http://schemas.xmlsoap.org/ws/2004/09/policy" xmlns:sp="http://schemas.xmlsoap.org/ws/2005/07/securitypolicy">${binding}${PROTECTED}</wsp:Policy>`;
    const orders = fs.readFileSync("fixtures/wcf/orders.wsdl", "utf8");
    const wsdl = {
      text: orders.replace(/<binding name="Ws" .*?>/, `$&${policy}`),
    };
    const security = { fromPolicy: { serverCertificate } };
    const target = { wsdl, port: "Ws", path: `/${path}`, security };
    const order = { Note: "<ü> & 😀" };
    const { value, warnings } = await mono.run("call", target, "Echo", {
      order,
    });
    expect([value.EchoResult.Note, warnings]).toEqual([order.Note, []]);
  });
});
