import { jest } from "@jest/globals";
import {
  closeClient,
  logging,
  parseXml,
  textOf,
  WebServiceError,
} from "wsimport/runtime";
import {
  echoed,
  ENV,
  envelope,
  failure,
  NS,
  operations,
  reply,
  serve,
  shopClient,
} from "./shop.js";

const hi = { text: "hi" };
afterEach(() => jest.restoreAllMocks());

describe("options", () => {
  const endpoint = "http://127.0.0.1/unused";
  test.each([
    [
      { timeout: 5 },
      "Unknown option timeout. The options are endpoint, timeoutMs",
    ],
    [{ timeoutMs: 0 }, "timeoutMs must be a positive number"],
    [{ endpoint: "localhost:8080/shop" }, "absolute URL"],
    [{ endpoint: undefined }, "The WSDL gives no address"],
    [
      { auth: { token: "t" } },
      "auth must be { username, password } or { bearer }",
    ],
    [{ auth: { username: "a", password: undefined } }, "auth must be"],
    [{ limits: { maxBytes: 1 } }, "Unknown option limits.maxBytes"],
    [{ limits: { maxDepth: NaN } }, "limits.maxDepth must be"],
    [{ features: [logging] }, "such as [logging()]"],
    [{ tubes: [() => {}] }, "process method"],
    [{ httpHeaders: { "Content-Length": "1" } }, "cannot set Content-Length"],
    [
      { soapHeaders: { tennant: "a" } },
      "soapHeaders.tennant: the binding declares no such header, only tenant",
    ],
    [{ xml: { prefixes: { t: NS } } }, "maps each namespace to a prefix"],
    [
      { xml: { prefixes: { [NS]: "a" }, envelopePrefix: "a" } },
      "a prefix of its own",
    ],
  ])("%j is refused when the client is made", (options, message) => {
    expect(() => shopClient({ endpoint, ...options })).toThrow(message);
  });

  test("bad input rejects before a connection is opened", async () => {
    const { endpoint, sockets } = await serve();
    const client = shopClient({ endpoint });
    for (const [call, expected] of [
      [client.echo({ text: 1 }), { code: "INVALID_VALUE", path: "echo.text" }],
      [
        client.echo({ text: "a\x01" }),
        { code: "INVALID_VALUE", path: "echo.text" },
      ],
      [
        client.echo(hi, { soapHeaders: { tenant: 1 } }),
        { code: "INVALID_VALUE" },
      ],
      [
        client.echo(hi, { soapHeaders: { $any: ["<a/>"] } }),
        { path: "soapHeaders.$any" },
      ],
      [
        client.notify(hi, { soapHeaders: { tenant: "a" } }),
        { path: "soapHeaders.tenant" },
      ],
      [client.echo(hi, { retries: 1 }), { code: "INVALID_OPTION" }],
      [client.echo(hi, () => {}), { code: "INVALID_OPTION" }],
      [client.echo.withResponse(hi, null), { code: "INVALID_OPTION" }],
      [
        client.echo(hi, { endpoint: "ftp://127.0.0.1/" }),
        { code: "INVALID_OPTION" },
      ],
    ].map(([call, expected]) => [failure(call), expected]))
      expect(await call).toMatchObject(expected);
    expect(sockets).toHaveLength(0);
  });

  test("the WSDL's address is the default, and a placeholder asks for an endpoint", async () => {
    const { endpoint, requests } = await serve();
    expect(await shopClient(undefined, { address: endpoint }).echo(hi)).toEqual(
      hi,
    );
    const client = shopClient(
      { auth: { bearer: "b" } },
      { address: "REPLACE_WITH_ACTUAL_URL" },
    );
    await expect(client.echo(hi)).rejects.toThrow(
      '"REPLACE_WITH_ACTUAL_URL", is not a URL',
    );
    expect(await client.echo(hi, { endpoint: new URL(endpoint) })).toEqual(hi);
    expect(requests[1].headers.authorization).toBe("Bearer b");
  });
});

test("any name can be an operation's", async () => {
  const names = ["then", "__proto__", "constructor", "toString"];
  const binding = {
    soapVersion: "1.1",
    operations: Object.fromEntries(names.map((it) => [it, operations.echo])),
  };
  const { endpoint, requests } = await serve();
  const made = shopClient({ endpoint }, { binding });
  const client = await Promise.resolve(made);
  expect(client === made).toBe(true);
  expect(requests).toHaveLength(0);
  expect(Object.keys(client).sort()).toEqual(names.sort());
  for (const name of names) expect(await client[name](hi)).toEqual(hi);
  expect((await client.then.withResponse(hi)).value).toEqual(hi);
});

test("making a client binds no type", () => {
  const schema = new Proxy(
    {},
    {
      get: (_, key) => {
        // Features are handed the tables as they are, which binds nothing.
        if (key === "descriptor") return {};
        throw new Error("used");
      },
    },
  );
  expect(
    Object.keys(shopClient({ endpoint: "http://127.0.0.1/" }, { schema })),
  ).toEqual(["echo", "notify"]);
});

test("a line break or a foreign letter in the action stays in its header", async () => {
  const echo = { ...operations.echo, soapAction: 'urn:é\r\nX: "1"' };
  const { endpoint, requests } = await serve();
  await shopClient(
    { endpoint },
    { binding: { soapVersion: "1.1", operations: { echo } } },
  ).echo(hi);
  expect(requests[0].headers.soapaction).toBe('"urn:%C3%A9%0D%0AX: \\"1\\""');
});

describe("SOAP headers", () => {
  const sent = ({ body }) => {
    const [first] = parseXml(body).children;
    return first.localName === "Header"
      ? first.children.map((it) => `${it.localName}=${textOf(it)}`)
      : [];
  };

  test("a client's go to operations that declare them, and a call's replace them", async () => {
    const { endpoint, requests } = await serve();
    const client = shopClient({
      endpoint,
      soapHeaders: { tenant: "a", $any: [parseXml("<x xmlns='urn:x'>1</x>")] },
    });
    await client.echo(hi);
    await client.notify(hi);
    await client.echo(hi, {
      soapHeaders: { tenant: "b", $any: [parseXml("<y xmlns='urn:x'>2</y>")] },
    });
    expect(requests.map(sent)).toEqual([
      ["tenant=a", "x=1"],
      ["x=1"],
      ["tenant=b", "x=1", "y=2"],
    ]);
  });

  test("a reply's are typed by key, with the others in $any", async () => {
    const header =
      '<t:Quota e:mustUnderstand="1">7</t:Quota><t:trace>t:x</t:trace>';
    const { endpoint } = await serve(
      reply(echoed("hi", { header }), 200, { "X-Id": "9" }),
    );
    const result = await shopClient({ endpoint }).echo.withResponse(hi);
    expect(result).toMatchObject({
      value: hi,
      warnings: [],
      soapHeaders: {
        quota: 7,
        $any: [{ localName: "trace", namespaces: { t: NS } }],
      },
    });
    expect(result.http.headers.get("x-id")).toBe("9");
    expect(await result.attachments.get("none")).toBeUndefined();
    const plain = await shopClient({
      endpoint: (await serve()).endpoint,
    }).echo.withResponse(hi);
    expect(Object.keys(plain.soapHeaders)).toEqual([]);
  });
});

describe("replies as servers send them", () => {
  const declared = (encoding) =>
    `<?xml version="1.0" encoding="${encoding}"?>${echoed("né")}`;
  test.each([
    ["blanks first", Buffer.from(`\r\n  ${declared("utf-8")}`), "text/xml"],
    [
      "a byte-order mark",
      Buffer.from(`\ufeff${declared("utf-8")}`),
      "text/xml",
    ],
    [
      "UTF-16LE",
      Buffer.from(`\ufeff${declared("utf-16")}`, "utf16le"),
      "text/xml; charset=utf-16",
    ],
    [
      "UTF-16BE",
      Buffer.from(declared("utf-16"), "utf16le").swap16(),
      "text/xml",
    ],
    [
      "a declared code page",
      Buffer.from(declared("windows-1252"), "latin1"),
      "text/xml",
    ],
    [
      "a code page in Content-Type",
      Buffer.from(echoed("né"), "latin1"),
      'Text/XML;Charset="ISO-8859-1"',
    ],
  ])("%s", async (_, bytes, type) => {
    const { endpoint } = await serve(
      reply(bytes, 200, { "Content-Type": type }),
    );
    expect(await shopClient({ endpoint }).echo(hi)).toEqual({ text: "né" });
  });

  test("a forbidden character is read with a warning, unless validating", async () => {
    const { endpoint } = await serve(reply(echoed("a&#x1B;b")));
    const { value, warnings } = await shopClient({
      endpoint,
      onWarning() {},
    }).echo.withResponse(hi);
    expect(value.text).toBe("a\x1bb");
    expect(warnings).toMatchObject([{ code: "FORBIDDEN_CHARACTER" }]);
    await expect(
      shopClient({ endpoint, validate: true }).echo(hi),
    ).rejects.toBeInstanceOf(WebServiceError);
  });

  test.each([
    [`<!DOCTYPE a>${echoed()}`, /DOCTYPE/],
    [`${echoed()}</more>`, /root/],
    [`<e:Envelope xmlns:e="${ENV["1.1"]}"/>`, /Expected the SOAP Body/],
    [
      '<Envelope xmlns="urn:other"/>',
      /Expected a SOAP Envelope, found \{urn:other\}Envelope/,
    ],
    [envelope("oops"), /has text/],
  ])("%s is refused", async (body, message) => {
    const { endpoint } = await serve(reply(body));
    await expect(shopClient({ endpoint }).echo(hi)).rejects.toThrow(message);
  });

  test("onRawReply sees the bytes and may replace them", async () => {
    const raw = `Notice: undefined index\n${echoed("é")}`;
    const { endpoint } = await serve(reply(raw));
    const call = (onRawReply) =>
      shopClient({ endpoint, onRawReply, validate: true }).echo(hi);
    let seen;
    await expect(
      call((bytes) => void (seen = Buffer.from(bytes).toString())),
    ).rejects.toMatchObject({ code: "MALFORMED_XML" });
    expect(seen).toBe(raw);
    expect(await call((bytes) => bytes.subarray(bytes.indexOf(0x3c)))).toEqual({
      text: "é",
    });
    expect(await call(async () => echoed("ü"))).toEqual({ text: "ü" });
  });
});

describe("the default onWarning", () => {
  const withChildren = (xml) =>
    reply(envelope(`<t:echoed><t:text/>${xml}</t:echoed>`));

  test("prints each distinct warning once for a client", async () => {
    const warn = jest.spyOn(console, "warn").mockImplementation(() => {});
    const { endpoint } = await serve(
      withChildren("<t:count/><t:count>1</t:count><t:count/><t:new/>"),
    );
    const client = shopClient({ endpoint });
    await client.echo(hi);
    expect((await client.echo.withResponse(hi)).warnings).toHaveLength(3);
    expect(warn).toHaveBeenCalledTimes(2);
    await shopClient({ endpoint }).echo(hi);
    expect(warn).toHaveBeenCalledTimes(4);
  });

  test("stops at a bound, and says so", async () => {
    const warn = jest.spyOn(console, "warn").mockImplementation(() => {});
    const { endpoint } = await serve(
      withChildren(
        Array.from({ length: 500 }, (_, i) => `<t:n${i}/>`).join(""),
      ),
    );
    await shopClient({ endpoint }).echo(hi);
    expect(warn).toHaveBeenCalledTimes(201);
    expect(warn.mock.lastCall[0]).toContain("No more warnings");
  });
});

describe("spelling", () => {
  const asTree = {
    process: (request, next) => (request.message.payload(), next(request)),
  };
  describe.each([
    ["a value", []],
    ["a tree", [asTree]],
  ])("of %s", (_, tubes) => {
    test.each([
      [
        { envelopePrefix: "SOAP-ENV", prefixes: { [NS]: "ns1" } },
        /<SOAP-ENV:Envelope .*<SOAP-ENV:Body><ns1:echo[^>]*><ns1:text>/,
      ],
      [
        { defaultNamespace: NS },
        /<soap:Body><echo( xmlns="urn:shop")?><text>hi</,
      ],
    ])("%j", async (xml, pattern) => {
      const { endpoint, requests } = await serve();
      await shopClient({ endpoint, xml, tubes }).echo(hi);
      expect(requests[0].body).toMatch(pattern);
      expect(parseXml(requests[0].body).children[0].children[0].namespace).toBe(
        NS,
      );
    });
  });
});

test("closeClient lets calls end, disposes once and refuses new calls", async () => {
  const events = [];
  const tube = {
    process: (request, next) =>
      next(request).finally(() => events.push("done")),
    dispose: () => void events.push("disposed"),
  };
  const client = shopClient({
    endpoint: (await serve()).endpoint,
    tubes: [tube],
  });
  const call = client.echo(hi);
  await Promise.all([closeClient(client), closeClient(client)]);
  expect(await call).toEqual(hi);
  expect(events).toEqual(["done", "disposed"]);
  await expect(client.echo(hi)).rejects.toMatchObject({
    code: "CLIENT_CLOSED",
  });
});
