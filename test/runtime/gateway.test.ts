import { once } from "node:events";
import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import { gzipSync } from "node:zlib";
import express from "express";
import { Hono } from "hono";
import { loadContract } from "../../src/contract/load.js";
import { createGateway } from "../../src/runtime/gateway.js";
import { nodeHandler } from "../../src/runtime/node.js";
import { wsSecurity } from "../../src/runtime/security.js";
import { contractClient } from "../../src/toolbox/run.js";
import {
  element,
  rootOf,
  schemaOf,
  sequence,
  wsdlOf,
} from "../support/contract.js";
import { shopWsdl } from "../support/workspace.js";

const { contract } = await loadContract(shopWsdl);
const ORDER = { line: [{ sku: "A-1", quantity: 2 }] };
const envelope = (body: string) =>
  `<s:Envelope xmlns:s="http://schemas.xmlsoap.org/soap/envelope/"><s:Body>${body}</s:Body></s:Envelope>`;
const RECEIPT = envelope(
  `<placeOrderResponse xmlns="urn:example:shop" xmlns:i="http://www.w3.org/2001/XMLSchema-instance"><id>9007199254740993</id><status>accepted</status><payment i:type="Card"><amount>39.90</amount><lastDigits>1234</lastDigits></payment><shippedAt i:nil="true"/></placeOrderResponse>`,
);
const fault = (reason: string, detail = "") =>
  envelope(
    `<s:Fault><faultcode>s:Server</faultcode><faultstring>${reason}</faultstring><detail>${detail}</detail></s:Fault>`,
  );

let received: string[], answer, errors;
const service = createServer(async (request, response) => {
  received.push(await text(request));
  const [status, body, type = "text/xml"] = await answer(request, response);
  response.writeHead(status, { "content-type": type }).end(body);
});
await once(service.listen(0, "127.0.0.1"), "listening");
const endpoint = `http://127.0.0.1:${service.address().port}/shop?key=query-secret`;
afterAll(() => service.close().closeAllConnections());
beforeEach(() => {
  [received, errors] = [[], []];
  answer = () => [200, RECEIPT];
});

function gatewayOf(options = {}, clientOptions = {}, from = contract) {
  const client = contractClient(from, undefined, {
    endpoint,
    ...clientOptions,
  });
  return createGateway(client, {
    onError: (error) => errors.push(error),
    ...options,
  });
}

async function post(gateway, path, body: unknown = ORDER, headers = {}) {
  const isRaw =
    typeof body === "string" ||
    ArrayBuffer.isView(body) ||
    body instanceof ReadableStream;
  const response = await gateway(
    new Request(`http://localhost:8080${path}`, {
      method: "POST",
      headers: { "content-type": "application/json", ...headers },
      body: isRaw ? body : JSON.stringify(body),
      duplex: "half",
    }),
  );
  const json = JSON.parse((await response.text()) || "null");
  return { status: response.status, json, headers: response.headers };
}

describe("a call", () => {
  test("has JSON in and out, with every digit", async () => {
    const { status, json } = await post(gatewayOf(), "/placeOrder");
    expect([status, json]).toEqual([
      200,
      {
        id: "9007199254740993",
        status: "accepted",
        payment: { $type: "Card", amount: "39.90", lastDigits: "1234" },
        shippedAt: null,
      },
    ]);
  });

  test("keeps a bare number's digits, and is a 202 if it is one-way", async () => {
    answer = () => [202, ""];
    const body = '{"id":9007199254740993,"reason":"\\\\\\" 12345678901234567"}';
    expect((await post(gatewayOf(), "/cancelOrder", body)).status).toBe(202);
    expect(received[0]).toContain(">9007199254740993<");
    expect(received[0]).toContain('>\\" 12345678901234567<');
  });

  test("is refused with all its issues, and nothing is sent", async () => {
    const { status, json } = await post(
      gatewayOf(),
      "/placeOrder",
      '{"line":[{"sku":"longer than twelve","quantity":1.00000000000000000001},{"quantity":1,"colour":1}]}',
    );
    expect([status, json.code]).toEqual([400, "INVALID_VALUE"]);
    expect(json.issues.map((it) => it.path).sort()).toEqual([
      "line[0].quantity",
      "line[0].sku",
      "line[1].colour",
      "line[1].sku",
    ]);
    expect(received).toEqual([]);
  });

  test.each([
    ["/placeOrder", "{", {}, 400, "INVALID_JSON"],
    ["/placeOrder", new Uint8Array([34, 0xff, 34]), {}, 400, "INVALID_JSON"],
    ["/placeOrder", "null", {}, 400, "INVALID_VALUE"],
    ["/placeOrder", "", {}, 400, "INVALID_VALUE"],
    [
      "/placeOrder",
      ORDER,
      { "content-type": "text/plain" },
      415,
      "UNSUPPORTED_MEDIA_TYPE",
    ],
    ["/constructor", ORDER, {}, 404, "NOT_FOUND"],
    ["/x/placeOrder", ORDER, {}, 404, "NOT_FOUND"],
    ["/%", ORDER, {}, 404, "NOT_FOUND"],
    ["/openapi.json", ORDER, {}, 405, "METHOD_NOT_ALLOWED"],
  ])("%s with %j and %j is a %d", async (path, body, headers, ...expected) => {
    const { status, json } = await post(gatewayOf(), path, body, headers);
    expect([status, json.code, received]).toEqual([...expected, []]);
  });

  test("takes options for each request", async () => {
    const gateway = gatewayOf({
      callOptions: ({ headers }) => ({
        soapHeaders: { account: headers.get("x-account") },
      }),
    });
    await post(gateway, "/placeOrder", ORDER, { "x-account": "acme" });
    expect(received[0]).toContain(">acme<");
  });

  test("ends upstream when its caller goes", async () => {
    const controller = new AbortController();
    const closed = new Promise((resolve) => {
      answer = (_, response) => {
        response.once("close", resolve);
        controller.abort();
        return new Promise(() => {});
      };
    });
    await gatewayOf()(
      new Request("http://localhost/placeOrder", {
        method: "POST",
        headers: { "content-type": "application/json" },
        body: JSON.stringify(ORDER),
        signal: controller.signal,
      }),
    );
    await closed;
    expect(errors).toEqual([]);
  });
});

describe("a failure of the service", () => {
  const credentials = {
    auth: { username: "ann", password: "basic-secret" },
    httpHeaders: { "x-api-key": "header-secret" },
    features: [
      wsSecurity({
        usernameToken: { username: "ann", password: "wss-secret" },
      }),
    ],
  };
  const echo = ({ headers }) =>
    `${headers.authorization} basic-secret header-secret query-secret wss-secret`;
  const fail = (options = {}) =>
    post(gatewayOf({}, { ...credentials, ...options }), "/placeOrder");

  test("keeps a declared fault's typed detail", async () => {
    const detail = `<outOfStock xmlns="urn:example:shop"><sku>basic-secret</sku><available>3</available></outOfStock>`;
    answer = () => [500, fault("Too few", detail)];
    const { status, json } = await fail();
    expect([status, json.fault, errors]).toEqual([
      422,
      {
        name: "OutOfStockFault",
        code: "Server",
        reason: "Too few",
        detail: { sku: "***", available: 3 },
      },
      [],
    ]);
  });

  test("gives another fault's reason, masked, and not its detail", async () => {
    answer = (request) => [500, fault(echo(request), "<trace>at Db</trace>")];
    const { status, json } = await fail();
    const reason = "Basic *** *** *** *** ***";
    expect([status, json]).toEqual([
      502,
      {
        code: "SOAP_FAULT",
        message: reason,
        fault: { code: "Server", reason },
      },
    ]);
    expect(errors.map((it) => it.message)).toEqual([reason]);
  });

  test("masks the secrets of SOAP headers", async () => {
    const login = { namespace: "urn:x", localName: "sessionId" };
    const header = { ...login, attributes: [], children: ["session-secret"] };
    answer = () => [500, fault("No session session-secret")];
    const { json } = await fail({ soapHeaders: { $any: [header] } });
    expect(json.message).toBe("No session ***");
  });

  test.each([
    [
      "a login page",
      (it) => [401, echo(it), "text/html"],
      {},
      502,
      "HTTP_ERROR",
    ],
    [
      "a wrong reply",
      (it) => [200, RECEIPT.replace("9007", echo(it))],
      {},
      502,
      "INVALID_MESSAGE",
    ],
    [
      "a reset",
      (it) => new Promise(() => it.socket.destroy()),
      {},
      502,
      "CONNECTION_FAILED",
    ],
    ["silence", () => new Promise(() => {}), { timeoutMs: 50 }, 504, "TIMEOUT"],
  ])(
    "tells only the owner about %s",
    async (_, given, options, ...expected) => {
      answer = given;
      const { status, json } = await fail(options);
      expect([status, json.code]).toEqual(expected);
      expect(JSON.stringify(json)).not.toMatch(/secret|Basic|127\.0/);
      expect(errors.map((it) => it.code)).toEqual([json.code]);
      expect(errors[0].stack).not.toMatch(/\w-secret/);
    },
  );
});

describe("a foreign caller", () => {
  test.each([
    [{ host: "other.example" }, 403],
    [{ host: "localhost.other.example" }, 403],
    [{ host: "other.example@localhost" }, 403],
    [{ host: "other.example", origin: "http://other.example" }, 403],
    [{ origin: "http://other.example" }, 403],
    [{ origin: "http://localhost:8081" }, 403],
    [{ origin: "null" }, 403],
    [{ origin: "http://localhost:8080" }, 200],
    [{ host: "[::1]:8080" }, 200],
    [{ host: "API.example:8443", origin: "https://api.example:8443" }, 200],
  ])("with %j gets %d", async (headers, expected) => {
    const gateway = gatewayOf({ allowedHosts: ["api.example"] });
    const reply = await post(gateway, "/placeOrder", ORDER, headers);
    expect(reply.status).toBe(expected);
    expect(reply.headers.get("access-control-allow-origin")).toBeNull();
    expect(received).toHaveLength(expected === 200 ? 1 : 0);
  });

  test("of an allowed origin gets CORS headers", async () => {
    const headers = { origin: "http://localhost:5173" };
    const gateway = gatewayOf({ allowedOrigins: ["http://localhost:5173/"] });
    const replies = [
      await gateway(
        new Request("http://localhost/placeOrder", {
          method: "OPTIONS",
          headers,
        }),
      ),
      await post(gateway, "/placeOrder", {}, headers),
    ];
    expect(
      replies.map((it) => [
        it.status,
        it.headers.get("access-control-allow-origin"),
      ]),
    ).toEqual([
      [204, headers.origin],
      [400, headers.origin],
    ]);
  });
});

describe("limits", () => {
  const limits = {
    maxXmlBytes: 2000,
    maxDepth: 10,
    maxNodes: 50,
    maxDigits: 30,
  };
  test.each([
    ["maxXmlBytes", " ".repeat(2001), {}, 413],
    [
      "maxXmlBytes",
      gzipSync(" ".repeat(100_000)),
      { "content-encoding": "gzip" },
      413,
    ],
    ["maxDepth", "[".repeat(11), {}, 400],
    ["maxNodes", JSON.stringify(Array(51).fill(0)), {}, 400],
    ["maxDigits", "1".repeat(31), {}, 400],
  ])("%s bounds the JSON", async (name, body, headers, expected) => {
    const { status, json } = await post(
      gatewayOf({ limits }),
      "/placeOrder",
      body,
      headers,
    );
    expect([status, json.code]).toEqual([expected, "LIMIT_EXCEEDED"]);
    expect(json.message).toContain(`limits.${name}`);
  });

  test("maxTreeNodes bounds all the raw XML of a request together", async () => {
    const content = sequence([element("item", "xs:anyType", 'maxOccurs="9"')]);
    const loaded = await loadContract({
      text: wsdlOf(schemaOf(rootOf(content))),
    });
    const gateway = gatewayOf(
      { limits: { maxTreeNodes: 5 } },
      {},
      loaded.contract,
    );
    const [name] = Object.keys(
      loaded.contract.bindings[0].descriptor.operations,
    );
    const item = { $xml: "<item><a/><a/></item>" };
    const { json } = await post(gateway, `/${name}`, { item: [item, item] });
    expect(json.message).toContain("limits.maxTreeNodes");
  });

  test("a sender that stalls gets 408", async () => {
    const gateway = gatewayOf({ timeoutMs: 50 });
    const { status } = await post(gateway, "/placeOrder", new ReadableStream());
    expect(status).toBe(408);
  });

  test("callers beyond maxBytesInFlight get 503, and the room comes back", async () => {
    const gateway = gatewayOf({ maxBytesInFlight: 4, timeoutMs: 400 });
    let release;
    const arrived = new Promise((resolve) => {
      answer = () => new Promise((it) => resolve((release = it)));
    });
    const first = post(gateway, "/placeOrder");
    await arrived;
    const { status, headers } = await post(gateway, "/placeOrder");
    expect([status, headers.get("call-not-run")]).toEqual([503, "true"]);
    answer = () => [200, RECEIPT];
    release(answer());
    expect((await first).status).toBe(200);
    expect((await post(gateway, "/placeOrder")).status).toBe(200);
    await gateway.dispose();
    expect((await post(gateway, "/placeOrder")).status).toBe(503);
  });
});

describe("hosting", () => {
  test("Hono serves it under basePath, with only the chosen operations", async () => {
    const gateway = gatewayOf({ basePath: "/api", operations: ["placeOrder"] });
    const app = new Hono().all("/api/*", (c) => gateway(c.req.raw));
    expect((await post(app.fetch, "/api/placeOrder")).status).toBe(200);
    expect((await post(app.fetch, "/api/cancelOrder")).status).toBe(404);
    const { paths } = await (await app.request("/api/openapi.json")).json();
    expect(Object.keys(paths)).toEqual(["/placeOrder"]);
  });

  test("Express serves it at its mount path", async () => {
    const app = express().use("/api", nodeHandler(gatewayOf()));
    const server = app.listen(0, "127.0.0.1");
    await once(server, "listening");
    try {
      const url = `http://127.0.0.1:${server.address().port}/api/placeOrder`;
      const response = await fetch(url, {
        method: "POST",
        headers: { "content-type": "application/json" },
        body: JSON.stringify(ORDER),
      });
      expect((await response.json()).id).toBe("9007199254740993");
    } finally {
      server.close().closeAllConnections();
    }
  });

  test("wrong arguments are refused at once", () => {
    expect(() => createGateway({})).toThrow("takes a generated client");
    expect(() => gatewayOf({ operations: ["x"] })).toThrow('names "x"');
    expect(() => gatewayOf({ allowedOrigins: ["*"] })).toThrow("origins");
    expect(() => gatewayOf({ allowedHosts: ["a:80"] })).toThrow("no port");
  });
});
