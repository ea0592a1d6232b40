import { constants, deflateRawSync, gunzipSync, gzipSync } from "node:zlib";
import { binaryXml } from "../../../src/runtime/binary-xml.js";
import { loadContract } from "../../../src/contract/load.js";
import { fastInfoset } from "../../../src/runtime/fast-infoset.js";
import {
  closeClient,
  DataHandler,
  logging,
  mtom,
  parseXml,
  SoapFault,
} from "../../../src/runtime/index.js";
import { contractClient } from "../../../src/toolbox/run.js";
import { definitionsOf, element, sequence } from "../../support/contract.js";
import {
  bare,
  client,
  digest,
  noise,
  vault,
  webClient,
} from "../attachments/vault.js";
import { AWKWARD, AWKWARD_XML, makeKeys, serve } from "../security/kit.js";
import { bytesOf, events, open } from "./documents.js";

const TYPE = "application/soap+msbin1";
const features = [binaryXml()];
const typeOf = (headers) => headers.get("content-type").split(";")[0];
const post = (url, type, body) =>
  fetch(url, { method: "POST", headers: { "content-type": type }, body });
/** A SOAP 1.1 envelope whose body is the element `box` with this content. */
const boxOf = (content) =>
  bytesOf(
    `56 02 09 's' 'http://schemas.xmlsoap.org/soap/envelope/' 56 0e 73 'box' 09 'v' 'urn:vault' ${content} 01 01 01`,
  );
const answering = (body, headers = {}) =>
  bare((request, response) => {
    request.resume();
    response.writeHead(200, { "content-type": TYPE, ...headers }).end(body);
  });

describe.each(["Port11", "Port12"])("%s", (port) => {
  test.each([
    [{}, TYPE],
    [{ compression: "gzip" }, `${TYPE}+gzip`],
    [{ compression: "deflate" }, `${TYPE}+deflate`],
    ["no feature", port === "Port11" ? "text/xml" : "application/soap+xml"],
  ])("an endpoint answers a client with %j in kind", async (options, type) => {
    const echo = (box, context) => {
      if (box.text === "refuse")
        throw Object.assign(new SoapFault("No.", { detail: box }), {
          name: "RefusedFault",
        });
      if (box.text === "misfit") return { text: 5 };
      return { ...box, text: typeOf(context.transportHeaders) };
    };
    const { url } = await vault({ echo }, { features }, port);
    const replies = [];
    const watching = {
      name: "watching",
      httpFilter: () => async (request, next) => {
        const response = await next(request);
        if (response.status !== 202) replies.push(typeOf(response.headers));
        return response;
      },
    };
    const caller = client(
      url,
      {
        features: [
          options === "no feature" ? { name: "binaryXml" } : binaryXml(options),
          watching,
        ],
      },
      port,
    );
    const { value, http } = await caller.echo.withResponse({
      bytes: [noise(70_000)],
    });
    expect([value.text, typeOf(http.headers)]).toEqual([type, type]);
    expect(await digest(value.bytes[0])).toBe(await digest(noise(70_000)));
    const refused = await caller.echo({ text: "refuse" }).catch((it) => it);
    expect(refused).toMatchObject({
      reason: "No.",
      detail: { text: "refuse" },
    });
    await expect(caller.echo({ text: "misfit" })).rejects.toThrow(
      "Internal server error",
    );
    expect(replies).toEqual([type, type, type]);
    expect(await caller.drop({})).toBeUndefined();
  });
});

test("the web client speaks it", async () => {
  const { url } = await vault({}, { features });
  const { echo } = webClient(url, {
    features: [binaryXml({ compression: "gzip" })],
  });
  expect(await echo({ text: "é" })).toMatchObject({ text: "é" });
});

test.each([undefined, 200_000])(
  "a DataHandler of size %s streams, with no MTOM part",
  async (size) => {
    const bytes = noise(200_000);
    async function* pieces() {
      for (let at = 0; at < bytes.length; at += 7001)
        yield bytes.subarray(at, at + 7001);
    }
    const both = [binaryXml(), mtom()];
    const { url } = await vault({}, { features: both });
    const file = [DataHandler.from(pieces, { size })];
    const { value, http } = await client(url, {
      features: both,
    }).echo.withResponse({ file });
    expect(typeOf(http.headers)).toBe(TYPE);
    expect(await digest(value.file[0])).toBe(await digest(bytes));
  },
);

test("an endpoint or a client without the feature names the type", async () => {
  const { url } = await vault();
  await expect(client(url, { features }).echo({})).rejects.toThrow(
    `not "${TYPE}"`,
  );
  const binary = await answering(boxOf(""));
  await expect(client(binary.url).echo({})).rejects.toThrow(
    `No codec reads the content type "${TYPE}". Add binaryXml()`,
  );
});

test.each([
  [TYPE, "Add binaryXml() from"],
  [`${TYPE}+gzip`, 'Add binaryXml({ compression: "gzip" }) from'],
  ["text/xml", /'text\/xml'\.\)\.$/],
])("WCF's 415 for want of %s gets its advice", async (type, advice) => {
  const statusText = `Cannot process the message because the content type '${TYPE}+deflate' was not the expected type '${type}'.`;
  const fetch = async () => new Response("", { status: 415, statusText });
  await expect(client("http://127.0.0.1/", { fetch }).echo({})).rejects.toThrow(
    advice,
  );
});

test("a reply may be compressed by Content-Encoding, as WCF's is", async () => {
  const { url } = await answering(gzipSync(boxOf("40 'text' 99 'hi'")), {
    "content-encoding": "gzip",
  });
  expect(await client(url, { features }).echo({})).toMatchObject({
    text: "hi",
  });
});

test.each([
  [TYPE, boxOf("40 'text' be"), "found the record type 0xbe"],
  [TYPE, boxOf("40 'text' 99 01 1b"), "U+001B"],
  [`${TYPE}+gzip`, boxOf(""), "labelled as gzip, but cannot be decompressed"],
  [
    `${TYPE}+gzip`,
    gzipSync(boxOf("")).subarray(0, 30),
    "cannot be decompressed",
  ],
  [`${TYPE}+gzip`, gzipSync(new Uint8Array(2_000_000)), "maxXmlBytes"],
])(
  "an endpoint answers bad request %# with a fault in its encoding",
  async (type, body, reason) => {
    const { url } = await vault(
      {},
      { features, limits: { maxXmlBytes: 100_000 } },
    );
    const response = await post(url, type, body);
    expect(typeOf(response.headers)).toBe(type);
    const bytes = new Uint8Array(await response.arrayBuffer());
    const fault = events(open(type === TYPE ? bytes : gunzipSync(bytes)));
    expect(fault).toMatch(/<faultcode>\w+:Client</);
    expect(fault).toContain(reason);
  },
);

test.each([
  ["gzip", gzipSync],
  ["deflate", deflateRawSync],
])("%s that is only flushed is read, if it is all there", async (as, zip) => {
  const { url } = await vault({}, { features });
  const box = boxOf("40 'text' 99 'hi'");
  const statusOf = async (bytes) => {
    const body = zip(bytes, { finishFlush: constants.Z_SYNC_FLUSH });
    return (await post(url, `${TYPE}+${as}`, body)).status;
  };
  expect(await statusOf(box)).toBe(200);
  expect(await statusOf(box.subarray(0, -1))).toBe(500);
});

test("an endpoint keeps decompression in proportion", async () => {
  const { url } = await vault({}, { features });
  const { echo } = client(url, {
    features: [binaryXml({ compression: "gzip" })],
  });
  await expect(echo({ text: "x".repeat(3_000_000) })).rejects.toThrow(
    "limits.maxExpansion",
  );
});

test("a client reads a control character with one warning, unless it validates", async () => {
  const { url } = await answering(boxOf("40 'text' 98 01 1b 80 99 01 1b"));
  const warnings = [];
  const onWarning = ({ code }) => warnings.push(code);
  expect((await client(url, { features, onWarning }).echo({})).text).toBe(
    "\x1b0\x1b",
  );
  expect(warnings).toEqual(["FORBIDDEN_CHARACTER"]);
  await expect(
    client(url, { features, validate: true }).echo({}),
  ).rejects.toThrow("U+001B");
});

test("an error holds the reply as text", async () => {
  const { url } = await answering(boxOf("40 'bytes' 99 '?'"));
  await expect(client(url, { features }).echo({})).rejects.toMatchObject({
    code: "INVALID_MESSAGE",
    reply: expect.stringContaining("<bytes>?</bytes>"),
  });
});

test("a float record is exact as a double, and short as a float", async () => {
  const { contract } = await loadContract({
    text: definitionsOf(
      `<xs:schema targetNamespace="urn:vault"><xs:element name="box"><xs:complexType>
        ${sequence([element("d", "xs:double"), element("f", "xs:float")])}
      </xs:complexType></xs:element></xs:schema>`,
      `<message name="m"><part name="p" element="v:box" xmlns:v="urn:vault"/></message>
      <portType name="P"><operation name="echo"><input message="t:m"/><output message="t:m"/></operation></portType>
      <binding name="B" type="t:P"><soap:binding transport="http://schemas.xmlsoap.org/soap/http"/>
        <operation name="echo"><input><soap:body/></input><output><soap:body/></output></operation></binding>`,
    ),
  });
  const { url } = await answering(
    boxOf("40 'd' 91 cdcccc3d 40 'f' 91 cdcccc3d"),
  );
  const caller = contractClient(contract, undefined, {
    endpoint: url,
    features,
  });
  expect(await caller.echo({ d: 0, f: 0 })).toEqual({
    d: Math.fround(0.1),
    f: 0.1,
  });
  await closeClient(caller);
});

test("both sides log it as XML with secrets masked, also beside Fast Infoset", async () => {
  const lines = [];
  const logged = () => [
    binaryXml(),
    fastInfoset(),
    logging({ log: (it) => lines.push(it) }),
  ];
  const { url } = await vault({}, { features: logged() });
  const $any = [parseXml('<password xmlns="urn:x">hunter2</password>')];
  await client(url, { features: logged(), httpHeaders: { accept: TYPE } }).echo(
    { text: "seen", $any },
  );
  expect(lines).toHaveLength(4);
  for (const line of lines) {
    expect(line).toContain("<text>seen</text>");
    expect(line).not.toContain("hunter2");
  }
});

test("the log has only the size of a compressed body", async () => {
  const lines = [];
  const { url } = await vault({}, { features });
  const own = [
    binaryXml({ compression: "gzip" }),
    logging({ log: (it) => lines.push(it) }),
  ];
  await client(url, { features: own }).echo({ text: "seen" });
  const onlySize = expect.stringMatching(
    /\n\n\[The rest of \d+ bytes is not shown[^\n]*$/,
  );
  expect(lines).toEqual([onlySize, onlySize]);
});

describe("wsSecurity", () => {
  const { alice, server } = makeKeys();
  test.each([false, true])(
    "a signature holds, with encryption: %s",
    async (secret) => {
      const between = (own, { certificate }) => ({
        sign: own,
        verify: { certificates: certificate },
        ...(secret && { encrypt: { certificate }, decrypt: own }),
      });
      const { client, errors } = serve(between(server, alice), { features });
      const box = { text: AWKWARD, bytes: [Uint8Array.of(1, 2)] };
      const { value, http } = await client(between(alice, server), {
        features,
      }).echo.withResponse({
        ...box,
        $any: [parseXml(AWKWARD_XML)],
      });
      expect(value).toMatchObject(box);
      expect(typeOf(http.headers)).toBe(TYPE);
      expect(errors).toEqual([]);
    },
  );
});

test("a wrong option is refused", () => {
  expect(() => binaryXml({ compression: "br" })).toThrow(/compression.*gzip/);
});
