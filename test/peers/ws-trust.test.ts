import { jest } from "@jest/globals";
import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { createServer } from "node:https";
import { join } from "node:path";
import { buffer } from "node:stream/consumers";
import { fileURLToPath } from "node:url";
import { binaryXml } from "../../src/runtime/binary-xml.js";
import { closeClient } from "../../src/runtime/index.js";
import { childElements, textOf, toElement } from "../../src/runtime/spi.js";
import {
  ADDRESS,
  ann,
  deliver,
  kindOf,
  ordersClient,
  ordersEndpoint,
  passwordOf,
} from "../runtime/security/conversation-kit.js";
import { makeKeys } from "../runtime/security/kit.js";
import { describeDotnet, dotnetCalls } from "../support/dotnet.js";
import { buildGsoapSts, describeGsoap } from "../support/gsoap.js";
import { makeCertificate } from "../support/tls.js";

/** A message's names and fixed URIs, in order. Ids, times and random bytes are left out, and so is the order of headers. */
function outline(element, depth = 0) {
  const fixed = (text) => (/^(http:|\d{3}$)/.test(text) ? text : "…");
  const attributes = element.attributes
    .filter((it) => !/^(Id|mustUnderstand)$/.test(it.localName))
    .map((it) => `${it.localName}=${fixed(it.value)}`)
    .sort();
  const children = childElements(element).map((it) => outline(it, depth + 1));
  if (element.localName === "Header") children.sort();
  const text = children.length === 0 ? fixed(textOf(element)) : "";
  const line = [
    `{${element.namespace}}${element.localName}`,
    ...attributes,
    text,
  ];
  return [" ".repeat(depth) + line.join(" "), ...children].join("\n");
}

describeDotnet(
  "Microsoft's WCF client in a secure conversation with our server",
  () => {
    /** The requests that reached each path. */
    const requests = {};
    let keys, server, calls, endpoints;

    beforeAll(async () => {
      keys = makeKeys();
      const secureConversation = true;
      const byPassword = (options?) =>
        ordersEndpoint({ passwordOf, secureConversation }, options);
      endpoints = {
        password: byPassword(),
        mtom: byPassword({ port: "WsMtom" }),
        binary: byPassword({ features: [binaryXml()] }),
        certificate: ordersEndpoint({
          verify: { ca: keys.ca.certificate, endorsing: true },
          legacyAlgorithms: ["sha1", "rsa-sha1"],
          secureConversation,
        }),
        restarted: byPassword(),
      };
      const { cert, key, folder } = makeCertificate();
      server = createServer({ cert, key }, async (request, response) => {
        const body = await buffer(request);
        const seen = (requests[request.url] ??= []);
        seen.push(body.toString());
        const path = request.url.split("/")[2];
        const name =
          path === "forgetful" && seen.length > 1 ? "restarted" : path;
        const reply = await deliver(endpoints[name] ?? endpoints.password, {
          url: `https://${request.headers.host}${request.url}`,
          headers: request.headers,
          text: body,
        });
        response.writeHead(reply.status, Object.fromEntries(reply.headers));
        response.end(Buffer.from(await reply.arrayBuffer()));
      });
      await once(server.listen(0, "127.0.0.1"), "listening");
      const files = ["alice.crt", "alice.key"].map((it) =>
        join(keys.folder, it),
      );
      calls = await dotnetCalls(
        "Conversations",
        [`https://127.0.0.1:${server.address().port}`, ...files],
        {
          SSL_CERT_FILE: join(folder, "cert"),
        },
      );
    }, 120_000);
    afterAll(async () => {
      server.close();
      for (const { endpoint } of Object.values(endpoints))
        await endpoint.dispose();
    });
    afterEach(() => void jest.restoreAllMocks());

    describe.each([
      ["wsHttp", "2005/02"],
      ["ws2007", "1.3"],
    ])("%s", (binding, version) => {
      test.each(["password", "certificate", "mtom", "binary"])(
        "%s: results, a typed fault, a one-way call and the close",
        (path) => {
          const outcome = (call) => calls[`${binding} ${path} ${call}`];
          expect(outcome("Caller").value).toMatch(
            path === "certificate" ? /CN=alice/ : /^ann$/,
          );
          expect(outcome("Echo")).toEqual({ value: 3000 });
          expect(outcome("Refuse")).toMatchObject({
            message: "Refused.",
            detail: { Code: 7 },
          });
          expect(outcome("Notify")).toEqual({ value: null });
          expect(outcome("concurrent")).toEqual({ value: true });
          expect(outcome("Close")).toEqual({ value: null });
          if (path === "binary") return;
          const kinds = requests[`/${binding}/${path}`].map(kindOf);
          expect(kinds.filter((it) => it !== "Caller").join()).toBe(
            "Issue,Echo,Refuse,Notify,Cancel",
          );
        },
      );

      test("renews its key, and then the renewed one", () => {
        expect(calls[`${binding} renewing`]).toEqual({ value: "ann" });
        expect(requests[`/${binding}/renewing`].map(kindOf).join()).toMatch(
          /Caller,Renew,Caller,Renew,Caller,Cancel$/,
        );
      });

      test.each([
        ["wrong", "InvalidSecurity"],
        ["forgetful", "BadContextToken"],
      ])("reads the refusal at %s", (path, subcode) => {
        expect(calls[`${binding} ${path}`]).toMatchObject({
          error: "MessageSecurityException",
          subcode,
        });
      });

      test("our client sends the messages that Microsoft's does", async () => {
        const { client, caller, wire } = ordersClient(
          { usernameToken: ann, secureConversation: { version } },
          (it) => deliver(endpoints.password, it),
        );
        const start = Date.now();
        for (const minutes of [0, 50, 100]) {
          jest.spyOn(Date, "now").mockReturnValue(start + minutes * 60_000);
          await caller();
        }
        await closeClient(client);
        const outlines = (texts) =>
          [...new Set(texts.map((it) => outline(toElement(it))))].sort();
        const theirs = [
          ...requests[`/${binding}/renewing`],
          requests[`/${binding}/password`][1],
        ];
        expect(outlines(wire.map((it) => it.text))).toEqual(outlines(theirs));
      });

      test("our client opens a context with a certificate as Microsoft's does", async () => {
        const sign = { ...keys.alice, endorsing: true, algorithm: "rsa-sha1" };
        const { caller, wire } = ordersClient(
          { sign, secureConversation: { version } },
          (it) => deliver(endpoints.certificate, it),
        );
        await caller();
        const theirs = requests[`/${binding}/certificate`];
        for (const index of [0, 1])
          expect(outline(toElement(wire[index].text))).toBe(
            outline(toElement(theirs[index])),
          );
      });
    });
  },
);

describeGsoap("our client with gSOAP's STS", () => {
  const sts = "https://127.0.0.1/sts";
  let keys, program;
  beforeAll(async () => {
    keys = makeKeys();
    program = await buildGsoapSts(
      fileURLToPath(new URL("gsoap/sts.c", import.meta.url)),
    );
  }, 180_000);

  const run = (input, ...mode) =>
    execFileSync(program, ["server.key", "server.crt", ...mode], {
      cwd: keys.folder,
      input,
      encoding: "utf8",
    });

  function connect(issuedToken) {
    const service = ordersEndpoint({ timestamp: true });
    return ordersClient(
      { issuedToken: { sts, usernameToken: ann, ...issuedToken } },
      (it) => {
        if (it.url !== sts) return deliver(service, it);
        const output = run(it.text);
        return new Response(output.slice(output.indexOf("<")), {
          status: Number(/\d{3}/.exec(output)[0]),
        });
      },
    );
  }

  test.each([
    ["saml2.0", "SAML:2.0"],
    ["saml1.1", "SAML:1.0"],
  ])(
    "gets a %s token once, and its signature verifies in each call",
    async (tokenType, namespace) => {
      const { caller, kinds, wire } = connect({
        tokenType,
        usernameToken: { ...ann, digest: true },
      });
      await caller();
      await caller();
      expect(kinds().join()).toBe("Issue,Caller,Caller");
      const { text } = wire[2];
      expect(text).toContain(`${namespace}:assertion`);
      // gSOAP lists its transforms in the wrong order, which xmlsec1 refuses, so it is its own judge.
      expect(run(text, "verify")).toBe("verified");
      expect(run(text.replaceAll(ADDRESS, "urn:other"), "verify")).toMatch(
        /fault/,
      );
    },
  );

  test("reports a wrong password", async () => {
    const { caller } = connect({
      usernameToken: { ...ann, password: "guess" },
    });
    await expect(caller()).rejects.toMatchObject({
      message: expect.stringContaining("issued no token"),
      subcodes: [{ localName: "FailedAuthentication" }],
    });
  });
});
