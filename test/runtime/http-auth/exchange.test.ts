// What real servers cannot be made to do on demand.
import { Agent } from "node:http";
import { HttpFetcher } from "../../../src/documents/http.js";
import { parseChallenges } from "../../../src/runtime/features/http-auth/challenges.js";
import { cookieSession } from "../../../src/runtime/index.js";
import { httpAuth } from "../../../src/runtime/node.js";
import { echoed, failure, reply, serve } from "../client/shop.js";
import { ann, clientOf, hash, many, streamed } from "./kit.js";

const ask = (challenge, headers = {}) =>
  reply("no", 401, { "WWW-Authenticate": challenge, ...headers });
const ok = reply(echoed());
const hi = { text: "hi" };
const schemesOf = ({ requests }) =>
  requests.map((it) => it.headers.authorization?.split(" ")[0] ?? "-");
const NTLM_CHALLENGE = Buffer.from("NTLMSSP\0\x02".padEnd(32, "\0"))
  .fill(1, 20, 21)
  .toString("base64");

/** It takes each count of a nonce once, and a nonce `life` times. */
async function digestServer({
  algorithm = "MD5",
  qop = "auth",
  life = Infinity,
  rolls = false,
  oneNonce = false,
} = {}) {
  const [used, state] = [new Map(), { wrong: 0, replayed: 0, counts: [] }];
  const nonce = () => (oneNonce ? "n" : `n${Math.random()}`);
  const server = await serve((response, { headers, method, url, body }) => {
    const refuse = (more = "") =>
      ask([
        'Basic realm="r"',
        `Digest realm="r", nonce="${nonce()}", algorithm=${algorithm}${qop && `, qop="${qop}"`}${more}`,
      ])(response);
    if (!headers.authorization) return refuse();
    const it = Object.fromEntries(
      parseChallenges(headers.authorization)[0].parameters,
    );
    const h = (...parts) => hash(algorithm, ...parts);
    let secret = h("ann", "r", ann.password);
    if (algorithm.endsWith("sess")) secret = h(secret, it.nonce, it.cnonce);
    const subject = h(method, url, ...(qop === "auth-int" ? [h(body)] : []));
    if (
      it.response !==
      h(secret, it.nonce, ...(qop ? [it.nc, it.cnonce, qop] : []), subject)
    )
      return (state.wrong++, refuse());
    const counts =
      used.get(it.nonce) ?? used.set(it.nonce, new Set()).get(it.nonce);
    if (qop && counts.has(it.nc)) return (state.replayed++, refuse());
    if (counts.add(it.nc).size > life) return refuse(", stale=true");
    state.counts.push(parseInt(it.nc, 16));
    reply(
      echoed(),
      200,
      rolls
        ? { "Authentication-Info": `qop=auth, nextnonce="${nonce()}"` }
        : {},
    )(response);
  });
  return { ...server, state };
}

describe("Digest", () => {
  test.each([
    { algorithm: "MD5-sess" },
    { algorithm: "SHA-256-sess", qop: "auth-int" },
    { algorithm: "SHA-512-256-sess" },
    { qop: "" },
  ])("a nonce serves later calls with %j", async (options) => {
    const server = await digestServer(options);
    const client = clientOf(server.endpoint, "digest", ann);
    for (let n = 0; n < 3; n++) await client.echo(hi);
    expect(schemesOf(server)).toEqual(["-", "Digest", "Digest", "Digest"]);
  });

  test("concurrent calls never share a count", async () => {
    const { endpoint, state } = await digestServer({ oneNonce: true });
    const client = clientOf(endpoint, "digest", ann);
    for (let n = 0; n < 2; n++) await many(20, () => client.echo(hi));
    expect(state).toMatchObject({ wrong: 0, replayed: 0 });
    expect(state.counts.sort((a, b) => a - b)).toEqual(
      await many(40, (n) => n + 1),
    );
  });

  test.each([
    [{ life: 2 }, [1, 2, 1, 2], 6],
    [{ rolls: true }, [1, 1, 1, 1], 5],
  ])("nonces are renewed with %j", async (options, counts, trips) => {
    const { endpoint, state, requests } = await digestServer(options);
    const client = clientOf(endpoint, "digest", ann);
    for (let n = 0; n < 4; n++) await client.echo(hi);
    expect([state.counts, requests.length]).toEqual([counts, trips]);
  });

  test.each([
    [{ life: 0 }, () => hi, "calls each new Digest nonce stale", 4],
    [{ life: 0 }, streamed, "a streamed body is not sent twice", 2],
    [{ qop: "auth-int" }, streamed, "a streamed or compressed body", 1],
    [
      { algorithm: "SHA-1" },
      () => hi,
      "algorithm or qop that is not supported",
      1,
    ],
  ])("it ends with the cause for %j", async (options, input, cause, trips) => {
    const { endpoint, requests } = await digestServer(options);
    const error = await failure(
      clientOf(endpoint, "digest", ann).echo(input()),
    );
    expect(error.message).toContain(cause);
    expect(requests).toHaveLength(trips);
  });

  test("concurrent calls try a wrong password once", async () => {
    const { endpoint, state } = await digestServer();
    const client = clientOf(endpoint, "digest", { ...ann, password: "wrong" });
    const errors = await many(20, () => failure(client.echo(hi)));
    for (const it of errors)
      expect(it).toMatchObject({
        status: 401,
        body: "no",
        message: expect.stringContaining("Digest credentials were refused"),
      });
    expect(state.wrong).toBe(1);
  });

  test("a slow first call does not time the others out", async () => {
    let first;
    const { endpoint } = await serve((response, { headers }) => {
      if (!headers.authorization) return ask('Digest nonce="n"')(response);
      if (first) ok(response);
      first ??= response;
    });
    const client = clientOf(endpoint, "digest", ann);
    const slow = client.echo(hi);
    while (!first) await new Promise((done) => setTimeout(done, 5));
    expect(await client.echo(hi, { timeoutMs: 1000 })).toEqual(hi);
    ok(first);
    await slow;
  });
});

describe("NTLM", () => {
  const ntlmServer = (headers = {}, end = ask("NTLM")) =>
    serve((response, request) => {
      const type = Buffer.from(
        request.headers.authorization?.split(" ")[1] ?? "",
        "base64",
      )[8];
      Object.assign(request, { type });
      (type === 3
        ? end
        : ask(type ? `NTLM ${NTLM_CHALLENGE}` : "NTLM", headers))(response);
    });

  test("concurrent calls try a wrong password once", async () => {
    const { endpoint, requests } = await ntlmServer();
    const client = clientOf(endpoint, "ntlm", ann);
    await many(20, () => failure(client.echo(hi)));
    expect(requests.filter((it) => it.type === 3)).toHaveLength(1);
  });

  test("a stream goes last, with the cookies of the handshake", async () => {
    const { endpoint, requests } = await ntlmServer(
      { "Set-Cookie": "node=2" },
      ok,
    );
    await clientOf(endpoint, "ntlm", ann, { features: [cookieSession()] }).echo(
      streamed(),
    );
    expect(
      requests.map((it) => [it.type, it.body !== "", it.headers.cookie]),
    ).toEqual([
      [undefined, false, undefined],
      [1, false, "node=2"],
      [3, true, "node=2"],
    ]);
  });

  test.each([
    [{ Connection: "close" }, {}, "needs keep-alive"],
    [{ "WWW-Authenticate": "NTLM AAAA" }, {}, "missing or corrupt"],
    [{ "WWW-Authenticate": "Negotiate" }, {}, 'use httpAuth("negotiate")'],
    [{}, { agent: new Agent() }, "connections of its own"],
    [{}, { fetch }, "connections of its own"],
  ])(
    "no password is tried where it cannot work (%#)",
    async (headers, options, cause) => {
      const { endpoint, requests } = await ntlmServer(headers);
      const error = await failure(
        clientOf(endpoint, "ntlm", ann, options).echo(hi),
      );
      expect(error.message).toContain(cause);
      expect(requests.map((it) => it.type)).toEqual([undefined, 1]);
    },
  );
});

describe.each(["digest", "ntlm"])("with %s chosen", (scheme) => {
  test("Basic is not answered", async () => {
    const server = await serve(ask('Basic realm="r"'));
    const error = await failure(
      clientOf(server.endpoint, scheme, ann).echo(hi),
    );
    expect(error.message).toContain(
      `It offers basic, but the password is for ${scheme} only`,
    );
    expect(schemesOf(server)).toEqual(["-"]);
  });

  test("another origin's challenge is not answered", async () => {
    const other = await serve(ask(['Digest nonce="n"', "NTLM"]));
    const { endpoint } = await serve(
      reply("", 307, { Location: other.endpoint }),
    );
    await failure(clientOf(endpoint, scheme, ann).echo(hi));
    expect(schemesOf(other)).toEqual(["-"]);
  });

  test("an open service gets each body once", async () => {
    const { endpoint, requests } = await serve();
    const client = clientOf(endpoint, scheme, ann);
    await client.echo(hi);
    await client.echo(streamed());
    expect(requests.map((it) => it.body !== "")).toEqual([true, false, true]);
  });
});

test("an unknown scheme is refused", () => {
  expect(() => httpAuth("kerberos")).toThrow("one of any, basic, digest, ntlm");
});

describe("fetching", () => {
  function fetcher({ endpoint }, options = {}) {
    const made = new HttpFetcher(
      { auth: ann, timeoutMs: 5000, cwd: ".", ...options },
      new URL(endpoint),
    );
    return (path = "") =>
      made.fetch(new URL(endpoint + path), new AbortController().signal);
  }

  test.each([
    [ask('Basic realm="r"'), {}, ["-", "Basic", "Basic"]],
    [reply("", 403), {}, ["-", "Basic", "Basic"]],
    [
      ask(["Negotiate", 'Basic realm="r"']),
      {},
      ["-", "Negotiate", "Basic", "Basic"],
    ],
    [reply("", 500), { authScheme: "basic" }, ["Basic", "Basic"]],
  ])("comes to Basic (%#)", async (refuse, options, schemes) => {
    const server = await serve((response, { headers }) =>
      (headers.authorization?.startsWith("Basic") ? ok : refuse)(response),
    );
    const get = fetcher(server, options);
    await get();
    await get();
    expect(schemesOf(server)).toEqual(schemes);
  });

  test("there is no way from Digest back to Basic", async () => {
    const server = await serve((response, { url, headers }) =>
      (url.endsWith("xsd")
        ? ask("Basic")
        : headers.authorization
          ? ok
          : ask('Digest nonce="n"'))(response),
    );
    const get = fetcher(server);
    await get();
    expect((await failure(get(".xsd"))).hint).toContain(
      "for digest or ntlm only",
    );
    expect(schemesOf(server)).not.toContain("Basic");
  });

  test("a wrong password is tried once for all documents", async () => {
    const server = await digestServer();
    const get = fetcher(server, { auth: { ...ann, password: "wrong" } });
    for (let n = 0; n < 3; n++)
      expect((await failure(get())).hint).toContain(
        "The Digest credentials were refused.",
      );
    expect(server.state.wrong).toBe(1);
  });
});
