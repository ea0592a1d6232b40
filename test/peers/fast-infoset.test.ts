import fs from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { withMarshaller } from "../../src/runtime/pipeline/attachments/marshaller.js";
import { Unmarshaller } from "../../src/runtime/pipeline/attachments/unmarshaller.js";
import { collectBytes } from "../../src/runtime/core/bytes.js";
import { fastInfoset } from "../../src/runtime/fast-infoset.js";
import { ReadVocabulary } from "../../src/runtime/features/fast-infoset/read-vocabulary.js";
import { WriteVocabulary } from "../../src/runtime/features/fast-infoset/write-vocabulary.js";
import { FastInfosetWriter } from "../../src/runtime/features/fast-infoset/writer.js";
import { DataHandler, mtom, SoapFault } from "../../src/runtime/index.js";
import { clientLimits as limits } from "../../src/runtime/core/limits.js";
import { attachmentSet } from "../../src/runtime/pipeline/message/attachments.js";
import { xmlName } from "../../src/runtime/xml/names.js";
import { XmlTextReader } from "../../src/runtime/xml/text-reader.js";
import { XmlTextWriter } from "../../src/runtime/xml/text-writer.js";
import { loadContract } from "../../src/contract/load.js";
import { contractSchema } from "../../src/toolbox/run.js";
import { SampleBuilder } from "../../src/toolbox/sample.js";
import { operationsOf } from "../conformance/messages.js";
import { client, digest, noise, vault } from "../runtime/attachments/vault.js";
import {
  encode,
  events,
  eventsOfXml,
  open,
  VARIED,
} from "../runtime/fast-infoset/documents.js";
import { corpus, describeCorpus } from "../support/corpus.js";
import { describeJava, startJava } from "../support/java.js";
import { root, temporaryFolder } from "../support/workspace.js";

const TYPES = {
  Port11: "application/fastinfoset",
  Port12: "application/soap+fastinfoset",
};
const XML = { Port11: "text/xml", Port12: "application/soap+xml" };
const CASES = Object.keys(TYPES).flatMap((port) => [
  [port, "pessimistic"],
  [port, "optimistic"],
]);
const large = noise(200_000);
const bare = (type) => type.split(";")[0];

// The RI would fetch the xmime schema, so its copy has none of those types.
const wsdl = join(
  temporaryFolder(
    {
      "vault.wsdl": fs
        .readFileSync(join(root, "fixtures/vault/vault.wsdl"), "utf8")
        .replace(/<xs:import [^>]*>|<xs:element name="image"[^>]*>/g, ""),
    },
    "vault",
  ),
  "vault.wsdl",
);

/** Each sample of a contract, written both ways by the data binding. */
async function samplesOf({ wsdl, catalogs }) {
  const loaded = await loadContract(wsdl, { catalogs, offline: true });
  const schema = contractSchema(loaded.contract);
  const builder = new SampleBuilder(
    loaded.contract.schema,
    loaded.model.schemas,
  );
  const messages = new Map(
    operationsOf(loaded).flatMap((it) =>
      it.messages.map(({ kind, descriptor, encoded }) => [
        JSON.stringify([descriptor, encoded]),
        { kind, descriptor, encoded },
      ]),
    ),
  );
  return [...messages.values()].map(({ kind, descriptor, encoded }) => {
    const binding = schema[kind](descriptor, encoded);
    const value = builder[kind](descriptor, { full: true });
    const attachments = attachmentSet();
    const options = withMarshaller({ validate: false, limits }, attachments);
    const write = (writer) => {
      writer.startElement(xmlName("", "Body"));
      writer.hoistNamespaces();
      binding.write(writer, value, options);
      writer.endElement();
      return writer;
    };
    const read = (reader) => {
      reader.next();
      reader.nextTag();
      const unmarshaller = new Unmarshaller(attachments, limits);
      return binding.read(reader, {
        side: "server",
        validate: false,
        limits,
        onWarning() {},
        unmarshaller,
      });
    };
    const xml = write(new XmlTextWriter()).toString();
    return { xml, bytes: write(new FastInfosetWriter()).toBytes().body, read };
  });
}

describeJava("Fast Infoset with Java", () => {
  let peer;
  beforeAll(
    async () =>
      (peer = await startJava(
        { sources: "infoset", classPath: ["/usr/share/java/FastInfoset.jar"] },
        "infoset.Peer",
      )),
    120_000,
  );
  afterAll(() => peer?.stop());

  async function java(job, inputs) {
    const count = (n) => Buffer.from(n.toString(16).padStart(8, "0"), "hex");
    const pieces = inputs
      .map((it) => Buffer.from(it))
      .flatMap((it) => [count(it.length), it]);
    const response = await fetch(`${peer.url}/job?${job}`, {
      method: "POST",
      body: Buffer.concat([count(inputs.length), ...pieces]),
    });
    let rest = Buffer.from(await response.arrayBuffer());
    if (!response.ok) throw new Error(String(rest));
    return inputs.map(() => {
      const output = rest.subarray(4, 4 + rest.readUInt32BE());
      rest = rest.subarray(4 + output.length);
      return output;
    });
  }

  test.each(CASES)("the RI's server, %s, %s", async (port, negotiation) => {
    const sent = [];
    const spy = {
      name: "spy",
      httpFilter: () => (request, next) => (
        sent.push(bare(request.headers.get("content-type"))),
        next(request)
      ),
    };
    // A policy may have added mtom(), and the RI follows no xop:Include in Fast Infoset.
    const features = [fastInfoset({ negotiation }), mtom(), spy];
    const { echo } = client(
      `${peer.url}/${port}`,
      { features: port === "Port11" ? features : [features[0], spy] },
      port,
    );
    for (let round = 0; round < 2; round++) {
      const { value, http } = await echo.withResponse({
        text: "größe 😀",
        file: [
          DataHandler.from(new Blob([large]).stream()),
          DataHandler.from(new Blob([large])),
        ],
        bytes: [noise(5), new Uint8Array()],
      });
      expect(bare(http.headers.get("content-type"))).toBe(TYPES[port]);
      expect(value).toMatchObject({
        text: "größe 😀",
        bytes: [noise(5), new Uint8Array()],
      });
      expect(await Promise.all(value.file.map(digest))).toEqual([
        await digest(large),
        await digest(large),
      ]);
    }
    await expect(echo({ text: "fail" })).rejects.toMatchObject({
      code: "SOAP_FAULT",
      reason: "no größe",
    });
    const first = port === "Port11" ? "multipart/related" : XML[port];
    expect(sent).toEqual([
      negotiation === "optimistic" ? TYPES[port] : first,
      TYPES[port],
      TYPES[port],
    ]);
  });

  test.each(CASES)("the RI's client, %s, %s", async (port, negotiation) => {
    const sent = [];
    async function echo(box, context) {
      sent.push(bare(context.transportHeaders.get("content-type")));
      if (box.text === "fail") throw new SoapFault("no größe");
      return { ...box, file: [DataHandler.from(box.file[0].stream())] };
    }
    const { url, errors } = await vault(
      { echo },
      { features: [fastInfoset()] },
      port,
    );
    const [seen] = await java("call", [
      [pathToFileURL(wsdl), port, url, negotiation].join("\n"),
    ]);
    expect(String(seen).split("\n").map(bare)).toEqual([
      `true ${TYPES[port]}`,
      `true ${TYPES[port]}`,
      "no größe",
    ]);
    expect(sent).toEqual([
      (negotiation === "optimistic" ? TYPES : XML)[port],
      TYPES[port],
      TYPES[port],
    ]);
    expect(errors).toEqual([]);
  });

  /** Compares without a diff, which would take minutes on the large ones. */
  async function exchange(texts, flags = "") {
    const stateful = flags === "stateful";
    const [ours, theirs] = stateful
      ? [new WriteVocabulary(), new ReadVocabulary()]
      : [];
    const expected = texts.map(eventsOfXml);
    const read = await java(
      `read,${flags}`,
      texts.map((it) => encode(it, ours)),
    );
    const written = await java(`write,${flags}`, texts);
    const differing = (found) =>
      expected.flatMap((it, at) => (it === found[at] ? [] : [at]));
    expect(differing(read.map(String))).toEqual([]);
    expect(
      differing(written.map((it) => events(open(it, {}, theirs)))),
    ).toEqual([]);
    return written;
  }

  const lengths = [
    1, 2, 3, 8, 9, 32, 33, 64, 65, 258, 259, 264, 265, 320, 321, 70_000,
  ].map((length) => {
    const name = "n".repeat(Math.min(length, 900));
    const [text, wide] = ["t".repeat(length), "é".repeat(length)];
    return `<${name} xmlns="${name}" a="${text}" b="${wide}">${text}<b/>${wide}</${name}>`;
  });
  const asides =
    "<!--a--><?p d?><r>x<!--a-->y<?p d?><![CDATA[<z>]]></r><!--b-->";

  test.each(["", "utf16", "stateful"])("strings of each length %s", (flags) =>
    exchange([VARIED, asides, ...lengths, VARIED], flags),
  );

  test("indexes of each width", async () => {
    // Each entry is made, and then those on both sides of each change of width are used.
    const document = (edges, item) => {
      const used = edges.flatMap((it) => [it - 2, it - 1, it, it + 1]);
      const all = Array.from({ length: edges.at(-1) + 2 }, (_, n) => n);
      return `<r>${[...all, ...used].map((n) => item(n.toString(36))).join("")}</r>`;
    };
    const texts = [
      document([32, 2080, 526_368], (id) => `<e${id}/>`),
      document([16, 1040, 263_184], (id) => `<c>${id}</c>`),
      document(
        [64, 8256],
        (id) => `<e a${id}="${id}"/><p${id}:a${id} xmlns:p${id}="u${id}"/>`,
      ),
    ];
    const written = await exchange(texts);
    // Both end with an index of the last width, not with a literal.
    for (const [bytes, lead] of [
      [written[0], "30"],
      [encode(texts[0]), "30"],
      [written[1], "b8"],
      [encode(texts[1]), "b8"],
    ])
      expect(Buffer.from(bytes.subarray(-8)).toString("hex")).toContain(
        `${lead}0000`,
      );
  }, 120_000);

  test("the built-in algorithms and alphabets", async () => {
    const [bytes] = await java("typed", [""]);
    expect(events(open(bytes)).split("|")).toEqual([
      '<a n="7 -8">00AB10FF',
      "AKsQ/w==",
      "-32768 1",
      "-2147483648 2",
      "-9223372036854775808 9223372036854775807",
      "true",
      "true false false true true false",
      "0.1 -0 NaN 3.4028235E38",
      "0.1 -INF 5E-324",
      "01234567-89ab-cdef-ffff-fffffffffffe",
      "<é>",
      "-1.5E+3",
      "2001-02-03T04:05:06Z",
      "</>",
    ]);
  });

  test("a stream in many chunks is one base64 text", async () => {
    const writer = new FastInfosetWriter();
    writer.startElement(xmlName("", "a"));
    writer.binary(
      DataHandler.from(async function* () {
        for (let at = 0; at < large.length; at += 25_000)
          yield large.subarray(at, at + 25_000);
      }),
    );
    writer.endElement();
    const [text] = await java("read", [
      await collectBytes(writer.toBytes().body),
    ]);
    expect(String(text).replace(/\s/g, "")).toBe(
      `<a>${Buffer.from(large).toString("base64")}</>`,
    );
  });

  describeCorpus("the corpus samples", () => {
    // All of them take a minute, so they run only on request.
    const chosen = corpus.filter(
      (_, at) =>
        process.env.WSIMPORT_WHOLE_CORPUS ||
        (at % 3 === 0 && fs.statSync(corpus[at].wsdl).size < 100_000),
    );
    test.each(chosen)(
      "$name",
      async (entry) => {
        const samples = await samplesOf(entry);
        expect(samples.length).toBeGreaterThan(0);
        const read = await java(
          "read",
          samples.map((it) => it.bytes),
        );
        const written = await java(
          "write",
          samples.map((it) => it.xml),
        );
        samples.forEach(({ xml, bytes, read: valueOf }, at) => {
          const expected = eventsOfXml(xml);
          expect(String(read[at])).toBe(expected);
          expect(events(open(written[at]))).toBe(expected);
          const value = valueOf(new XmlTextReader(xml));
          expect(valueOf(open(bytes))).toEqual(value);
          expect(valueOf(open(written[at]))).toEqual(value);
        });
      },
      300_000,
    );
  });
});
