import { writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { loadContract } from "../../src/contract/load.js";
import { DICTIONARY } from "../../src/runtime/features/binary-xml/dictionary.js";
import { clientFault, DataHandler } from "../../src/runtime/index.js";
import { publish } from "../../src/runtime/node.js";
import { wsSecurity } from "../../src/runtime/security.js";
import { contractEndpoint } from "../../src/toolbox/run.js";
import {
  bytesOf,
  DOCUMENTS,
  elements,
  events,
  open,
  TEXTS,
  written,
} from "../runtime/binary-xml/documents.js";
import { describeDotnet, dotnetCalls } from "../support/dotnet.js";
import { describeMono, ordersHost, startMono } from "../support/mono.js";
import { makeCertificate } from "../support/tls.js";

const WSDL = "fixtures/wcf/orders-binary.wsdl";

const hexOf = (Type, value) =>
  Buffer.from(Type.of(value).buffer).toString("hex");
const int64 = (value) => hexOf(BigInt64Array, value);
/** Short decimals at each size, where the choice of notation and of the last digit is made. */
const rounded = fc
  .tuple(
    fc.integer({ min: -9999, max: 9999 }),
    fc.integer({ min: -12, max: 22 }),
  )
  .map(([digits, exponent]) => Number(`${digits}e${exponent}`));
const dyadic = fc
  .tuple(
    fc.oneof(fc.constant(1), fc.nat(2 ** 24)),
    fc.integer({ min: -149, max: 100 }),
  )
  .map(([digits, exponent]) => digits * 2 ** exponent);
const eighths = fc.integer({ min: 2 ** 20, max: 2 ** 24 }).map((it) => it / 8);
const numbers = fc.oneof(rounded, dyadic, eighths, fc.double());
const ticks = (min, max) =>
  fc
    .tuple(
      fc.bigInt(min, max),
      fc.constantFrom(
        1n,
        10n ** 4n,
        10n ** 7n,
        36n * 10n ** 9n,
        864n * 10n ** 9n,
      ),
    )
    .map(([value, unit]) => value - (value % unit));
/** Text records with random values, by their type. */
const VALUES = {
  floats: numbers.map((it) => `91 ${hexOf(Float32Array, it)}`),
  doubles: numbers.map((it) => `93 ${hexOf(Float64Array, it)}`),
  decimals: fc
    .tuple(
      fc.nat(28),
      fc.constantFrom("00", "80"),
      fc.oneof(fc.constant(0), fc.integer()),
      fc.bigInt(-9999n, 9999n),
    )
    .map(
      ([scale, sign, high, low]) =>
        `95 0000 ${hexOf(Uint8Array, scale)} ${sign} ${hexOf(Int32Array, high)} ${int64(low)}`,
    ),
  dates: fc
    .tuple(ticks(0n, 3155378975999999999n), fc.bigInt(0n, 1n))
    .map(([value, kind]) => `97 ${int64(value | (kind << 62n))}`),
  // These are from 2012 to 2025, for which the two sides' tables of time zones agree.
  "local dates": fc
    .tuple(ticks(6347n * 10n ** 14n, 6387n * 10n ** 14n), fc.bigInt(2n, 3n))
    .map(([value, kind]) => `97 ${int64(value | (kind << 62n))}`),
  spans: fc
    .oneof(
      ticks(-(2n ** 63n), 2n ** 63n - 1n),
      ticks(-(10n ** 12n), 10n ** 12n),
    )
    .map((it) => `af ${int64(it)}`),
};

describeDotnet("binary XML against Microsoft's .NET", () => {
  const notes = [];
  const orders = {
    Echo: ({ order }) => ({ EchoResult: order }),
    Refuse({ code }) {
      const fault = clientFault("Refused.", { detail: { Code: code } });
      throw Object.assign(fault, { name: "RefusalFault" });
    },
    Caller: (_, { principal, transportHeaders }) => ({
      CallerResult:
        principal?.name ?? transportHeaders.get("content-type").split(";")[0],
    }),
    Notify: ({ note }) => void notes.push(note),
  };
  const servers = [];
  const documents = new Map();
  let ours, calls;

  beforeAll(async () => {
    for (const [hex] of DOCUMENTS) documents.set(hex, bytesOf(hex));
    for (const [hex] of TEXTS)
      documents.set(hex, bytesOf(`40 'a' 04 'b' ${hex} ${hex} 01`));
    for (const [name, records] of Object.entries(VALUES)) {
      const items = fc.sample(records, { seed: 1, numRuns: 4000 });
      documents.set(
        name,
        bytesOf(`40 'a' ${items.map((it) => `40 'v' ${it}`).join("")} 01`),
      );
    }
    const bytes = new Uint8Array(200_000).map((_, index) => index % 251);
    async function* pieces() {
      for (let at = 0; at < bytes.length; at += 10_000)
        yield bytes.subarray(at, at + 10_000);
    }
    const large = [
      bytes,
      bytes.subarray(0, 300),
      DataHandler.from(pieces),
      "語".repeat(30_000),
    ];
    const name = { namespace: "", localName: "a" };
    const holding = (child) => ({ name, attributes: [], children: [child] });
    ours = await Promise.all(
      [
        ...fc.sample(elements, { seed: 1, numRuns: 200 }),
        ...large.map(holding),
      ].map(written),
    );
    ours.forEach((it, index) => documents.set(`ours ${index}`, it.bytes));

    const { cert, key, folder } = makeCertificate();
    const file = join(folder, "documents");
    const lines = [...documents].map(
      ([name, it]) => `${name}\t${Buffer.from(it).toString("base64")}`,
    );
    writeFileSync(file, lines.join("\n"));

    const { contract } = await loadContract(WSDL);
    async function serve(origin, port, features = [], options = {}) {
      const endpoint = contractEndpoint(contract, port, orders, {
        features,
        senderFaultStatus: 500,
        awaitOneWay: true,
        onError() {},
      });
      servers.push(await publish(`${origin}/${port}`, endpoint, options));
      return new URL(servers.at(-1).url).origin;
    }
    const plain = await serve(
      await serve("http://127.0.0.1:0", "Binary"),
      "Unaddressed",
    );
    const passwordOf = (user) => (user === "ann" ? "sesame" : undefined);
    const secured = await serve(
      "https://127.0.0.1:0",
      "Binary",
      [wsSecurity({ passwordOf })],
      { tls: { cert, key } },
    );
    writeFileSync(join(folder, "trusted"), cert);
    calls = await dotnetCalls("BinaryXml", [file, plain, secured], {
      SSL_CERT_FILE: join(folder, "trusted"),
    });
  }, 120_000);
  afterAll(() => Promise.all(servers.map((it) => it.close())));

  test("the dictionary is WCF's", () => {
    expect(DICTIONARY).toEqual(calls.dictionary.value);
  });

  test("both readers read each type of record alike", () => {
    for (const [hex] of [...DOCUMENTS, ...TEXTS])
      expect([hex, { value: events(open(documents.get(hex))) }]).toEqual([
        hex,
        calls[`read ${hex}`],
      ]);
  });

  test.each(Object.keys(VALUES))(
    "both readers spell random %s alike",
    (name) => {
      const theirs = calls[`read ${name}`].value.split("</><v>");
      const mine = events(open(documents.get(name))).split("</><v>");
      expect(theirs).toHaveLength(4000);
      const pairs = theirs.map((it, index) => [it, mine[index]]);
      // .NET spells a few powers of two, such as 2 ** -25, with a digit too few to read them back.
      const misspelled = (a, b) =>
        name === "doubles" &&
        Number(a) !== Number(b) &&
        2 ** Math.round(Math.log2(Number(b))) === Number(b);
      expect(
        pairs.filter(([a, b]) => a !== b && !misspelled(a, b)).slice(0, 20),
      ).toEqual([]);
    },
  );

  test("its reader reads what we write", () => {
    ours.forEach(({ expected }, index) =>
      expect(calls[`read ours ${index}`]).toEqual({ value: expected }),
    );
  });

  const writtenByDotnet = (name) =>
    open(Buffer.from(calls[`written ${name}`].value.bytes, "base64"));

  test.each(["values", "arrays", "text", "bytes"])(
    "we read the %s that it writes",
    (name) => {
      expect(events(writtenByDotnet(name))).toBe(
        calls[`written ${name}`].value.events,
      );
    },
  );

  test("bytes that it writes in pieces are read as bytes", () => {
    const reader = writtenByDotnet("bytes");
    reader.next();
    const expected = new Uint8Array(70_000).map((_, index) => index);
    expect(Buffer.compare(reader.readBytes(), expected)).toBe(0);
  });

  test("a double that it narrows to a float keeps its digits", () => {
    expect(calls["written narrowed"].value.events).toContain(">1048576.2<");
    const reader = writtenByDotnet("narrowed");
    reader.next();
    expect(reader.readDoubleText()).toBe("1048576.25");
  });

  const TYPE = "application/soap+msbin1";
  test.each([
    ["plain", TYPE],
    ["gzip", `${TYPE}+gzip`],
    ["deflate", `${TYPE}+deflate`],
    ["streamed", TYPE],
    ["streamed gzip", `${TYPE}+gzip`],
    ["streamed deflate", `${TYPE}+deflate`],
    ["unaddressed", TYPE],
    ["netHttp", TYPE],
    ["password", "ann"],
  ])("its client calls our server: %s", (name, caller) => {
    expect(calls[`${name} Echo`]).toEqual({ value: true });
    expect(calls[`${name} Caller`]).toEqual({ value: caller });
    expect(calls[`${name} Refuse`]).toMatchObject({
      message: "Refused.",
      code: "Sender",
      detail: { Code: 7 },
    });
    expect(calls[`${name} Notify`]).toEqual({ value: null });
    expect(notes).toContain(name);
  });

  test("its client is told of a wrong password", () => {
    expect(calls["wrong password"]).toMatchObject({
      subcode: "InvalidSecurity",
    });
  });
});

describeMono("our client against Mono's WCF in binary XML", () => {
  let mono;
  beforeAll(async () => {
    mono = await startMono({ sources: ordersHost("BinaryHost.cs") });
  });
  afterAll(() => mono?.stop());
  const call = (...args) =>
    mono.run("call", { wsdl: WSDL, port: "Binary", path: "/Binary" }, ...args);

  test.each([2n ** 63n - 1n, -70_000n, 300n, -5n, 1n])(
    "returns a data contract with the id %s",
    async (Id) => {
      const order = {
        Amount: "12345678901234567.890",
        Id,
        Note: "<ü> & 😀",
        Placed: "2024-02-29T12:30:00.123Z",
        Scan: new Uint8Array(1000).map((_, index) => index),
      };
      const { value, warnings } = await call("Echo", { order });
      expect(warnings).toEqual([]);
      const { Scan, ...rest } = value.EchoResult;
      expect({ ...rest, Scan: Uint8Array.from(Scan) }).toEqual(order);
    },
  );

  test("returns nil", async () => {
    expect((await call("Echo", { order: null })).value).toEqual({
      EchoResult: null,
    });
  });

  test("throws a typed fault", async () => {
    await expect(call("Refuse", { code: 7 })).rejects.toMatchObject({
      name: "RefusalFault",
      reason: "Refused.",
      detail: { Code: 7 },
    });
  });

  test("takes a one-way call", async () => {
    expect(await call("Notify", { note: "hello" })).toMatchObject({
      value: undefined,
      warnings: [],
    });
  });
});
