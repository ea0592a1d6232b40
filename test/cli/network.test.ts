import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { serve } from "../runtime/client/shop.js";
import { definitions } from "../support/parse.js";
import {
  cleanEnvironment,
  describeProxy,
  startTinyproxy,
} from "../support/proxy.js";
import { describeTls, makeCertificate } from "../support/tls.js";
import {
  readFiles,
  shopWsdl,
  temporaryFolder,
  wsimport,
} from "../support/workspace.js";

const shop = readFileSync(shopWsdl, "utf8");
const BASIC = `Basic ${btoa("ann:s3cret:@/")}`;
const open = (response) => response.end(shop);
const guarded =
  (wanted, body = shop) =>
  (response, { headers }) =>
    headers.authorization === wanted
      ? response.end(body)
      : response.writeHead(401).end();
const importing = (url) =>
  definitions(`<import namespace="urn:example:shop" location="${url}"/>`);

/** Whatever the outcome, no secret is printed or stored. */
async function cli(args, { env = {}, files = {} } = {}) {
  const cwd = temporaryFolder({ "node_modules/.keep": "", ...files });
  const result = await wsimport(args, { cwd, env: cleanEnvironment(env) });
  const written = Object.entries(readFiles(cwd)).filter(
    ([name]) => !(name in files),
  );
  const secrets = new RegExp(`s3cret|pr0xy-pw|sesame|${BASIC.slice(6, 18)}`);
  expect(JSON.stringify([result, written])).not.toMatch(secrets);
  return { ...result, generated: existsSync(join(cwd, "out/index.ts")) };
}
const build = (url, flags = [], options?) =>
  cli([url, "-d", "out", "--runtime", "package", ...flags], options);
/** It fetches as a build does, and is quicker. */
const look = (url, flags = [], options?) =>
  cli(["describe", url, ...flags], options);
const described = {
  status: 0,
  stderr: "",
  stdout: expect.stringContaining("placeOrder"),
};
const built = { status: 0, stderr: "", generated: true };

describe("credentials", () => {
  test("a 401 names the flags", async () => {
    const { endpoint } = await serve(guarded(BASIC));
    const { status, stderr } = await build(endpoint);
    expect([status, stderr]).toEqual([
      1,
      expect.stringMatching(/401[^]*--user.*WSIMPORT_PASSWORD/),
    ]);
    expect((await build(endpoint, ["-u", "bob:s3cret"])).stderr).toContain(
      "refused the credentials",
    );
  });

  test.each([
    [["--user", "ann"], { WSIMPORT_PASSWORD: "s3cret:@/" }, BASIC],
    [[], { WSIMPORT_USERNAME: "ann", WSIMPORT_PASSWORD: "s3cret:@/" }, BASIC],
    [[], { WSIMPORT_TOKEN: "s3cret" }, "Bearer s3cret"],
    [["--bearer", "s3cret"], { WSIMPORT_USERNAME: "bob" }, "Bearer s3cret"],
  ])("come from %j and %j", async (flags, env, wanted) => {
    const { endpoint } = await serve(guarded(wanted));
    expect(await look(endpoint, flags, { env })).toMatchObject(described);
  });

  test("and headers stay with the WSDL's origin", async () => {
    const other = await serve(open);
    const home = await serve(guarded(BASIC, importing(other.endpoint)));
    const flags = [
      "-u",
      "ann:s3cret:@/",
      "-H",
      "X-Vendor: s3cret",
      "--server",
      "--verbose",
    ];
    expect(await build(home.endpoint, flags)).toMatchObject(built);
    expect(home.requests[0].headers["x-vendor"]).toBe("s3cret");
    expect(other.requests[0].rawHeaders.join()).not.toMatch(
      /s3cret|authorization/i,
    );
  });

  test("and a repeated header keeps each value", async () => {
    const { endpoint, requests } = await serve(open);
    const lines = ["X-Tag: a", "x-tag: b", "Cookie: a=1", "Cookie: b=2"];
    const flags = lines.flatMap((it) => ["-H", it]);
    expect(await build(endpoint, flags)).toMatchObject(built);
    expect(requests[0].headers).toMatchObject({
      "x-tag": "a, b",
      cookie: "a=1; b=2",
    });
  });

  test("come from the config", async () => {
    const { endpoint: wsdl } = await serve(guarded(BASIC));
    const auth = { username: "ann", password: "s3cret:@/" };
    const files = {
      "wsimport.config.json": { wsdl, auth, outDir: "out", runtime: "package" },
    };
    expect(await cli([], { files })).toMatchObject(built);
  });

  test("come from -Xauthfile, for each origin its own", async () => {
    const other = await serve(guarded(`Basic ${btoa("bob:s3cret")}`));
    const home = await serve(guarded(BASIC, importing(other.endpoint)));
    const auth = [
      "# Staging",
      home.endpoint.replace("//", "//eve:wrong@") + "/else",
      home.endpoint.replace("//", "//ann:s3cret:%40/@") + "?wsdl",
      other.endpoint.replace("//", "//bob:s3cret@").replace("shop", "*"),
    ].join("\r\n");
    const url = `${home.endpoint}?wsdl`;
    expect(
      await build(url, ["-Xauthfile", "auth"], { files: { auth } }),
    ).toMatchObject(built);
    const { stderr } = await build(url, ["-Xauthfile", "auth"], {
      files: { auth: "\nann:s3cret" },
    });
    expect(stderr).toContain("auth:2: error: The line is not a URL");
  });

  test("a gateway's cookie comes back", async () => {
    const { endpoint } = await serve((response, { headers }) =>
      headers.cookie === "id=1"
        ? open(response)
        : response
            .writeHead(302, { location: "/shop", "set-cookie": "id=1" })
            .end(),
    );
    expect(await look(endpoint)).toMatchObject(described);
  });

  test.each([
    [["-H", "s3cret"], '"Name: value"'],
    [["-H", "A: s3cret\r\nB: c"], "line break"],
    [["-u", "s3cret"], "WSIMPORT_PASSWORD"],
    [["--proxy", "socks5://a:s3cret@127.0.0.1:1"], "must be an HTTP proxy"],
    [["--ca", "none.pem"], "none.pem: error: Cannot read"],
  ])("%j is refused", async (flags, message) => {
    const { stderr } = await build("http://127.0.0.1:1/", flags);
    expect(stderr).toContain(message);
  });
});

describeTls("a WSDL over HTTPS", () => {
  let cert, key, file;
  beforeAll(() => {
    const made = makeCertificate();
    ({ cert, key } = made);
    file = (name) => join(made.folder, name);
  });

  test("needs a trusted authority", async () => {
    const { endpoint } = await serve(open, { cert, key });
    expect(await build(endpoint)).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/not trusted[^]*--ca.*NODE_EXTRA_CA_CERTS/),
      generated: false,
    });
    expect(await build(endpoint, ["--ca", file("cert")])).toMatchObject(built);
    const env = { NODE_EXTRA_CA_CERTS: file("cert") };
    expect(await look(endpoint, [], { env })).toMatchObject(described);
    expect(await look(endpoint, ["--insecure"])).toMatchObject(described);
  });

  test("Java's flag for another host's certificate skips that check alone", async () => {
    const url = (await serve(open, { cert, key })).endpoint.replace(
      "127.0.0.1",
      "localhost",
    );
    const [ca, flag] = [
      ["--ca", file("cert")],
      "-XdisableSSLHostnameVerification",
    ];
    expect((await build(url, ca)).stderr).toContain("--insecure-host");
    expect((await build(url, [flag])).stderr).toContain("not trusted");
    expect(await build(url, [flag, ...ca])).toMatchObject(built);
  });

  test("may need a client certificate", async () => {
    const { endpoint } = await serve(open, {
      cert,
      key,
      ca: cert,
      requestCert: true,
    });
    const ca = ["--ca", file("cert")];
    expect((await build(endpoint, ca)).stderr).toContain(
      "--cert and --key, or --pfx",
    );
    const pem = [...ca, "--cert", file("cert"), "--key", file("key")];
    expect(await look(endpoint, pem)).toMatchObject(described);
    const env = { WSIMPORT_PASSPHRASE: "sesame" };
    expect(
      await look(endpoint, [...ca, "--pfx", file("pfx")], { env }),
    ).toMatchObject(described);
    const tls = { ca: file("cert"), pfx: file("pfx"), passphrase: "sesame" };
    const files = {
      "wsimport.config.json": {
        wsdl: endpoint,
        tls,
        outDir: "out",
        runtime: "package",
      },
    };
    expect(await cli([], { files })).toMatchObject(built);
  });
});

describeProxy("a WSDL through tinyproxy", () => {
  let proxy;
  beforeAll(async () => (proxy = await startTinyproxy()));
  beforeEach(() => proxy.requests());
  afterAll(() => proxy.stop());

  test("by Java's -httpproxy:", async () => {
    const { endpoint } = await serve(open);
    const { stderr } = await build(endpoint, [`-httpproxy:${proxy.address}`]);
    expect(stderr).toMatch(/answered 407[^]*--proxy http:\/\/USER:PASSWORD@/);
    expect(
      await build(endpoint, [`-httpproxy:pat:pr0xy-pw@${proxy.address}`]),
    ).toMatchObject(built);
    expect(proxy.requests()).toEqual([`GET ${endpoint}`, `GET ${endpoint}`]);
  });

  test("by HTTPS_PROXY, in one tunnel for the WSDL and its import", async () => {
    const { cert, key, folder } = makeCertificate();
    const { endpoint } = await serve(
      (response, { url }) =>
        response.end(url === "/shop" ? importing("more") : shop),
      { cert, key },
    );
    const ca = ["--ca", join(folder, "cert")];
    const env = { HTTPS_PROXY: proxy.url };
    expect(await look(endpoint, ca, { env })).toMatchObject(described);
    expect(proxy.requests()).toEqual([`CONNECT ${new URL(endpoint).host}`]);
    const exempt = { ...env, NO_PROXY: "127.0.0.0/8" };
    expect(await look(endpoint, ca, { env: exempt })).toMatchObject(described);
    expect(proxy.requests()).toEqual([]);
    const { stderr } = await build(endpoint, ca, {
      env: { HTTPS_PROXY: proxy.address },
    });
    expect(stderr).toMatch(/from HTTPS_PROXY\) answered 407[^]*--proxy/);
  });
});
