import { gzipSync } from "node:zlib";
import { logging, parseXml } from "wsimport/runtime";
import { maskXml } from "../../../src/runtime/features/logging/mask-xml.js";
import { isSecretName } from "../../../src/runtime/core/secrets.js";
import {
  echoed,
  failure,
  platforms,
  reply,
  serve,
  shopClient,
} from "./shop.js";

async function logged(answer, options = {}, create?) {
  const entries = [];
  const { endpoint, requests } = await serve(answer);
  const features = [
    logging({ log: (entry) => entries.push(entry), ...options }),
  ];
  return {
    entries,
    endpoint,
    requests,
    client: shopClient({ endpoint, features }, { create }),
  };
}

test.each(platforms)(
  "shows the wire on %s with every credential masked",
  async (_, create) => {
    const body = gzipSync(
      echoed("back", { header: "<t:sessionId>S3CRET</t:sessionId>" }),
    );
    const answer = reply(body, 200, {
      "Content-Encoding": "gzip",
      "Set-Cookie": "a=S3CRET",
    });
    const { client, entries, endpoint, requests } = await logged(
      answer,
      { mask: ["Tenant"] },
      create,
    );
    const security = parseXml(
      '<Security xmlns="urn:wsse"><Password Type="#Text"><![CDATA[S3CRET]]></Password></Security>',
    );
    const value = await client.echo(
      { text: "forth", password: "S3CRET" },
      {
        endpoint:
          endpoint.replace("//", "//ann:S3CRET@") + "?api_key=S3CRET&v=2",
        httpHeaders: { "X-Api-Key": "S3CRET", Cookie: "a=S3CRET" },
        soapHeaders: { tenant: "S3CRET", $any: [security] },
      },
    );
    expect(value).toEqual({ text: "back" });
    expect(requests[0].body.match(/S3CRET/g)).toHaveLength(3);
    expect(entries).toHaveLength(2);
    expect(entries.join()).not.toMatch(/S3CRET|YW5u/);
    for (const part of [
      `--> #1 echo POST ${endpoint}?api_key=***&v=2`,
      "Authorization: ***",
      'SOAPAction: "urn:echo"',
      ">forth<",
      'Type="#Text">***<',
    ])
      expect(entries[0]).toContain(part);
    expect(entries[1]).toMatch(
      /^<-- #1 echo \(\d+ ms\) HTTP 200\n.*<t:text>back</s,
    );
  },
);

test.each([
  ['<a pwd="S" b="1"/>', '<a pwd="***" b="1"></a>'],
  [
    "<p:Token xmlns:p='u' v='S'><b>S<!--S--></b></p:Token>",
    '<p:Token xmlns:p="u" v="***"><b>***</b></p:Token>',
  ],
  [
    "<a>&lt;password>S&lt;/password></a>",
    "<a>&lt;password&gt;***&lt;/password&gt;</a>",
  ],
  [
    '<a><pwd href="#1"/><r id="1">S</r></a>',
    '<a><pwd href="#1"></pwd><r id="***">***</r></a>',
  ],
  ["<a>&#27;[2J</a>", "<a>&#27;[2J</a>"],
  ["<a><passenger>Ann</passenger></a>", "<a><passenger>Ann</passenger></a>"],
])("masks %s", (xml, text) => {
  expect(maskXml(xml, isSecretName)).toEqual({ text, whole: true });
});

test("no cut of a message shows a secret", () => {
  const xml =
    '<a key="§"><password>§&amp;§<![CDATA[§]]></password><b>&lt;pwd>§&lt;/pwd></b></a>';
  for (let length = 0; length < xml.length; length++)
    expect(maskXml(xml.slice(0, length), isSecretName).text).not.toContain("§");
});

test("output is bounded, and the call is not", async () => {
  const text = "é".repeat(100_000);
  const { client, entries } = await logged(reply(echoed(text)), {
    maxBytes: 301,
  });
  expect((await client.echo({ text })).text).toHaveLength(text.length);
  for (const entry of entries) {
    expect(entry.length).toBeLessThan(800);
    expect(entry).toMatch(/:Body>.*maxBytes was reached/s);
  }
});

test("a failure is logged, and a failing logger changes nothing", async () => {
  const { client, entries } = await logged(reply("password=S3CRET", 302));
  expect((await failure(client.echo({ text: "" }))).status).toBe(302);
  expect(entries.slice(1)).toEqual([
    expect.stringContaining("HTTP 302"),
    expect.stringContaining("failed: HTTP_ERROR"),
  ]);
  const broken = await logged(undefined, { log: () => JSON.parse("{") });
  expect(await broken.client.echo({ text: "" })).toEqual({ text: "hi" });
});
