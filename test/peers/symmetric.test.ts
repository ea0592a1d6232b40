// The symmetric binding and endorsing certificates, against WSS4J, Mono and Microsoft's client.
import fs from "node:fs";
import { join } from "node:path";
import { loadContract } from "../../src/contract/load.js";
import {
  attributeOf,
  clientFault,
  findElements,
  parseXml,
  textOf,
} from "../../src/runtime/index.js";
import { publish } from "../../src/runtime/node.js";
import { wsSecurity } from "../../src/runtime/security.js";
import { contractEndpoint } from "../../src/toolbox/run.js";
import {
  AWKWARD,
  clientOf,
  makeKeys,
  requestOf,
  SEAL,
  serve,
} from "../runtime/security/kit.js";
import { describeDotnet, dotnetCalls } from "../support/dotnet.js";
import {
  compileMono,
  describeMono,
  ordersHost,
  startMono,
} from "../support/mono.js";
import { makeCertificate } from "../support/tls.js";
import { describeWss4j, runWss4j } from "../support/wss4j.js";
import { succeed } from "../support/workspace.js";

let made;
const keys = () => (made ??= makeKeys());
const file = (name) => join(keys().folder, name);

describeWss4j("WSS4J, under the symmetric binding,", () => {
  const [TOKEN, SIGN, ENCRYPT, TIME, CONFIRM, DERIVE] = [
    1, 2, 4, 32, 128, 2048,
  ];
  const usernameToken = { username: "ann", password: "sesame" };
  const legacyAlgorithms = ["aes128-cbc"];
  const seal = new Uint8Array([1, 2, 3]);
  const OURS = [
    // WSS4J 1.6 cannot derive a key for GCM.
    { derivedKeys: false, algorithm: "aes256-gcm" },
    {
      derivedKeys: "2005/02",
      algorithm: "aes256-cbc",
      signatureAlgorithm: "hmac-sha1",
    },
    { derivedKeys: "200512", encryptSignature: true, encryptHeaders: [SEAL] },
    { derivedKeys: true, endorsed: true, protectTokens: true },
    { derivedKeys: true, encryptSignature: true, endorsed: true },
    {
      derivedKeys: true,
      encryptBeforeSigning: true,
      encryptHeaders: [SEAL],
      anonymous: true,
    },
  ];
  const THEIRS = [
    "1 signFirst",
    "2 signFirst",
    "1 encryptFirst",
    "2 encryptFirst",
  ];
  const result = (name) => fs.readFileSync(file(`${name}.out`), "utf8");
  const opened = (name) => {
    expect(result(name)).not.toMatch(/^FAILED/);
    const xml = parseXml(result(name));
    return [
      Number(attributeOf(xml, "actions")),
      textOf(findElements(xml, "text")[0]),
    ];
  };
  let answers, served;

  beforeAll(async () => {
    const { alice, server } = keys();
    // Each call waits for its reply until WSS4J has answered them all in one run.
    let release;
    const answered = new Promise((resolve) => (release = resolve));
    answers = [];
    for (const [i, { endorsed, anonymous, ...symmetric }] of OURS.entries()) {
      const security = {
        symmetric: {
          certificate: server.certificate,
          algorithm: "aes128-cbc",
          ...symmetric,
        },
        usernameToken: anonymous ? undefined : usernameToken,
        sign: endorsed && alice,
        signatureConfirmation: true,
        legacyAlgorithms,
      };
      await new Promise<void>((sent) => {
        const answer = async (request) => {
          for (const name of ["ours", "answer"])
            fs.writeFileSync(file(name + i), request);
          sent();
          await answered;
          return { text: result(`answer${i}`) };
        };
        const client = clientOf(security, answer, { soapHeaders: { seal } });
        answers.push(client.echo({ text: AWKWARD }).catch((error) => error));
      });
    }
    const plain = await requestOf(
      undefined,
      { text: AWKWARD },
      { soapHeaders: { seal } },
    );
    THEIRS.forEach((_, i) => fs.writeFileSync(file(`theirs${i}`), plain));
    await runWss4j(keys(), [
      ...OURS.flatMap((_, i) => [
        `open ours${i}`,
        `answer answer${i} ${THEIRS[i % 4]}`,
      ]),
      ...THEIRS.map((how, i) => `ask theirs${i} ${how}`),
    ]).finally(release);

    served = serve({
      symmetric: server,
      passwordOf: () => "sesame",
      signatureConfirmation: true,
      legacyAlgorithms,
    });
    for (const i of THEIRS.keys())
      fs.writeFileSync(
        file(`theirs${i}`),
        (await served.post(result(`theirs${i}`))).text,
      );
    await runWss4j(
      keys(),
      THEIRS.map((_, i) => `read theirs${i}`),
    );
  }, 120_000);

  test.each(OURS.map((it, i) => [it, i]))(
    "reads our request with %j, and we read its reply",
    async ({ anonymous, derivedKeys }, i) => {
      expect(opened(`ours${i}`)).toEqual([
        (anonymous ? 0 : TOKEN) +
          (derivedKeys ? DERIVE : 0) +
          SIGN +
          ENCRYPT +
          TIME,
        AWKWARD,
      ]);
      expect(result(`ours${i}`)).toContain(">AQID<");
      expect(result(`answer${i}`)).toContain("DerivedKeyToken");
      expect(await answers[i]).toMatchObject({ text: AWKWARD });
    },
  );

  test.each(THEIRS.map((it, i) => [it, i]))(
    "calls our endpoint with %s, and reads the reply",
    (_, i) => {
      expect(served.errors).toEqual([]);
      expect(served.calls[i].context).toMatchObject({
        principal: { name: "ann" },
        soapHeaders: { seal },
      });
      expect(opened(`theirs${i}`)).toEqual([
        SIGN + ENCRYPT + TIME + CONFIRM + DERIVE,
        AWKWARD,
      ]);
    },
  );
});

describeMono("our client against Mono's symmetric binding", () => {
  let mono;
  beforeAll(async () => {
    // Mono reads only the older ciphers of PKCS #12.
    keys().make("mono", "-newkey rsa:2048 -days 1");
    keys().openssl(
      "pkcs12 -export -inkey mono.key -in mono.crt -passout pass:sesame -keypbe PBE-SHA1-3DES -certpbe PBE-SHA1-3DES -macalg sha1 -out mono.pfx",
    );
    mono = await startMono({
      sources: ordersHost("SymmetricHost.cs"),
      args: [file("mono.pfx")],
    });
  });
  afterAll(() => mono?.stop());

  test.each([
    ["Direct", {}, false],
    ["Derived", { derivedKeys: "2005/02" }, false],
    [
      "EncryptedSignature",
      { derivedKeys: "2005/02", encryptSignature: true },
      false,
    ],
    ["Confirmed", { derivedKeys: "2005/02", encryptSignature: true }, true],
  ])("calls the port %s", async (path, given, signatureConfirmation) => {
    const security = {
      symmetric: {
        certificate: fs.readFileSync(file("mono.crt"), "utf8"),
        algorithm: "aes256-cbc",
        signatureAlgorithm: "hmac-sha1",
        ...given,
      },
      signatureConfirmation,
      legacyAlgorithms: ["aes256-cbc", "sha1"],
    };
    const target = {
      wsdl: "fixtures/wcf/orders.wsdl",
      port: "Ws",
      path: `/${path}`,
      security,
    };
    const order = { Note: "<ü> & 😀", Id: 2n ** 63n - 1n };
    const { value, warnings } = await mono.run("call", target, "Echo", {
      order,
    });
    expect(value.EchoResult).toMatchObject(order);
    expect(warnings).toEqual([]);
  });
});

describeMono("Mono's client against our symmetric binding", () => {
  const servers = [];
  afterAll(() => Promise.all(servers.map((it) => it.close())));

  test("calls anonymously, with a password and with a certificate", async () => {
    const { key } = keys().make("service", "-newkey rsa:2048 -days 1");
    const caller = keys().make(
      "caller",
      "-newkey rsa:2048 -days 1",
      "/CN=caller",
    );
    keys().openssl(
      "pkcs12 -export -inkey caller.key -in caller.crt -passout pass:sesame -keypbe PBE-SHA1-3DES -certpbe PBE-SHA1-3DES -macalg sha1 -out caller.pfx",
    );
    const ports = {
      Direct: {},
      Derived: {},
      UserName: { passwordOf: () => "sesame" },
      Certificate: {
        verify: { certificates: caller.certificate },
        signatureConfirmation: true,
      },
    };
    const { contract } = await loadContract("fixtures/wcf/orders.wsdl");
    const Echo = ({ order }, { principal }) => ({
      EchoResult: { Note: `${order.Note} ${principal?.name}` },
    });
    const orders = { Echo, Refuse() {}, Caller() {}, Notify() {} };
    let origin = "http://127.0.0.1:0";
    for (const [path, more] of Object.entries(ports)) {
      const security = wsSecurity({
        symmetric: { key },
        legacyAlgorithms: ["aes256-cbc", "sha1", "rsa-sha1"],
        ...more,
      });
      const endpoint = contractEndpoint(contract, "Ws", orders, {
        features: [security],
      });
      servers.push(await publish(`${origin}/${path}`, endpoint));
      origin = new URL(servers[0].url).origin;
    }
    const program = file("Client.exe");
    await compileMono(program, [
      "SymmetricClient.cs",
      "../dotnet/shared/Orders.cs",
    ]);
    const printed = await succeed(
      "mono",
      [program, origin, ...Object.keys(ports)],
      keys().folder,
    );
    expect(printed.trim().split("\n")).toEqual([
      "Direct undefined",
      "Derived undefined",
      "UserName ann",
      "Certificate CN=caller",
    ]);
  }, 120_000);
});

describeDotnet("Microsoft's WCF client with a certificate over HTTPS", () => {
  const PORTS = ["Basic", "Ws", "BasicMtom", "WsMtom"];
  const orders = {
    Echo: ({ order }) => ({ EchoResult: order }),
    Refuse({ code }) {
      const fault = clientFault("Refused.", { detail: { Code: code } });
      throw Object.assign(fault, { name: "RefusalFault" });
    },
    Caller: (_, { principal }) => ({ CallerResult: principal.name }),
    Notify() {},
  };
  const [servers, errors] = [[], []];
  let calls;

  beforeAll(async () => {
    const { contract } = await loadContract("fixtures/wcf/orders.wsdl");
    const { cert, key, folder } = makeCertificate();
    const tls = { cert, key };
    let origin = "https://127.0.0.1:0";
    for (const port of PORTS) {
      const security = wsSecurity({
        verify: { ca: keys().ca.certificate, endorsing: true },
        legacyAlgorithms: ["rsa-sha1", "sha1"],
      });
      const endpoint = contractEndpoint(contract, port, orders, {
        features: [security],
        senderFaultStatus: 500,
        onError: ({ message }) => errors.push(message),
      });
      servers.push(await publish(`${origin}/${port}`, endpoint, { tls }));
      origin = new URL(servers[0].url).origin;
    }
    calls = await dotnetCalls("CertificateClient", [origin, keys().folder], {
      SSL_CERT_FILE: join(folder, "cert"),
    });
  }, 120_000);
  afterAll(() => Promise.all(servers.map((it) => it.close())));

  test.each(PORTS)(
    "%s: a result, a typed fault, the caller and a stranger",
    (port) => {
      expect(errors).toEqual(
        PORTS.map(() => expect.stringContaining("is not trusted")),
      );
      expect(calls[`${port} Echo`]).toEqual({ value: 3000 });
      expect(calls[`${port} Refuse`]).toMatchObject({
        message: "Refused.",
        detail: { Code: 7 },
      });
      expect(calls[`${port} Caller`].value).toContain("CN=alice");
      expect(calls[`${port} stranger`].message).toContain(
        "security requirements",
      );
    },
  );
});
