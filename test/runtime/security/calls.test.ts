import { createPrivateKey, X509Certificate } from "node:crypto";
import {
  addressing,
  DataHandler,
  findElements,
  logging,
  mtom,
  parseXml,
  SoapFault,
  textOf,
  attributeOf,
} from "../../../src/runtime/index.js";
import {
  memoryNonceCache,
  UnverifiedFault,
  wsSecurity,
} from "../../../src/runtime/security.js";
import { describeTls } from "../../support/tls.js";
import {
  AWKWARD,
  AWKWARD_XML,
  clientOf,
  makeKeys,
  requestOf,
  SEAL,
  serve,
} from "./kit.js";

const passwordOf = async (name) => (name === "ann" ? "s3cret é" : undefined);
const usernameToken = { username: "ann", password: "s3cret é" };

describe("UsernameToken", () => {
  test.each([{}, { nonce: true }, { digest: true }])(
    "with %j names the principal",
    async (more) => {
      const { client, calls } = serve({ passwordOf, timestamp: true });
      const vault = client({
        usernameToken: { ...usernameToken, ...more },
        timestamp: true,
      });
      for (const text of ["1", "2"])
        expect(await vault.echo({ text })).toEqual({ text });
      expect(calls[0].context.principal).toEqual({
        name: "ann",
        username: "ann",
      });
    },
  );

  test("is an understood header to later tubes", async () => {
    let header;
    const tube = {
      process: (request, next) => (
        ([header] = request.message.headers),
        next(request)
      ),
    };
    await serve({ passwordOf }, { tubes: [tube] })
      .client({ usernameToken })
      .echo({});
    expect(header).toMatchObject({
      name: { localName: "Security" },
      mustUnderstand: true,
      understood: true,
    });
  });

  test("is masked in the logs of both sides", async () => {
    const entries = [];
    const features = [logging({ log: (it) => entries.push(it) })];
    await serve({ passwordOf }, { features })
      .client({ usernameToken }, { features })
      .echo({});
    expect(entries.filter((it) => it.includes("Password"))).toHaveLength(2);
    expect(entries.join()).not.toContain("s3cret");
  });

  test("joins a Security header of the user's", async () => {
    const own = await requestOf({ timestamp: true });
    const security = parseXml(own).children[0].children[0];
    const text = await requestOf(
      { usernameToken },
      {},
      { soapHeaders: { $any: [security] } },
    );
    expect(
      text.match(/<wsse:Security|<wsse:UsernameToken|<wsu:Timestamp/g),
    ).toHaveLength(3);
  });
});

test("a client without verify reads a reply whatever its unsigned Timestamp says", async () => {
  const { post } = serve({ timestamp: true });
  const aged = async (request) => ({
    text: (await post(request)).text.replace(
      /(Created|Expires)>\d{4}/g,
      "$1>1999",
    ),
  });
  expect(await clientOf({ timestamp: true }, aged).echo({ text: "a" })).toEqual(
    { text: "a" },
  );
});

test("the nonce cache refuses when full, and forgets only what has ended", async () => {
  const cache = memoryNonceCache({ maxEntries: 2 });
  const { now } = Date;
  const start = now();
  const adds = [
    ["long", 60_000],
    ["short", 2000],
    ["short", 2000],
  ];
  expect(
    await Promise.all(adds.map(([key, ms]) => cache.add(key, start + ms))),
  ).toEqual([true, true, false]);
  await expect(cache.add("new", start + 9000)).rejects.toThrow("maxEntries");
  Date.now = () => start + 5000;
  try {
    expect(await cache.add("new", start + 9000)).toBe(true);
    expect(await cache.add("long", start + 9000)).toBe(false);
  } finally {
    Date.now = now;
  }
});

describeTls("signed and encrypted calls", () => {
  let keys, signing, verifying, sealing, unsealing;
  beforeAll(() => {
    const { alice, server } = (keys = makeKeys());
    signing = { sign: alice, verify: { certificates: server.certificate } };
    verifying = { sign: server, verify: { certificates: [alice.certificate] } };
    sealing = {
      ...signing,
      encrypt: { certificate: server.certificate },
      decrypt: alice,
    };
    unsealing = { ...verifying, encrypt: {}, decrypt: server };
  });

  describe.each(["Port11", "Port12"])("%s", (port) => {
    test.each([
      ["signed", () => [signing, verifying]],
      ["signed, then encrypted", () => [sealing, unsealing]],
      [
        "encrypted, then signed",
        () =>
          [sealing, unsealing].map((it) => ({
            ...it,
            encrypt: {
              ...it.encrypt,
              beforeSigning: true,
              keyTransport: "rsa-oaep",
            },
          })),
      ],
    ])("%s: values, faults and one-way calls arrive", async (_, settings) => {
      const [ours, theirs] = settings();
      const echo = (box) => {
        if (box.text === "wrong") return { text: 5 };
        if (box.text === "crash") throw new Error("private");
        if (box.text !== "no") return box;
        throw Object.assign(new SoapFault("no", { detail: box }), {
          name: "RefusedFault",
        });
      };
      const { client, calls, errors, warnings } = serve(theirs, {
        port,
        methods: { echo },
        awaitOneWay: true,
      });
      const vault = client(ours);
      const reply = await vault.echo.withResponse({
        text: AWKWARD,
        $any: [parseXml(AWKWARD_XML)],
      });
      const [odd] = reply.value.$any;
      expect(reply.value.text).toBe(AWKWARD);
      expect(attributeOf(odd, "z")).toBe("\t\n\r\u0085");
      expect(odd.namespaces.only).toBe("urn:only");
      expect(textOf(odd)).toBe("only:name");
      expect([...reply.warnings, ...warnings]).toEqual([]);

      await expect(vault.echo({ text: "no" })).rejects.toMatchObject({
        name: "RefusedFault",
        detail: { text: "no" },
        status: 500,
      });
      for (const text of ["wrong", "crash"])
        await expect(vault.echo({ text })).rejects.toMatchObject({
          name: "SoapFault",
          reason: "Internal server error.",
        });
      expect(errors.map((it) => it.code ?? it.message)).toEqual([
        "INVALID_VALUE",
        "private",
      ]);
      await vault.drop({});
      expect(calls[0].context.principal.name).toBe("CN=alice,O=Shop\\,Inc");
    });
  });

  test("what is encrypted cannot be read on the way", async () => {
    const { post } = serve(unsealing);
    const request = await requestOf(sealing, { text: "confidential" });
    const { status, text } = await post(request);
    expect(status).toBe(200);
    expect(request + text).not.toMatch(/confidential|[<:]box[ >]/);
  });

  test("a CA's certificates are trusted, EC ones too, as far as accept says", async () => {
    const accept = async ({ subject }) => subject.includes("ellie");
    const { client, calls, errors } = serve({
      verify: { ca: keys.ca.certificate, accept },
    });
    const { key, certificate } = keys.ellie;
    await client({
      sign: {
        key: createPrivateKey(key),
        certificate: new X509Certificate(certificate),
      },
    }).echo({});
    expect(calls[0].context.principal.certificate.subject).toContain("ellie");
    await expect(client({ sign: keys.alice }).echo({})).rejects.toThrow(
      "security requirements",
    );
    expect(errors[0].message).toContain("verify.accept");
  });

  test.each([
    { envelopePrefix: "S", defaultNamespace: "urn:vault" },
    {
      prefixes: {
        "urn:z": "zed",
        "http://www.w3.org/2000/09/xmldsig#": "sig",
        "urn:vault": "wsu",
      },
    },
  ])("what is signed is what is sent, with the xml option %j", async (xml) => {
    const request = await requestOf(
      signing,
      { $any: [parseXml(AWKWARD_XML)] },
      { xml },
    );
    expect(request).toMatch(xml.prefixes ? "<wsu:box" : /<S:Envelope.*<box/);
    expect((await serve(verifying).post(request)).status).toBe(200);
  });

  test("an unsigned header is told of, and kept from the application", async () => {
    const soapHeaders = { seal: new Uint8Array([1]) };
    const { client, calls, warnings } = serve(verifying);
    const reply = await client(signing).echo.withResponse({}, { soapHeaders });
    expect(reply.warnings).toMatchObject([
      {
        code: "UNSIGNED_CONTENT",
        message: expect.stringContaining("sign.headers"),
      },
    ]);
    expect(warnings).toMatchObject([{ code: "UNSIGNED_CONTENT" }]);
    await client({ ...signing, sign: { ...keys.alice, headers: [SEAL] } }).echo(
      {},
      { soapHeaders },
    );
    expect(calls.map((it) => it.context.soapHeaders.seal?.[0])).toEqual([
      undefined,
      1,
    ]);

    const lenient = serve({ ...verifying, allowUnsigned: [SEAL] });
    await lenient.client(signing).echo({}, { soapHeaders });
    expect(lenient.calls[0].context.soapHeaders.seal[0]).toBe(1);
  });

  describe.each([
    ["Port11", "actor"],
    ["Port12", "role"],
  ])("%s: an unsigned mandatory header for another role", (port, role) => {
    const add = (xml) =>
      xml.replace(
        "</soap:Header>",
        `<x:hop xmlns:x="urn:x" soap:mustUnderstand="1" soap:${role}="urn:gateway"/>$&`,
      );

    test("is left out at a server, unless it plays that role", async () => {
      const request = add(await requestOf(signing, {}, { port }));
      const { post, calls, warnings } = serve(verifying, { port });
      expect((await post(request)).status).toBe(200);
      expect(
        calls[0].context.soapHeaders.$any.map((it) => it.localName),
      ).toEqual(["Security"]);
      expect(warnings).toMatchObject([{ code: "UNSIGNED_CONTENT" }]);
      for (const gateway of [
        serve(verifying, { port, roles: ["urn:gateway"] }),
        serve({ ...verifying, role: "urn:gateway" }, { port }),
      ]) {
        await gateway.post(request);
        expect(gateway.calls).toEqual([]);
        expect(gateway.errors[0].message).toContain("hop is not signed");
      }
    });

    test("and so at a client", async () => {
      const { post } = serve(verifying, { port });
      const call = (roles?) =>
        clientOf(
          signing,
          async (it) => ({ text: add((await post(it)).text) }),
          {
            port,
            roles,
          },
        ).echo.withResponse({});
      expect((await call()).warnings).toMatchObject([
        { code: "UNSIGNED_CONTENT" },
      ]);
      await expect(call(["urn:gateway"])).rejects.toThrow("hop is not signed");
    });
  });

  test("an endorsing signature covers the timestamp and To, and warns without HTTPS", async () => {
    const security = {
      usernameToken,
      sign: { ...keys.alice, endorsing: true },
    };
    const warnings = [];
    const send = (endpoint) =>
      requestOf(
        security,
        {},
        {
          endpoint,
          soapHeaders: { seal: new Uint8Array([1]) },
          features: [addressing()],
          onWarning: (it) => warnings.push(it.message),
        },
        { attachments: { extra: DataHandler.from("loose") } },
      );
    const request = await send("https://127.0.0.1:1/");
    const envelope = parseXml(/<soap:Envelope.*Envelope>/s.exec(request)[0]);
    const idOf = (name) =>
      `#${attributeOf(findElements(envelope, name)[0], "Id")}`;
    expect(
      findElements(findElements(envelope, "SignedInfo")[0], "Reference").map(
        (it) => attributeOf(it, "URI"),
      ),
    ).toEqual(["Timestamp", "To"].map(idOf));
    expect(warnings).toEqual([]);
    await send("http://127.0.0.1:1/");
    expect(warnings).toEqual([expect.stringContaining("not HTTPS")]);
    expect(() => wsSecurity({ ...security, timestamp: false })).toThrow(
      "needs the timestamp",
    );
    expect(() => serve({ sign: security.sign })).toThrow("is for clients");
  });

  test("an issuer is named so that Java and .NET both read it", async () => {
    const issued = keys.make(
      "named",
      `${keys.ec} -utf8 -multivalue-rdn`,
      "/C=EU/O=Größe\\+Co/emailAddress=a@b+CN=x/organizationIdentifier=V",
    );
    const request = await requestOf({
      sign: { ...issued, keyReference: "issuerSerial" },
    });
    expect(textOf(findElements(parseXml(request), "X509IssuerName")[0])).toBe(
      '2.5.4.97=#0c0156,CN=x+1.2.840.113549.1.9.1=a@b,O="Größe+Co",C=EU',
    );
  });

  test("of a certificate path, the last is the signer's", async () => {
    const [ca, own] = [keys.ca, keys.alice].map(
      (it) => new X509Certificate(it.certificate).raw,
    );
    const { post, calls, errors } = serve(verifying);
    const request = await requestOf(signing);
    for (const content of [
      Buffer.concat([own, ca]),
      ca.subarray(1),
      Buffer.concat([ca, own]),
    ]) {
      const head = Buffer.from([0x30, 0x82, 0, 0]);
      head.writeUInt16BE(content.length, 2);
      await post(
        request
          .replaceAll("#X509v3", "#X509PKIPathv1")
          .replace(
            own.toString("base64"),
            Buffer.concat([head, content]).toString("base64"),
          ),
      );
    }
    expect(errors.map((it) => it.message)).toEqual([
      expect.stringContaining("is not trusted"),
      expect.stringContaining("is not one X.509 certificate"),
    ]);
    expect(calls).toHaveLength(1);
  });

  test("MTOM data is signed and encrypted in place, and other attachments need leave", async () => {
    const file = () => [
      DataHandler.from(
        (async function* () {
          yield Buffer.from("streamed");
        })(),
      ),
    ];
    const features = [mtom()];
    const { client, errors } = serve(unsealing, { features });
    const reply = await client(sealing, { features }).echo({ file: file() });
    expect(await reply.file[0].text()).toBe("streamed");

    const attachments = { extra: DataHandler.from("loose") };
    await expect(client(sealing).echo({}, { attachments })).rejects.toThrow(
      'add "attachments" to allowUnsigned',
    );
    const allowUnsigned = ["attachments"];
    await expect(
      client({ ...sealing, allowUnsigned }).echo({}, { attachments }),
    ).rejects.toThrow("security requirements");
    expect(errors[0].message).toContain('"extra" is not signed');
    const echo = async (_, context) => ({
      text: await (await context.attachments.get("extra")).text(),
    });
    const lenient = serve(
      { ...unsealing, allowUnsigned },
      { methods: { echo } },
    );
    expect(
      await lenient
        .client({ ...sealing, allowUnsigned })
        .echo({}, { attachments }),
    ).toEqual({ text: "loose" });
  });

  test("a signature covers the MTOM parts that a sender has taken out", async () => {
    const include =
      '<xop:Include xmlns:xop="http://www.w3.org/2004/08/xop/include" href="cid:p"/>';
    const xml = (
      await requestOf(signing, { bytes: [Buffer.from("part")] })
    ).replace("cGFydA==", include);
    const { endpoint, calls, errors } = serve(verifying);
    for (const part of ["trap", "part"]) {
      const body = `--b\r\nContent-Type: application/xop+xml; type="text/xml"\r\n\r\n${xml}\r\n--b\r\nContent-ID: <p>\r\n\r\n${part}\r\n--b--`;
      const headers = {
        "Content-Type":
          'multipart/related; type="application/xop+xml"; boundary=b',
      };
      await (
        await endpoint.fetch(
          new Request("http://127.0.0.1/", { method: "POST", headers, body }),
        )
      ).text();
    }
    expect(errors).toMatchObject([
      { message: expect.stringContaining("was changed") },
    ]);
    expect(
      calls.map(({ box }) => Buffer.from(box.bytes[0]).toString()),
    ).toEqual(["part"]);
  });

  test("a client sees an unsigned fault as unverified, and refuses other unsigned or changed replies", async () => {
    const fault = await serve({ passwordOf })
      .client(sealing)
      .echo({})
      .catch((it) => it);
    expect(fault).toBeInstanceOf(UnverifiedFault);
    expect(fault).toBeInstanceOf(SoapFault);
    expect(fault).toMatchObject({
      faultCode: { localName: "InvalidSecurity" },
      status: 500,
    });
    await expect(
      serve({ timestamp: true }).client(signing).echo({}),
    ).rejects.toMatchObject({
      code: "SECURITY_FAILED",
      message: "The message is not signed.",
    });
    const { post } = serve(verifying);
    const changing = async (request) => ({
      text: (await post(request)).text.replace(">ten<", ">two<"),
    });
    await expect(
      clientOf(signing, changing).echo({ text: "ten" }),
    ).rejects.toThrow("was changed");
    let first;
    const replaying = clientOf(signing, (request) => (first ??= post(request)));
    await replaying.echo({});
    await expect(replaying.echo({})).rejects.toThrow("replay");
  });

  test("bad options fail at once, by name", () => {
    const { alice, server, ellie } = keys;
    for (const [options, message] of [
      [{ verify: undefined }, "needs one of"],
      [{ verify: {} }, "verify needs certificates or ca"],
      [{ verify: { ca: alice.certificate } }, "no CA's"],
      [
        { verify: { certificates: "server.pem" } },
        "verify.certificates must be",
      ],
      [
        { sign: { ...alice, key: server.key } },
        "not the key of sign.certificate",
      ],
      [{ sign: { ...alice, key: "alice.key" } }, "sign.key must be"],
      [{ sign: { ...ellie, algorithm: "rsa-sha256" } }, "cannot sign with"],
      [{ encrypt: { certificate: ellie.certificate } }, "RSA"],
      [
        { usernameToken: { username: "ann" } },
        "usernameToken.password is missing",
      ],
      [{ timestamp: true, ttl: 1 }, "Unknown option ttl"],
    ])
      expect(() => wsSecurity(options)).toThrow(message);
    expect(() => serve({ usernameToken })).toThrow("is for clients");
    expect(() => clientOf({ encrypt: {} })).toThrow(
      "encrypt.certificate is missing",
    );
  });
});
