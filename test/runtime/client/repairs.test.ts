import { wsSecurity } from "../../../src/runtime/security.js";
import { describeTls, makeCertificate } from "../../support/tls.js";
import {
  echoed,
  envelope,
  failure,
  platforms,
  reply,
  setUpWith,
} from "./shop.js";

const hi = { text: "hi" };
const bytes = (text: string) => Buffer.from(text, "latin1");
const within = (content: string, options?) =>
  envelope(`<t:echoed>${content}</t:echoed>`, options);
const request = envelope("<t:echo><t:text>hi</t:text></t:echo>");
const renamed = (text: string, name = "answer") =>
  envelope(`<t:${name}><t:text>${text}</t:text></t:${name}>`);
const signature =
  '<ds:Signature xmlns:ds="http://www.w3.org/2000/09/xmldsig#"><ds:SignatureValue>AA==</ds:SignatureValue></ds:Signature>';
const multipart = (root: string) =>
  `\r\n--B1\r\nContent-Type: application/xop+xml; type="text/xml"\r\n\r\n${root}\r\n--B1\r\nContent-ID: <a>\r\n\r\n\xff\0\r\n--B1--\r\n`;
const included = within(
  '<t:text>hi</t:text><t:file><x:Include xmlns:x="http://www.w3.org/2004/08/xop/include" href="cid:a"/></t:file>',
);

const repairable = [
  [
    'bare "&"',
    echoed("A & B &amp; ?a=1&b=2;&#65;&<![CDATA[&amp; &]]>"),
    "A & B & ?a=1&b=2;A&&amp; &",
  ],
  ['bare "&"', echoed("hi", { header: '<t:trace url="?a&b"/>' }), "hi"],
  ['bare "<"', echoed("a < b <= 3 <4"), "a < b <= 3 <4"],
  ['bare "]]>"', echoed("a]]>b"), "a]]>b"],
  ["U+0002", echoed("a\x02b<![CDATA[c\x02d]]><!--\x02-->"), "a\x02bc\x02d"],
  ["two references", echoed("&#xD83D;&#56832;"), "😀"],
  ["two characters", echoed("\xed\xa0\xbd\xed\xb8\x80"), "😀"],
  ["windows-1252", echoed("gr\xf6\xdfe \x80 \xc3\xa9"), "größe € é"],
  [
    "windows-1251",
    `<?xml version="1.0" encoding="windows-1251"?>${echoed("\xcc\xee\xf1\xea\xe2\xe0")}`,
    "Москва",
  ],
  ['prefix "h"', echoed("hi", { header: "<h:trace/>" }), "hi"],
  ['prefix "xsi"', within('<t:text xsi:nil="false">hi</t:text>'), "hi"],
  [
    "text before",
    `<br />\n<b>Notice</b>: x<?xml version="1.0"?>${echoed()}`,
    "hi",
  ],
  ["text after", `${echoed()}\0\0`, "hi"],
  ["text after", `${echoed()}<script>a()</script>`, "hi"],
];

describe.each(platforms)("repairs on %s", (_, create) => {
  const setUp = (
    body: string,
    options = {},
    status = 200,
    type = "text/xml; charset=utf-8",
  ) =>
    setUpWith(create)(reply(bytes(body), status, { "Content-Type": type }), {
      onWarning() {},
      ...options,
    });
  const repaired = (flaw: string) => ({
    code: "REPLY_REPAIRED",
    path: "echo",
    message: expect.stringContaining(flaw),
  });

  test.each(repairable)(
    "%s is repaired with one warning, but not under validate (%#)",
    async (flaw, body, text) => {
      const { value, warnings } = await (
        await setUp(body)
      ).client.echo.withResponse(hi);
      expect(value).toEqual({ text });
      expect(warnings).toEqual([repaired(flaw)]);
      const strict = await setUp(body, { validate: true });
      expect((await failure(strict.client.echo(hi))).code).toMatch(
        /MALFORMED_XML|INVALID_MESSAGE/,
      );
    },
  );

  test.each([
    ["a cut-off reply", echoed("a & b").slice(0, -3)],
    ["a lost end tag", echoed("a & b").replace("</t:echoed>", "")],
    ["a cut-off CDATA section", echoed("& <![CDATA[a")],
    ["a quoted request", `Cannot process: ${request}`],
    ["another operation's reply", envelope("<t:other>&</t:other>")],
    ["the request, sent back", request.replace("hi", "&")],
    ["a quotation under another name", `See ${renamed("hi")}`],
    ["an error with the reply's children", renamed("&", "Error")],
    ["a reply within a page", `<html><body>${echoed()}`],
    ["a reply within an element", `<log>${echoed()}</log>`],
    ["a reply within a comment", `x<!-- ${echoed()} -->`],
    ["two envelopes", echoed() + echoed("ho")],
    ["chunk sizes", `5f\r\n${echoed("h\r\n2a\r\ni")}\r\n0\r\n`],
    ["a DOCTYPE", `<!DOCTYPE a>${echoed("&")}`],
    ["an HTML entity", echoed("& &eacute;")],
    ["half a surrogate pair", echoed("&#xD83D;a")],
    ["an unknown code page", echoed("\xcc\xee\xf1\xea\xe2\xe0")],
    ["a character that is cut short", echoed("a\xe2\x82")],
    ["an undeclared nil", within('<t:text i:nil="true"/>')],
    ["an undeclared prefix in a value", within("<t:text>p:a</t:text><p:b/>")],
    ["a signed reply", echoed("&", { header: signature })],
    ["a signed multipart", multipart(echoed("hi", { header: signature }))],
    ["a multipart with the request", multipart(request)],
    ["a cut-off multipart", multipart(echoed()).slice(0, 190)],
    ["too many flaws", echoed("&".repeat(100_001))],
  ])("%s stays an error", async (_, body) => {
    const codes = [];
    const onWarning = (it) => codes.push(it.code);
    const { client } = await setUp(body, { onWarning });
    expect((await failure(client.echo(hi))).code).toMatch(
      /MALFORMED_XML|INVALID_MESSAGE|HTTP_ERROR/,
    );
    expect(codes).not.toContain("REPLY_REPAIRED");
  });

  test.each([renamed("a & b"), `${renamed("a &amp; b")}\0`])(
    "a reply whose wrapper has another name is repaired (%#)",
    async (body) => {
      const { client } = await setUp(body);
      const { value, warnings } = await client.echo.withResponse(hi);
      expect(value).toEqual({ text: "a & b" });
      expect(warnings.map((it) => it.code).sort()).toEqual([
        "REPLY_REPAIRED",
        "UNKNOWN_ELEMENT",
      ]);
    },
  );

  test("a fault is repaired", async () => {
    const fault = envelope(
      "<e:Fault><faultstring>a & b</faultstring></e:Fault>",
    );
    const { client } = await setUp(`Warning: x\n${fault}`, {}, 500);
    expect(await failure(client.echo(hi))).toMatchObject({
      code: "SOAP_FAULT",
      reason: "a & b",
    });
  });

  test("elements with an undeclared prefix are read by their local names", async () => {
    const { client } = await setUp(
      envelope("<n:echoed><n:text>hi</n:text></n:echoed>"),
    );
    expect(await client.echo(hi)).toEqual(hi);
  });

  test("what the first pass has warned of is not repeated", async () => {
    const { client } = await setUp(
      within("<t:new/><t:text>&#1;&</t:text><t:newer/>"),
    );
    const { warnings } = await client.echo.withResponse(hi);
    expect(warnings.map((it) => it.code).sort()).toEqual([
      "FORBIDDEN_CHARACTER",
      "REPLY_REPAIRED",
      "UNKNOWN_ELEMENT",
      "UNKNOWN_ELEMENT",
    ]);
  });

  test.each([(it) => it.payload(), (it) => it.copy().payload()])(
    "a tube sees the repaired body (%#)",
    async (read) => {
      let seen;
      const process = async (request, next) => {
        const response = await next(request);
        seen = read(response.message)[0].children[0].children;
        return response;
      };
      const { client } = await setUp(echoed("a & b"), { tubes: [{ process }] });
      const { value, warnings } = await client.echo.withResponse(hi);
      expect([seen, value, warnings]).toEqual([
        ["a & b"],
        { text: "a & b" },
        [repaired("&")],
      ]);
    },
  );

  test.each([
    "text/xml",
    "application/xop+xml",
    "multipart/related",
    "multipart/related; boundary=b1",
    "multipart/mixed; boundary=B1",
  ])("a multipart labelled %s is read with its parts", async (type) => {
    const { client } = await setUp(multipart(included), {}, 200, type);
    const { value, warnings } = await client.echo.withResponse(hi);
    expect([...(await value.file.bytes())]).toEqual([255, 0]);
    expect(warnings).toEqual([repaired("MIME multipart")]);
  });

  test("an envelope labelled as a multipart is read", async () => {
    const { client } = await setUp(
      echoed(),
      {},
      200,
      "multipart/related; boundary=B1",
    );
    expect(await client.echo.withResponse(hi)).toMatchObject({
      value: hi,
      warnings: [repaired("plain XML")],
    });
  });
});

describeTls("with WS-Security", () => {
  const callWith = async (security) => {
    const options = { features: [wsSecurity(security)], onWarning() {} };
    const { client } = await setUpWith(platforms[0][1])(
      reply(`x${echoed("&")}`),
      options,
    );
    return client.echo(hi);
  };

  test("a client that verifies repairs nothing", async () => {
    const verify = { certificates: [makeCertificate().cert] };
    expect((await failure(callWith({ verify }))).code).toBe("MALFORMED_XML");
  });

  test("a client that only sends a password repairs", async () => {
    const usernameToken = { username: "ann", password: "sesame", digest: true };
    expect(await callWith({ usernameToken })).toEqual({ text: "&" });
  });
});
