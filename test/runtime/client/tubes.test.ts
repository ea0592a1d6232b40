import {
  createHeader,
  createMessage,
  packetKey,
  parseXml,
  textOf,
} from "wsimport/runtime";
import { collectBytes } from "../../../src/runtime/core/bytes.js";
import { assembleTubes } from "../../../src/runtime/pipeline/feature.js";
import { echoed, failure, NS, reply, serve, shopClient } from "./shop.js";

const hi = { text: "hi" };
const answer = (request, text) =>
  request.createResponse(
    createMessage("1.1", [
      parseXml(`<echoed xmlns="${NS}"><text>${text}</text></echoed>`),
    ]),
  );

test("tubes run by phase, are assembled once, and a user's feature replaces a default", async () => {
  const events = [];
  const tube = (name) => ({
    process: (request, next) => (events.push(name), next(request)),
  });
  const feature = (name, phase, label = name) => ({
    name,
    tubes: () => (events.push("assembled"), { [phase]: tube(label) }),
  });
  const client = shopClient(
    {
      endpoint: (await serve()).endpoint,
      tubes: [tube("user")],
      features: [
        feature("log", "logging"),
        feature("wsa", "addressing", "own wsa"),
      ],
    },
    { features: [feature("wss", "security"), feature("wsa", "addressing")] },
  );
  expect(events.splice(0)).toHaveLength(3);
  await client.echo(hi);
  expect(events).toEqual(["user", "own wsa", "wss", "log"]);
});

test("a server's tubes mirror a client's", () => {
  const feature = {
    name: "f",
    tubes: () => ({ security: "security", soapHandlers: "handlers" }),
  };
  expect(assembleTubes(["user"], [feature], { side: "server" })).toEqual([
    "security",
    "handlers",
    "user",
  ]);
});

test("a tube changes the request and the response", async () => {
  const { endpoint, requests } = await serve();
  const tube = {
    async process(request, next) {
      const { headers } = request.message;
      headers.get({ namespace: NS, localName: "tenant" }).mustUnderstand = true;
      headers.add(
        createHeader(parseXml("<x xmlns='urn:x'/>"), { role: "urn:r" }),
      );
      request.transportHeaders.set("X-Operation", request.operation.name);
      request.message.payload()[0].children[0].children = ["out"];
      const response = await next(request);
      response.message.payload()[0].children[0].children = ["in"];
      return response;
    },
  };
  expect(
    await shopClient({
      endpoint,
      tubes: [tube],
      soapHeaders: { tenant: "a" },
    }).echo(hi),
  ).toEqual({ text: "in" });
  expect(requests[0].headers["x-operation"]).toBe("echo");
  expect(requests[0].body).toMatch(
    /tenant[^>]* soap:mustUnderstand="1">a<.*<x [^>]*soap:actor="urn:r"\/>.*>out</,
  );
});

test("a tube may send a request again", async () => {
  const { endpoint, requests } = await serve((response) =>
    (requests.length < 2 ? reply("", 503) : reply(echoed()))(response),
  );
  const retry = {
    process: (request, next) => next(request).catch(() => next(request)),
  };
  expect(await shopClient({ endpoint, tubes: [retry] }).echo(hi)).toEqual(hi);
  expect(requests[1].body).toBe(requests[0].body);
});

test("properties reach the response, and the caller in application scope", async () => {
  const [inner, outer] = [
    packetKey("inner"),
    packetKey("outer", "application"),
  ];
  const tube = {
    async process(request) {
      request.set(inner, 1);
      const response = answer(request, "cached");
      response.set(outer, response.get(inner) + 1);
      return response;
    },
  };
  const { value, properties } = await shopClient({
    endpoint: "http://127.0.0.1/",
    tubes: [tube],
  }).echo.withResponse(hi);
  expect([value.text, properties.get(inner), properties.get(outer)]).toEqual([
    "cached",
    undefined,
    2,
  ]);
});

test("a tube that throws, returns nothing or hangs ends in a coded error", async () => {
  const call = (process, options?) =>
    failure(
      shopClient({ endpoint: "http://127.0.0.1/", tubes: [{ process }] }).echo(
        hi,
        options,
      ),
    );
  const cause = new Error("boom");
  expect(
    await call(() => {
      throw cause;
    }),
  ).toMatchObject({ code: "CALL_FAILED", message: "boom", cause });
  expect((await call(async () => {})).message).toContain("gave no packet");
  expect(
    (
      await call(() => new Promise(() => {}), {
        signal: AbortSignal.timeout(5),
        timeoutMs: 20,
      })
    ).code,
  ).toBe("ABORTED");
});

test("a feature serves a URL scheme", async () => {
  const send = async (request) =>
    answer(request, textOf(request.message.payload()[0]) + request.action);
  const feature = {
    name: "queue",
    transports: { "x.queue": () => ({ send }) },
  };
  const client = shopClient({
    endpoint: "x.queue://orders",
    features: [feature],
  });
  expect(await client.echo(hi)).toEqual({ text: "hiurn:echo" });
});

test("a container codec wraps the envelope, and its body outlives the call", async () => {
  let finish;
  const { endpoint, requests } = await serve((response) => {
    response.writeHead(200, { "Content-Type": "x/framed" }).write(echoed());
    finish = () => response.end("tail");
  });
  let rest;
  const containerCodecs = (_, envelope) => [
    {
      mediaTypes: ["x/framed"],
      encode: (packet) => ({
        ...envelope.encode(packet),
        contentType: "x/framed",
      }),
      async decode({ body }, packet) {
        const { value } = await body[Symbol.asyncIterator]().next();
        rest = body;
        return envelope.decode(
          { contentType: "text/xml", body: value },
          packet,
        );
      },
    },
  ];
  expect(
    await shopClient({
      endpoint,
      features: [{ name: "framed", containerCodecs }],
    }).echo(hi),
  ).toEqual(hi);
  expect(requests[0].headers).toMatchObject({
    "content-type": "x/framed",
    accept: "x/framed, text/xml, multipart/related, */*;q=0.1",
  });
  finish();
  expect(Buffer.from(await collectBytes(rest)).toString()).toBe("tail");
});

test("an HTTP filter answers a challenge on the same connection", async () => {
  const { endpoint, sockets } = await serve((response, { headers }) =>
    (headers["x-proof"] ? reply(echoed()) : reply("n0nce", 401))(response),
  );
  const httpFilter = () => async (request, next) => {
    const challenge = await next(request);
    request.headers.set(
      "X-Proof",
      Buffer.from(await collectBytes(challenge.body)).toString(),
    );
    return next(request);
  };
  expect(
    await shopClient({
      endpoint,
      features: [{ name: "proof", httpFilter }],
    }).echo(hi),
  ).toEqual(hi);
  expect(sockets).toHaveLength(1);
});
