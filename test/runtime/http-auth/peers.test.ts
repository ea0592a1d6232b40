import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { HttpFetcher } from "../../../src/documents/http.js";
import { collectBytes } from "../../../src/runtime/core/bytes.js";
import { mtom } from "../../../src/runtime/index.js";
import { describeProxy, startTinyproxy } from "../../support/proxy.js";
import { python } from "../../support/python.js";
import {
  describeLogins,
  NTLM_USERS,
  startApache,
  startLighttpd,
  startServer,
} from "../../support/web-servers.js";
import { root, temporaryFolder } from "../../support/workspace.js";
import { echoed, failure, shopClient } from "../client/shop.js";
import { ann, clientOf, domainAnn, hash, many, streamed } from "./kit.js";

describeLogins("logins at real servers", () => {
  const bodies = [];
  const backend = createServer(async (request, response) => {
    bodies.push(await text(request));
    response.setHeader("Content-Type", "text/xml");
    response.end(echoed(request.headers["x-user"] ?? "ann"));
  });
  const line = (algorithm) =>
    `ann:shop:${hash(algorithm, "ann", "shop", ann.password)}`;
  let apache, lighttpd;
  beforeAll(async () => {
    await once(backend.listen(0, "127.0.0.1"), "listening");
    const origin = `http://127.0.0.1:${backend.address().port}`;
    apache = await startApache(origin, `${line("MD5")}\n`);
    lighttpd = await startLighttpd(origin, {
      MD5: `${line("MD5")}\n`,
      ...Object.fromEntries(
        ["SHA-256", "SHA-512-256"].map((it) => [
          it,
          `${line(it)}:${hash(it, "ann", "shop")}\n`,
        ]),
      ),
    });
  });
  afterAll(() => (backend.close(), backend.closeAllConnections()));
  beforeEach(() => void (bodies.length = 0));
  const at = (server, path) =>
    `http://127.0.0.1:${server.port}/${path}/shop?a=b%20c`;

  describe.each([
    ["digest", "digest", ann],
    ["MD5", "digest", ann],
    ["SHA-256", "digest", ann],
    ["SHA-512-256", "digest", ann],
    ["ntlm", "ntlm", domainAnn],
    ["negotiate", "ntlm", domainAnn],
  ])("/%s", (path, scheme, auth) => {
    const url = () => at(/^[a-z]/.test(path) ? apache : lighttpd, path);

    test("calls arrive once each: together, in turn and streamed", async () => {
      const client = clientOf(url(), scheme, auth, { features: [mtom()] });
      await client.echo(streamed());
      const replies = await many(12, () => client.echo({ text: "hi" }));
      replies.push(
        await client.echo({ text: "hi" }),
        await client.echo(streamed()),
      );
      expect(new Set(replies.map((it) => it.text))).toEqual(
        new Set([auth.username]),
      );
      expect(bodies.map((it) => it.includes("x".repeat(300_000)))).toEqual([
        true,
        ...Array(13).fill(false),
        true,
      ]);
    });

    test("a wrong password is refused, and Basic is told what to use", async () => {
      const wrong = clientOf(url(), scheme, { ...auth, password: "wrong" });
      expect((await failure(wrong.echo({ text: "" }))).message).toMatch(
        /401.* The (Digest|NTLM) credentials were refused/,
      );
      const basic = shopClient({ endpoint: url(), auth });
      expect((await failure(basic.echo({ text: "" }))).message).toContain(
        `add httpAuth("${scheme}")`,
      );
      expect(bodies).toEqual([]);
    });

    test("a document is fetched with no scheme named", async () => {
      const entry = new URL(url());
      const fetcher = new HttpFetcher(
        { auth, timeoutMs: 5000, cwd: ".", proxy: false },
        entry,
      );
      const documents = await many(3, async () => {
        const { body } = await fetcher.fetch(
          entry,
          new AbortController().signal,
        );
        return Buffer.from(await collectBytes(body)).toString();
      });
      expect(documents).toEqual(Array(3).fill(echoed(auth.username)));
    });
  });

  test("an NTLM connection is reused, for its own login only", async () => {
    const sent = [];
    const watch = {
      name: "watch",
      httpFilter: () => (request, next) => (sent.push(request), next(request)),
    };
    const client = clientOf(at(apache, "ntlm"), "ntlm", undefined, {
      features: [watch],
    });
    const as = async (auth) => (await client.echo({ text: "" }, { auth })).text;
    const bob = { username: "SHOP\\bob", password: "b0b-secret" };
    await as(domainAnn);
    expect(sent.splice(0)).toHaveLength(3);
    await as(domainAnn);
    expect(sent.splice(0).map((it) => it.headers.get("authorization"))).toEqual(
      [undefined],
    );
    for (const auth of [undefined, { ...domainAnn, password: "wrong" }])
      expect((await failure(as(auth))).status).toBe(401);
    const login = (n) => (n % 2 ? bob : domainAnn);
    for (let round = 0; round < 2; round++)
      expect(await many(8, (n) => as(login(n)))).toEqual(
        await many(8, (n) => login(n).username),
      );
    expect(
      await as({ username: "eve@shop.example", password: "3ve-secret" }),
    ).toBe("\\eve@shop.example");
  });

  async function boundServer(key, signedWith, boundWith) {
    const cwd = temporaryFolder();
    const command = `req -x509 -newkey ${key} -${signedWith} -nodes -days 2 -subj /CN=shop -addext subjectAltName=IP:127.0.0.1 -keyout key -out cert`;
    execFileSync("openssl", command.split(" "), { cwd, stdio: "pipe" });
    const script = join(root, "test/peers/python/ntlm_server.py");
    const { port } = await startServer((_, port) => [
      { ntlm: NTLM_USERS },
      python,
      ...[
        script,
        String(port),
        join(cwd, "cert"),
        join(cwd, "key"),
        boundWith,
        echoed(),
      ],
    ]);
    const tls = { ca: readFileSync(join(cwd, "cert")) };
    return (path, options) =>
      clientOf(`https://127.0.0.1:${port}/${path}`, "ntlm", domainAnn, {
        tls,
        ...options,
      });
  }
  const EC = "ec -pkeyopt ec_paramgen_curve:P-256";

  test.each([
    [EC, "sha384", "sha384"],
    ["rsa:2048", "sha512", "sha512"],
    ["rsa:2048", "sha1", "sha256"],
  ])(
    "NTLM is bound to a certificate of %s with %s, and has a MIC",
    async (...kind) => {
      const client = await boundServer(...kind);
      const shop = client("shop");
      // This server keeps no login, so the later calls meet a 401 first.
      for (let n = 0; n < 3; n++)
        expect(await shop.echo({ text: "" })).toEqual({ text: "hi" });
      for (const path of ["relayed", "tampered"])
        expect((await failure(client(path).echo({ text: "" }))).status).toBe(
          401,
        );
    },
  );

  describeProxy("through a proxy", () => {
    test("NTLM keeps to one tunnel", async () => {
      const proxy = await startTinyproxy();
      try {
        const client = await boundServer(EC, "sha256", "sha256");
        const shop = client("shop", { proxy: proxy.url, noProxy: "" });
        expect(await shop.echo({ text: "" })).toEqual({ text: "hi" });
        expect(proxy.requests()).toHaveLength(2);
      } finally {
        await proxy.stop();
      }
    });
  });
});
