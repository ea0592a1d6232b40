import { once } from "node:events";
import { createServer } from "node:net";
import { inspect } from "node:util";
import { retry } from "../../../src/runtime/index.js";
import { proxySelector } from "../../../src/runtime/transport/http/node/proxy.js";
import {
  cleanEnvironment,
  describeProxy,
  freePort,
  startTinyproxy,
} from "../../support/proxy.js";
import { makeCertificate } from "../../support/tls.js";
import {
  echoed,
  failure,
  platforms,
  reply,
  serve,
  shopClient,
} from "./shop.js";

const hi = { text: "hi" };
const { env } = process;
beforeEach(() => (process.env = cleanEnvironment()));
afterAll(() => (process.env = env));

describe("choosing a proxy", () => {
  const portFor = (url, variables, options = {}) =>
    proxySelector(options, variables)(new URL(url))?.port;

  test.each([
    [
      "http://localhost",
      { http_proxy: "localhost:1", HTTP_PROXY: "localhost:2" },
      1,
    ],
    ["http://localhost", { http_proxy: "", HTTP_PROXY: "localhost:2" }, 2],
    [
      "http://localhost",
      { HTTP_PROXY: "localhost:2", REQUEST_METHOD: "GET" },
      undefined,
    ],
    ["http://localhost", { HTTPS_PROXY: "localhost:3" }, undefined],
    [
      "https://localhost",
      { HTTPS_PROXY: "localhost:3", ALL_PROXY: "localhost:4" },
      3,
    ],
    [
      "https://localhost",
      { http_proxy: "localhost:1", ALL_PROXY: "localhost:4" },
      4,
    ],
    ["http://localhost", { http_proxy: "http://localhost" }, 1080],
    ["http://localhost", { http_proxy: "http://localhost:80/" }, 80],
    ["http://localhost", { http_proxy: "https://localhost" }, 443],
  ])("%s with %j", (url, variables, port) => {
    expect(portFor(url, variables)).toBe(port);
  });

  test.each([
    ["a.localhost", "*", true],
    ["a.localhost", "b.localhost, LOCALHOST", true],
    ["localhost", ".localhost", true],
    ["a.localhost.", "*.localhost", true],
    ["ba.localhost", "a.localhost", false],
    ["localhost:81", "localhost:81", true],
    ["localhost:82", "localhost:81", false],
    ["127.0.0.9", "127.0.0.0/28", true],
    ["127.0.0.17", "127.0.0.0/28,127.0.0.0/,127.0.0.0/99", false],
    ["127.0.0.1", "0.0.1,localhost", false],
    ["[::1]", "::1", true],
    ["[::1]:81", "[0::1]:81", true],
    ["localhost", ",", false],
  ])("%s is in NO_PROXY=%s: %s", (host, NO_PROXY, exempt) => {
    const variables = { NO_PROXY, http_proxy: "localhost:1" };
    expect(portFor(`http://${host}`, variables)).toBe(exempt ? undefined : 1);
  });

  test("the options beat the environment", () => {
    const url = "http://localhost";
    const proxy = "localhost:2";
    expect(portFor(url, { http_proxy: "localhost:1" }, { proxy })).toBe(2);
    expect(
      portFor(url, { http_proxy: "localhost:1" }, { proxy: false }),
    ).toBeUndefined();
    expect(portFor(url, { no_proxy: "*" }, { proxy })).toBeUndefined();
    expect(portFor(url, { no_proxy: "*" }, { proxy, noProxy: "" })).toBe(2);
  });

  test("what cannot be used is refused, and not quoted", () => {
    const endpoint = "http://127.0.0.1:1/";
    expect(() =>
      shopClient({ endpoint, proxy: "socks5://a:s3cret@localhost" }),
    ).toThrow(/^the proxy option must be an HTTP proxy(?!.*s3cret)/);
    expect(() =>
      shopClient(
        { endpoint, proxy: "localhost:1" },
        { create: platforms[1][1] },
      ),
    ).toThrow("do not apply to fetch");
  });
});

describeProxy("through tinyproxy", () => {
  let proxy, cert, key;
  beforeAll(async () => {
    proxy = await startTinyproxy();
    ({ cert, key } = makeCertificate());
  });
  beforeEach(() => proxy.requests());
  afterAll(() => proxy.stop());

  test("HTTP goes where HTTP_PROXY says, unless NO_PROXY has the host", async () => {
    const { endpoint, requests } = await serve();
    process.env.HTTP_PROXY = proxy.url;
    expect(await shopClient({ endpoint }).echo(hi)).toEqual(hi);
    expect(proxy.requests()).toEqual([`POST ${endpoint}`]);
    expect(requests[0].headers.via).toContain("tinyproxy");
    process.env.NO_PROXY = "127.0.0.1";
    await shopClient({ endpoint }).echo(hi);
    expect(proxy.requests()).toEqual([]);
  });

  test("HTTPS keeps one tunnel, and each side sees only its own credentials", async () => {
    const { endpoint, requests, sockets } = await serve(
      (response, { socket }) =>
        reply(echoed(socket.getPeerCertificate().subject.CN))(response),
      { cert, key, ca: cert, requestCert: true },
    );
    const client = shopClient({
      endpoint,
      proxy: proxy.address,
      httpHeaders: { "proxy-authorization": `Basic ${btoa("pat:pr0xy-pw")}` },
      auth: { bearer: "t0ken" },
      tls: { ca: cert, cert, key },
    });
    for (let i = 0; i < 3; i++)
      expect(await client.echo(hi)).toEqual({ text: "shop" });
    expect(proxy.requests()).toEqual([`CONNECT ${new URL(endpoint).host}`]);
    expect(sockets.length).toBe(1);
    expect(requests[0].headers.authorization).toBe("Bearer t0ken");
    expect(requests[0].headers["proxy-authorization"]).toBeUndefined();
  });

  test("the server's certificate is checked inside the tunnel", async () => {
    const { endpoint, requests } = await serve(undefined, { cert, key });
    await expect(
      shopClient({ endpoint, proxy: proxy.url }).echo(hi),
    ).rejects.toThrow("set tls.ca");
    const otherName = endpoint.replace("127.0.0.1", "localhost");
    await expect(
      shopClient({
        endpoint: otherName,
        proxy: proxy.url,
        tls: { ca: cert },
      }).echo(hi),
    ).rejects.toThrow("ALTNAME");
    expect(requests.length).toBe(0);
  });

  test.each(["http", "https"])(
    "a 407 for %s names the option",
    async (scheme) => {
      const endpoint = `${scheme}://127.0.0.1:${await freePort()}/`;
      const error = await failure(
        shopClient({ endpoint, proxy: proxy.address }).echo(hi),
      );
      expect(error).toMatchObject({ code: "HTTP_ERROR", status: 407 });
      expect(error.message).toContain(
        "Give the proxy option valid credentials",
      );
    },
  );
});

test("a proxy that is down is named, without its password, and may be retried", async () => {
  const address = `127.0.0.1:${await freePort()}`;
  process.env.https_proxy = `http://pat:s3cret@${address}`;
  let retries = 0;
  const features = [retry({ delayMs: 0, onRetry: () => retries++ })];
  const error = await failure(
    shopClient({ endpoint: "https://127.0.0.1:1/", features }).echo(hi),
  );
  expect(error.message).toContain(`proxy ${address} (from https_proxy)`);
  expect(inspect(error, { depth: 5 })).not.toContain("s3cret");
  expect(retries).toBe(2);
});

test("a time-out closes a tunnel that never opens", async () => {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const closed = once(server, "connection").then(([socket]) =>
    once(socket.resume(), "close"),
  );
  const proxy = `127.0.0.1:${server.address().port}`;
  const client = shopClient({
    endpoint: "https://127.0.0.1:1/",
    proxy,
    timeoutMs: 300,
  });
  expect((await failure(client.echo(hi))).code).toBe("TIMEOUT");
  await closed;
  server.close();
});

describeProxy("a proxy that speaks TLS", () => {
  test("is checked against tls.ca, and sent the whole URL", async () => {
    const { cert, key } = makeCertificate();
    const { endpoint: proxy, requests } = await serve(undefined, { cert, key });
    const options = {
      endpoint: "http://localhost:1/a?b",
      proxy: new URL(proxy).origin,
    };
    await expect(shopClient(options).echo(hi)).rejects.toThrow("set tls.ca");
    expect(
      await shopClient({ ...options, tls: { ca: cert } }).echo(hi),
    ).toEqual(hi);
    expect([requests[0].url, requests[0].headers.host]).toEqual([
      options.endpoint,
      "localhost:1",
    ]);
  });
});
