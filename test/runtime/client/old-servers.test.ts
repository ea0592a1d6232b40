import { execFileSync, execSync } from "node:child_process";
import { getDiffieHellman } from "node:crypto";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { HttpError } from "wsimport/runtime";
import { inTermsOfFlags } from "../../../src/cli/fetch-flags.js";
import { headerNameCorrector } from "../../../src/runtime/transport/http/node/header-names.js";
import { cleanEnvironment } from "../../support/proxy.js";
import { describeTls } from "../../support/tls.js";
import {
  shopWsdl,
  temporaryFolder,
  wsimport,
} from "../../support/workspace.js";
import {
  echoed,
  envelope,
  failure,
  platforms,
  reply,
  serve,
  setUpWith,
  shopClient,
} from "./shop.js";

const hi = { text: "hi" };

describe.each(platforms)("on %s", (_, create) => {
  const setUp = setUpWith(create);
  const moved = (status, Location) => reply("", status, { Location });

  test.each([301, 302])(
    "the option that a %d names repeats the POST, without credentials",
    async (status) => {
      const real = await serve();
      const { client, endpoint } = await setUp(moved(status, real.endpoint));
      expect((await failure(client.echo(hi))).message).toContain(
        'or set followRedirects: "all".',
      );
      const options = {
        endpoint,
        followRedirects: "all",
        auth: { bearer: "s3cret" },
      };
      expect(await shopClient(options, { create }).echo(hi)).toEqual(hi);
      expect(real.requests).toHaveLength(1);
      expect(real.requests[0]).toMatchObject({
        method: "POST",
        body: expect.stringContaining(">hi<"),
      });
      expect(real.requests[0].headers).not.toHaveProperty("authorization");
    },
  );

  test.each([
    [303, {}],
    [301, { soapHeaders: { tenant: "acme" } }],
  ])(
    '"all" does not follow a %d with %j to another origin',
    async (status, options) => {
      const real = await serve();
      const { client } = await setUp(moved(status, real.endpoint), {
        followRedirects: "all",
      });
      const error = await failure(client.echo(hi, options));
      expect(error.status).toBe(status);
      expect(error.message).not.toContain("followRedirects");
      expect(real.requests).toEqual([]);
    },
  );

  test("an HttpError has the status text, without the request's secrets", async () => {
    const text =
      "Cannot process the message because the content type 'text/xml' was not the expected type";
    const { client } = await setUp(
      (it) => it.writeHead(415, `${text} s3cret`).end(),
      { auth: { bearer: "s3cret" } },
    );
    const error = await failure(client.echo(hi));
    expect(error).toBeInstanceOf(HttpError);
    expect(error.statusText).toBe(`${text} ***`);
    expect(error.message).toContain(`${text} ***`);
  });

  test("errors name the operation, and the endpoint without credentials", async () => {
    const { client, endpoint } = await setUp(reply("", 500));
    const other = `${endpoint.replace("//", "//ann:s3cret@")}2?key=s3cret`;
    expect(await failure(client.echo(hi, { endpoint: other }))).toMatchObject({
      operation: "echo",
      endpoint: `${endpoint}2`,
    });
    expect(await failure(client.notify({}))).toMatchObject({
      code: "INVALID_VALUE",
      operation: "notify",
      endpoint,
    });
  });

  test.each([
    ["1.1", "<faultstring>no</faultstring><detail> No rights\n</detail>"],
    [
      "1.2",
      "<e:Reason><e:Text>no</e:Text></e:Reason><e:Detail><![CDATA[No rights]]><t:x>1</t:x></e:Detail>",
    ],
  ])(
    "the text of a %s fault's detail is in the error",
    async (version, parts) => {
      const { client } = await setUp(
        reply(envelope(`<e:Fault>${parts}</e:Fault>`, { version }), 500),
      );
      expect(await failure(client.echo(hi))).toMatchObject({
        reason: "no",
        detailText: "No rights",
        message: "no (detail: No rights)",
      });
    },
  );
});

test.each([
  "X-Frame-Options : DENY",
  "Bad (name): x",
  "A: b\nC: d",
  "Set-Cookie: guard=\x01abc",
])("the option that the error names reads the header %j", async (line) => {
  const { endpoint } = await serve(({ socket }) =>
    socket.end(
      `HTTP/1.1 200 OK\r\nConnection: close\r\n${line}\r\nContent-Length: ${echoed().length}\r\n\r\n${echoed()}`,
    ),
  );
  const lenient = shopClient({ endpoint, insecureHTTPParser: true });
  expect((await lenient.echo.withResponse(hi)).value).toEqual(hi);
  expect((await failure(shopClient({ endpoint }).echo(hi))).message).toContain(
    "set insecureHTTPParser: true",
  );
  expect(() =>
    shopClient({ endpoint, insecureHTTPParser: true, fetch }),
  ).toThrow("does not apply to fetch");
});

test.each([1, 7, 500])(
  "header names are corrected in chunks of %d, and the body is left alone",
  (size) => {
    const response = (header) =>
      `HTTP/1.1 100 Continue\r\n\r\nHTTP/1.1 200 OK\r\n${header} b : c\r\n d : e\r\n\r\nf : g`;
    const bytes = Buffer.from(response("A :"));
    const correct = headerNameCorrector();
    for (let at = 0; at < bytes.length; at += size)
      correct(bytes.subarray(at, at + size));
    expect(bytes.toString()).toBe(response("A: "));
  },
);

describeTls("old TLS", () => {
  let folder, key, cert;
  beforeAll(() => {
    folder = temporaryFolder();
    for (const command of [
      "req -x509 -newkey rsa:2048 -nodes -days 2 -subj /CN=shop -addext subjectAltName=IP:127.0.0.1 -keyout key -out cert",
      "pkcs12 -export -legacy -inkey key -in cert -passout pass:sesame -out old.pfx",
    ])
      execFileSync("openssl", command.split(" "), {
        cwd: folder,
        stdio: "pipe",
      });
    [key, cert] = ["key", "cert"].map((it) => readFileSync(join(folder, it)));
  });

  /** The 1,024-bit group of RFC 2409, as the DER sequence of its prime and the generator 2. */
  const smallGroup = () => {
    const der = Buffer.from(
      `30818702818100${getDiffieHellman("modp2").getPrime("hex")}020102`,
      "hex",
    );
    return `-----BEGIN DH PARAMETERS-----\n${der.toString("base64").replace(/.{64}/g, "$&\n")}\n-----END DH PARAMETERS-----\n`;
  };
  const tls10 = {
    minVersion: "TLSv1",
    maxVersion: "TLSv1",
    ciphers: "DEFAULT@SECLEVEL=0",
  };
  const smallDh = {
    maxVersion: "TLSv1.2",
    ciphers: "DHE-RSA-AES128-GCM-SHA256:@SECLEVEL=0",
    dhparam: smallGroup(),
  };
  const answer = (response, { method }) =>
    response.end(method === "GET" ? readFileSync(shopWsdl) : echoed());
  const level2 = "DEFAULT@SECLEVEL=2";

  test.each([
    ["TLS 1.0", tls10, {}],
    ["TLS 1.0", tls10, { minVersion: "TLSv1" }],
    ["small Diffie-Hellman", smallDh, { ciphers: level2 }],
    [
      "small Diffie-Hellman",
      smallDh,
      { ciphers: "DEFAULT@SECLEVEL=0", minDHSize: 2048 },
    ],
    ["old ciphers", smallDh, { ciphers: "ECDHE" }],
  ])(
    "the options that the error gives for %s work (%#)",
    async (problem, old, tls) => {
      const { endpoint } = await serve(answer, { key, cert, ...old });
      const { message } = await failure(
        shopClient({ endpoint, tls: { ca: cert, ...tls } }).echo(hi),
      );
      expect(message).toContain(problem);
      expect(inTermsOfFlags(message)).toMatch(/To allow that, give --tls-/);
      const advised = JSON.parse(
        /set tls: (\{.*\})/.exec(message)[1].replace(/(\w+):/g, '"$1":'),
      );
      const client = shopClient({
        endpoint,
        tls: { ca: cert, ...tls, ...advised },
      });
      expect(await client.echo(hi)).toEqual(hi);
    },
  );

  const look = (url, flags, env = {}) =>
    wsimport(["describe", url, "--ca", "cert", ...flags], {
      cwd: folder,
      env: cleanEnvironment(env),
    });

  test.each([
    ["TLS 1.0", tls10, []],
    ["small Diffie-Hellman", smallDh, ["--tls-ciphers", level2]],
  ])(
    "the flags that the command line gives for %s work",
    async (problem, old, flags) => {
      const { endpoint } = await serve(answer, { key, cert, ...old });
      const { stderr } = await look(endpoint, flags);
      expect(stderr).toContain(problem);
      const advised = /give (--tls-.*)\./.exec(stderr)[1].split(" ");
      expect((await look(endpoint, advised)).stdout).toContain("placeOrder");
    },
    60_000,
  );

  test("both ways that the error gives for an RC2-encrypted PFX work", async () => {
    const { endpoint } = await serve(answer, {
      key,
      cert,
      ca: cert,
      requestCert: true,
    });
    const clientWith = (name) =>
      shopClient({
        endpoint,
        tls: {
          ca: cert,
          pfx: readFileSync(join(folder, name)),
          passphrase: "sesame",
        },
      });
    const { message } = await failure((async () => clientWith("old.pfx"))());
    for (const [, command] of message.matchAll(/`(.*?)`/g))
      execSync(`${command} -passin pass:sesame -passout pass:sesame`, {
        cwd: folder,
        stdio: "pipe",
      });
    expect(await clientWith("new.pfx").echo(hi)).toEqual(hi);

    const NODE_OPTIONS = /NODE_OPTIONS=([\w-]+)/.exec(message)[1];
    const flags = ["--pfx", "old.pfx", "--passphrase", "sesame"];
    expect((await look(endpoint, flags, { NODE_OPTIONS })).stdout).toContain(
      "placeOrder",
    );
  }, 60_000);
});
