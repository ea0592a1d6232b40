// Only what a signature covers reaches the application, and strangers' parts are not read.
import { jest } from "@jest/globals";
import fs from "node:fs";
import { join } from "node:path";
import { parseXml } from "../../../src/runtime/index.js";
import { wsSecurity } from "../../../src/runtime/security.js";
import { wsse } from "../../../src/runtime/features/security/names.js";
import { loadContract } from "../../../src/contract/load.js";
import { contractEndpoint } from "../../../src/toolbox/run.js";
import { describeTls } from "../../support/tls.js";
import { clientOf, makeKeys, requestOf, SEAL, serve, wsdl } from "./kit.js";

const TYPE = 'multipart/related; type="application/xop+xml"; boundary=b';
const include = (id = "p") =>
  `<xop:Include xmlns:xop="http://www.w3.org/2004/08/xop/include" href="cid:${id}"/>`;
const STRAY = `<x>${include()}</x>`;
const before = (xml, tag, added) => {
  expect(xml).toContain(tag);
  return xml.replace(tag, () => added + tag);
};
const element = (name) => new RegExp(`<${name}[ >].*?</${name}>`, "s");

const multipart = (xml, parts, end = "\r\n--b--") =>
  Buffer.concat(
    [
      `--b\r\nContent-Type: application/xop+xml; type="text/xml"\r\n\r\n${xml}`,
      ...parts.flatMap(([id, bytes]) => [
        `\r\n--b\r\nContent-ID: <${id}>\r\n\r\n`,
        bytes,
      ]),
      end,
    ].map((it) => Buffer.from(it)),
  );

/** Moves the base64 of each element with one of these names into a part. */
function optimise(xml, names) {
  const parts = [];
  const text = xml.replace(
    new RegExp(`(<(?:\\w+:)?(?:${names})(?: [^>]*)?>)([^<]+)`, "g"),
    (_, tag, base64) => {
      parts.push([`p${parts.length}`, Buffer.from(base64, "base64")]);
      return tag + include(parts.at(-1)[0]);
    },
  );
  return [text, parts];
}

async function post(endpoint, body, type = TYPE) {
  const init = {
    method: "POST",
    headers: { "Content-Type": type },
    body,
    duplex: "half",
  };
  const response = await endpoint.fetch(new Request("http://127.0.0.1/", init));
  await response.text();
  return response.status;
}

afterEach(() => jest.restoreAllMocks());

describeTls("under verify", () => {
  let keys, signing, verifying, signed;
  const box = { bytes: [Buffer.from("part")] };
  const soapHeaders = { seal: Buffer.from("seal") };
  beforeAll(async () => {
    keys = makeKeys();
    signing = { sign: { ...keys.alice, headers: [SEAL] } };
    verifying = { verify: { ca: keys.ca.certificate } };
    signed = await requestOf(signing, box, { soapHeaders });
  });

  describe.each([
    ["the Security header", "</wsse:Security>", STRAY],
    ["an Object", "</ds:Signature>", `<ds:Object>${STRAY}</ds:Object>`],
    ["the KeyInfo", "</ds:KeyInfo>", STRAY],
    ["a header of its own", "</soap:Header>", STRAY],
    ["no element", "</soap:Header>", ""],
  ])("a part that is included by %s", (_, tag, added) => {
    const reason = { message: expect.stringContaining('"p" is not signed') };
    const forged = () => multipart(before(signed, tag, added), [["p", "evil"]]);

    test("is refused by an endpoint", async () => {
      const { endpoint, calls, errors } = serve(verifying);
      expect(await post(endpoint, forged())).toBe(500);
      expect([calls, errors]).toMatchObject([[], [reason]]);
    });

    test("is refused by a client", async () => {
      const client = clientOf(verifying, () => ({
        text: forged(),
        type: TYPE,
      }));
      await expect(client.echo({})).rejects.toMatchObject(reason);
    });
  });

  test("a second part with a signed one's id is refused", async () => {
    const [xml, parts] = optimise(signed, "bytes");
    const { endpoint, errors } = serve(verifying);
    await post(endpoint, multipart(xml, [...parts, ["p0", "evil"]]));
    expect(errors[0].message).toContain('"p0" is not signed');
  });

  test.each([
    ["signed", undefined],
    ["signed, then encrypted", false],
    ["encrypted, then signed", true],
  ])(
    "every binary value of a message that is %s may be a part, and none is an attachment",
    async (_, beforeSigning) => {
      const encrypts = beforeSigning !== undefined;
      const { certificate } = keys.server;
      const request = await requestOf(
        {
          ...signing,
          ...(encrypts && { encrypt: { certificate, beforeSigning } }),
        },
        box,
        { soapHeaders },
      );
      const [xml, parts] = optimise(
        request,
        "bytes|seal|BinarySecurityToken|SignatureValue|CipherValue",
      );
      expect(parts).toHaveLength(encrypts ? 5 : 4);
      const { endpoint, calls, errors } = serve({
        ...verifying,
        ...(encrypts && { decrypt: keys.server }),
      });
      await post(endpoint, multipart(xml, parts));
      expect(errors).toEqual([]);
      const [{ box: read, context }] = calls;
      expect(Buffer.from(read.bytes[0]).toString()).toBe("part");
      expect(Buffer.from(context.soapHeaders.seal).toString()).toBe("seal");
      expect(context.attachments.known).toEqual([]);
    },
  );

  test.each([
    [
      "allowUnsigned lists",
      () => [{ sign: keys.alice }, { ...verifying, allowUnsigned: [SEAL] }],
    ],
    [
      "only a password guards",
      () => [
        { usernameToken: { username: "a", password: "b" } },
        { passwordOf: () => "b" },
      ],
    ],
  ])("a header that %s has its part", async (_, sides) => {
    const [ours, theirs] = sides();
    const { endpoint, calls } = serve(theirs);
    const request = await requestOf(ours, {}, { soapHeaders });
    await post(endpoint, multipart(...optimise(request, "seal")));
    expect(Buffer.from(calls[0].context.soapHeaders.seal).toString()).toBe(
      "seal",
    );
  });

  describe.each(["bytes", "seal"])(
    "the part of %s is not waited for",
    (name) => {
      const same = (xml) => xml;
      test.each([
        [
          "no Security header",
          (xml) => xml.replace(element("wsse:Security"), ""),
        ],
        ["is not signed", (xml) => xml.replace(element("ds:Signature"), "")],
        [
          "signature value is wrong",
          (xml) => before(xml, "</ds:SignedInfo>", " "),
        ],
        [
          "Timestamp was changed",
          (xml) => before(xml, "</wsu:Timestamp>", " "),
        ],
        [
          "is not trusted",
          same,
          () => ({ verify: { certificates: keys.server.certificate } }),
        ],
        [
          "does not accept",
          same,
          () => ({ verify: { ...verifying.verify, accept: () => false } }),
        ],
        [
          "expired",
          same,
          () => (
            jest.spyOn(Date, "now").mockReturnValue(Date.now() + 1e6),
            verifying
          ),
        ],
      ])(
        "if the reason is: %s",
        async (reason, change, security = () => verifying) => {
          const { endpoint, errors } = serve(security());
          let upload;
          const body = new ReadableStream({
            start: (it) => void (upload = it),
          });
          upload.enqueue(
            multipart(...optimise(change(signed), name), "and more to come"),
          );
          expect(await post(endpoint, body)).toBe(500);
          upload.close();
          expect(errors[0].message).toContain(reason);
        },
      );
    },
  );

  test("a certificate's part cannot be large", async () => {
    const [xml] = optimise(signed, "BinarySecurityToken");
    const { endpoint, errors } = serve(verifying);
    await post(endpoint, multipart(xml, [["p0", Buffer.alloc(2 ** 20 + 1)]]));
    expect(errors[0].message).toContain("before the sender is known");
  });

  test("no unsigned attribute, declaration or twin of a signed token is left", async () => {
    let seen;
    const look = {
      process({ message }) {
        seen = JSON.stringify([
          message.tags,
          message.headers.items.map((it) => it.toElement()),
        ]);
        throw new Error("Enough.");
      },
    };
    const usernameToken = { username: "ann", password: "b" };
    const request = (await requestOf({ ...signing, usernameToken })).replace(
      /<(soap:Envelope|soap:Header|wsse:Security)\b/g,
      '$& xmlns:e="urn:evil" evil=""',
    );
    const twin = "<wsse:UsernameToken>evil</wsse:UsernameToken>";
    await serve(
      { ...verifying, allowUnsigned: [wsse("UsernameToken")] },
      { tubes: [look] },
    ).post(before(request, "</wsse:Security>", twin));
    expect(seen).toContain("ann");
    expect(seen).not.toContain("evil");
  });

  test("a signature that decryption brings out before its key is not passed over", async () => {
    const encrypt = { certificate: keys.server.certificate };
    const { post, errors } = serve({ ...verifying, decrypt: keys.server });
    const handlers = [
      {
        handleMessage: (it) =>
          it.setPayload(
            '<Signature xmlns="http://www.w3.org/2000/09/xmldsig#"/>',
          ),
      },
    ];
    const other = await requestOf({ encrypt }, {}, { handlers });
    const added = ["xenc:EncryptedData", "xenc:EncryptedKey"].map(
      (it) => element(it).exec(other)[0],
    );
    await post(before(signed, "</wsse:Security>", added.join("")));
    expect(errors[0].message).toContain("more than one signature");
  });

  test("a signed token cannot be hidden in a wrapper", async () => {
    const usernameToken = { username: "ann", password: "b" };
    const request = await requestOf({ ...signing, usernameToken });
    const { post, errors } = serve(verifying);
    await post(request.replace(element("wsse:UsernameToken"), "<x>$&</x>"));
    expect(errors[0].message).toContain("is not where it belongs");
  });

  test("a signed Timestamp that is not required counts, wherever it is moved", async () => {
    const { post, errors } = serve({ ...verifying, timestamp: false });
    const hidden = signed.replace(element("wsu:Timestamp"), "<x>$&</x>");
    expect((await post(hidden)).status).toBe(200);
    await post(hidden);
    expect(errors[0].message).toContain("is a replay");
  });

  test("an unsigned Action for another role does not choose the operation", async () => {
    const path = join(keys.folder, "twins.wsdl");
    fs.writeFileSync(
      path,
      fs
        .readFileSync(wsdl, "utf8")
        .replace('<input message="v:dropped"/>', '<input message="v:box"/>'),
    );
    const { contract } = await loadContract(path);
    const called = [];
    const endpoint = contractEndpoint(
      contract,
      "Port11",
      {
        echo: (it) => (called.push("echo"), it),
        drop: () => void called.push("drop"),
      },
      { features: [wsSecurity(verifying)], awaitOneWay: true, onWarning() {} },
    );
    const action = parseXml(
      '<Action xmlns="http://www.w3.org/2005/08/addressing">urn:vault:echo</Action>',
    );
    const request = await requestOf(
      signing,
      {},
      { soapHeaders: { $any: [action] } },
    );
    const forged =
      '<Action xmlns="http://schemas.xmlsoap.org/ws/2004/08/addressing" soap:actor="urn:other">urn:vault:drop</Action>';
    await post(
      endpoint,
      request.replace(/<soap:Header[^>]*>/, `$&${forged}`),
      "text/xml",
    );
    expect(called).toEqual(["echo"]);
  });
});
