// Kerberos reads the real environment, which Jest hides, so each client is a process.
import { execFileSync } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import { createServer, request as forward } from "node:http";
import { join } from "node:path";
import { buildSync } from "esbuild";
import {
  describeKerberos,
  kerberosPackage,
  startKdc,
} from "../support/kerberos.js";
import { startMock } from "../support/mock.js";
import { cleanEnvironment } from "../support/proxy.js";
import { startApache } from "../support/web-servers.js";
import { root, run, temporaryFolder, wsimport } from "../support/workspace.js";

const wsdl = join(root, "fixtures/vault/vault.wsdl");

const PROGRAM = `import { createPort11Client } from "./vault/index.js";
import { logging } from "./vault/runtime/index.js";
import { httpAuth } from "./vault/runtime/node.js";

const { endpoint, options, calls = 1, logs } = JSON.parse(process.argv[2]);
const features = [httpAuth("negotiate", options), ...(logs ? [logging()] : [])];
const client = createPort11Client({ endpoint, features });
const call = () => client.echo({}).then(() => "ok", (it) => it.code + " " + it.message);
const results = await Promise.all(Array.from({ length: calls }, call));
console.log(JSON.stringify([...new Set([...results, await call()])]));
`;

describeKerberos("Negotiate at Apache, with a KDC", () => {
  let kdc, origin, app, withoutPackage;
  /** What passed on its way to Apache. `tamper` changes the token of each accepted login. */
  let seen, tamper;
  let apache;
  const relay = createServer((request, response) => {
    const { url: path, method, headers } = request;
    const to = { host: "127.0.0.1", port: apache.port, path, method, headers };
    request.pipe(
      forward({ ...to, agent: false }, (reply) => {
        const { "www-authenticate": proof, ...rest } = reply.headers;
        const status = reply.statusCode;
        seen.push({ status, token: headers.authorization, proof, ...rest });
        const given = status === 200 ? tamper(proof) : proof;
        response.writeHead(status, {
          ...rest,
          ...(given && { "www-authenticate": given }),
        });
        reply.pipe(response);
      }),
    );
  });

  beforeAll(async () => {
    kdc = await startKdc({
      ann: ["ann"],
      apache: ["HTTP/127.0.0.1", "HTTP/shop.test"],
      other: ["HTTP/other.test"],
    });
    execFileSync("/usr/bin/kinit", ["-k", "-t", "ann", "ann"], kdc);
    const { origin: backend, pathname } = new URL(
      (await startMock([wsdl])).url,
    );
    const places = ["kerberos", "negotiate"].map(
      (it) => `ProxyPass /${it} ${backend}${pathname}`,
    );
    apache = await startApache(
      backend,
      "",
      `${places.join("\n")}
<Location /kerberos>
AuthType GSSAPI
AuthName gss
GssapiAllowedMech krb5
GssapiCredStore keytab:${kdc.cwd}/apache
Header set X-User expr=%{REMOTE_USER}
</Location>`,
      kdc.env,
    );
    await once(relay.listen(0, "127.0.0.1"), "listening");
    origin = `http://127.0.0.1:${relay.address().port}`;

    // The program is bundled before the package is there.
    app = temporaryFolder({ "main.ts": PROGRAM });
    await wsimport([wsdl, "-d", "vault"], { cwd: app });
    const { warnings, outputFiles } = buildSync({
      entryPoints: [join(app, "main.ts")],
      bundle: true,
      minify: true,
      platform: "node",
      format: "esm",
      write: false,
    });
    expect(warnings).toEqual([]);
    withoutPackage = temporaryFolder({ "main.mjs": outputFiles[0].text });
    fs.writeFileSync(join(app, "main.mjs"), outputFiles[0].text);
    fs.mkdirSync(join(app, "node_modules"));
    fs.symlinkSync(kerberosPackage, join(app, "node_modules/kerberos"));
  }, 120_000);
  afterAll(() => (relay.close(), relay.closeAllConnections()));
  beforeEach(() => void ([seen, tamper] = [[], (it) => it]));

  async function call(
    { path = "kerberos", ...rest } = {},
    env = {},
    folder = app,
  ) {
    const argument = JSON.stringify({ endpoint: `${origin}/${path}`, ...rest });
    const { stdout, stderr } = await run(
      process.execPath,
      [join(folder, "main.mjs"), argument],
      { cwd: kdc.cwd, env: cleanEnvironment({ ...kdc.env, ...env }) },
    );
    return { result: JSON.parse(stdout).join("\n"), stderr };
  }
  const statuses = () => seen.map((it) => it.status);

  test("the first call is challenged, and a later one logs in unasked", async () => {
    const { result, stderr } = await call({ logs: true });
    expect(result).toBe("ok");
    expect(statuses()).toEqual([401, 200, 200]);
    expect(seen[1]["x-user"]).toBe("ann@SHOP.TEST");
    expect(stderr).toMatch(/www-authenticate: Negotiate \*\*\*/i);
    for (const { token, proof } of seen.slice(1))
      for (const it of [token, proof])
        expect(stderr).not.toContain(it.slice(-40));
  });

  test("concurrent calls each have a token of their own", async () => {
    const options = { requireMutual: true, spn: "HTTP/shop.test" };
    expect((await call({ options, calls: 12 })).result).toBe("ok");
    expect(statuses()).toEqual(Array(13).fill(200));
    expect(new Set(seen.map((it) => it.token)).size).toBe(13);
  });

  test("a keytab serves in place of kinit", async () => {
    const { result } = await call(
      { options: { principal: "ann@SHOP.TEST" } },
      { KRB5CCNAME: "MEMORY:a", KRB5_CLIENT_KTNAME: join(kdc.cwd, "ann") },
    );
    expect(result).toBe("ok");
  });

  test.each([
    [
      "no ticket",
      {},
      { KRB5CCNAME: "FILE:none" },
      /^HTTP_ERROR .*no Kerberos ticket for HTTP@127.0.0.1: .*Run kinit/,
    ],
    [
      "another user",
      { options: { principal: "bob" } },
      {},
      /^HTTP_ERROR .*Run kinit/,
    ],
    [
      "an unknown SPN",
      { options: { spn: "HTTP@nowhere.test" } },
      {},
      /^HTTP_ERROR .*HTTP@nowhere.test.*does not know that service.*set the spn option/,
    ],
    [
      "another service's SPN",
      { options: { spn: "HTTP@other.test" } },
      {},
      /^HTTP_ERROR .*refused the Kerberos ticket for HTTP@other.test.*set the spn option/,
    ],
    [
      "a server that only does NTLM",
      { path: "negotiate" },
      {},
      /^HTTP_ERROR .*set auth and use httpAuth\("ntlm"\)/,
    ],
  ])("%s is told the way out", async (_, settings, env, advice) => {
    expect((await call(settings, env)).result).toMatch(advice);
    expect(statuses()).not.toContain(200);
  });

  test("a missing package is named", async () => {
    expect((await call({}, {}, withoutPackage)).result).toMatch(
      /^INVALID_OPTION .*Run npm install kerberos/,
    );
  });

  test("a damaged proof, or that of another login, is refused", async () => {
    tamper = (proof) => {
      const bytes = Buffer.from(proof.split(" ")[1], "base64");
      bytes[bytes.length - 5] ^= 1;
      return `Negotiate ${bytes.toString("base64")}`;
    };
    const refused = /SECURITY_FAILED .*not proved that it is HTTP@127.0.0.1/;
    const { result } = await call();
    expect(result).toMatch(refused);
    expect(result).not.toMatch(/^ok$/m);
    const { proof } = seen[1];
    tamper = () => proof;
    expect((await call()).result).toMatch(new RegExp(`^${refused.source}.*$`));
  });

  test("a missing proof is refused only by requireMutual", async () => {
    tamper = () => undefined;
    expect((await call()).result).toBe("ok");
    expect((await call({ options: { requireMutual: true } })).result).toMatch(
      /^SECURITY_FAILED .*sent no token/,
    );
  });

  const tool = (...args) =>
    wsimport(args, { cwd: app, env: cleanEnvironment(kdc.env) });
  const negotiate = ["--auth-scheme", "negotiate"];

  test("the command line logs in for the WSDL and the service", async () => {
    const url = `${origin}/kerberos`;
    const result = await tool(
      ...["call", `${url}?wsdl`, "echo", "--endpoint", url, "--data", "{}"],
      ...[...negotiate, "--spn", "HTTP@shop.test"],
    );
    expect(result).toMatchObject({ status: 0, stderr: "" });
    expect(seen.at(-1)["x-user"]).toBe("ann@SHOP.TEST");
  });

  test.each([
    [[], "--auth-scheme negotiate"],
    [["--user", "ann:secret"], "--auth-scheme negotiate"],
    [[...negotiate, "--spn", "HTTP@nowhere.test"], "or give --spn"],
    [
      [...negotiate, "--user", "ann:secret"],
      "give --user and --auth-scheme ntlm",
    ],
  ])("its advice for %j names flags", async (flags, advice) => {
    const { stderr } = await tool(`${origin}/kerberos?wsdl`, ...flags);
    expect(stderr.replace(/\s+/g, " ")).toContain(advice);
  });
});
