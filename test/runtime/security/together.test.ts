// wsSecurity beside the other features.
import {
  addressing,
  createHeader,
  securityPolicy,
  withReference,
  xmlElement,
} from "../../../src/runtime/index.js";
import { wsSecurity } from "../../../src/runtime/security.js";
import { describeTls } from "../../support/tls.js";
import * as counter from "../addressing/counter.js";
import { tallies } from "../stateful/tally.js";
import { clientOf, makeKeys, requestOf, SEAL, serve } from "./kit.js";

const usernameToken = { username: "ann", password: "s3cret", digest: true };
const passwordOf = () => "s3cret";

test("a reply may have a Security header with only a Timestamp, as WCF's has", async () => {
  const wss = "http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss";
  const text = `<s:Envelope xmlns:s="http://schemas.xmlsoap.org/soap/envelope/" xmlns:u="${wss}-wssecurity-utility-1.0.xsd">
    <s:Header><o:Security s:mustUnderstand="1" xmlns:o="${wss}-wssecurity-secext-1.0.xsd"><u:Timestamp u:Id="_0">
    <u:Created>${new Date().toISOString()}</u:Created></u:Timestamp></o:Security></s:Header>
    <s:Body><v:box xmlns:v="urn:vault"><text>ten</text></v:box></s:Body></s:Envelope>`;
  const client = clientOf({ usernameToken, timestamp: true }, () => ({ text }));
  expect(await client.echo({ text: "" })).toMatchObject({ text: "ten" });
});

test.each([
  [true, []],
  [false, ["POLICY_NOT_MET"]],
])("a policy that asks for a digest sees digest: %s", async (digest, codes) => {
  const seen = [];
  const rule = { anyOf: [["usernameDigest", "timestamp"]], needs: "a digest" };
  await serve({ passwordOf })
    .client(
      { usernameToken: { ...usernameToken, digest }, timestamp: true },
      {
        features: [securityPolicy([rule])],
        onWarning: ({ code }) => seen.push(code),
      },
    )
    .echo({ text: "ten" });
  expect(seen).toEqual(codes);
});

describeTls("signed and encrypted calls", () => {
  let ours, theirs;
  beforeAll(() => {
    const keys = makeKeys();
    const [alice, server] = [keys.alice, keys.server].map((it) => ({
      key: Buffer.from(it.key),
      certificate: Buffer.from(it.certificate),
    }));
    ours = {
      sign: alice,
      verify: { certificates: server.certificate },
      encrypt: { certificate: server.certificate },
      decrypt: alice,
    };
    theirs = {
      sign: server,
      verify: { ca: keys.ca.certificate },
      encrypt: {},
      decrypt: server,
    };
  });

  test.each(["Port11", "Port12", "Port2004"])(
    "reach a stateful instance on %s",
    async (port) => {
      const warnings = [];
      const options = (security) => ({
        features: [wsSecurity(security)],
        onWarning: (it) => warnings.push(it),
      });
      const { manager } = tallies();
      const { url, errors } = await counter.serve(
        manager,
        options(theirs),
        port,
      );
      const factory = counter.client({ endpoint: url, ...options(ours) }, port);
      const reference = await factory.open(10);
      const tally = counter.client(
        withReference(reference, options(ours)),
        port,
      );
      await tally.bump(1);
      await expect(tally.add(-1)).rejects.toMatchObject({
        name: "NegativeFault",
      });
      expect(await tally.add(2)).toBe(13);
      expect([errors, warnings]).toEqual([[], []]);
    },
  );

  test("have their replies protected at a ReplyTo, which only a signer can name", async () => {
    const inbox = await counter.listen();
    const features = [
      wsSecurity(theirs),
      addressing({ allowReplyTo: [inbox.url] }),
    ];
    const { url, errors } = await counter.serve(
      { bump: () => Promise.reject(new Error("secret")) },
      { features },
    );
    const bump = (security) =>
      counter
        .client({
          endpoint: url,
          features: [wsSecurity(security), addressing({ replyTo: inbox.url })],
        })
        .bump(1);
    await expect(bump({ encrypt: ours.encrypt })).rejects.toThrow("security");
    await bump(ours);
    await counter.until(() => inbox.received.length > 0);
    expect(errors).toHaveLength(2);
    expect(inbox.received).toHaveLength(1);
    expect(inbox.received[0].get("SignatureValue")).toBeTruthy();
    expect(inbox.received[0].body).not.toContain("faultstring");
  });

  test("cover what handlers change, and show them plain text", async () => {
    const box = (text) =>
      `<v:box xmlns:v="urn:vault"><text>${text}</text></v:box>`;
    const append = (mark) => ({
      handleMessage(context) {
        const [text] = context.payload()[0].children[0].children;
        context.setPayload(box(text + mark));
        if (context.outbound && mark === "c")
          context.headers.add(createHeader(xmlElement(SEAL, {}, "AQ==")));
      },
    });
    const verify = { ...theirs.verify, headers: [SEAL] };
    const { client } = serve(
      { ...theirs, verify },
      { handlers: [append("s")] },
    );
    const sign = { ...ours.sign, headers: "all" };
    expect(
      await client({ ...ours, sign }, { handlers: [append("c")] }).echo({
        text: "-",
      }),
    ).toMatchObject({ text: "-cssc" });
  });

  test("are protected afresh when a tube sends the same packet again", async () => {
    const twice = {
      process: async (request, next) => (await next(request), next(request)),
    };
    const { client, calls } = serve({ ...theirs, passwordOf });
    await client({ ...ours, usernameToken }, { tubes: [twice] }).echo({
      text: "ten",
    });
    expect(calls).toHaveLength(2);
  });

  test("do not take an empty answer for a reply", async () => {
    await expect(
      clientOf(ours, () => ({ status: 202, text: "" })).echo({ text: "ten" }),
    ).rejects.toMatchObject({ code: "HTTP_ERROR" });
  });

  const times = (n, make) =>
    Array.from({ length: n }, (_, i) => make(i)).join("");
  const long = `u:${"x".repeat(2000)}`;
  const wide = times(9, (i) => ` xmlns:p${i}="${long}${i}"`);
  const uses = times(9, (i) => ` p${i}:a=""`);
  test.each([
    ["repeat", "</ds:SignedInfo>", `<w${wide}>${"<p0:a/>".repeat(900)}</w>`],
    ["sort", "</soap:Body>", `<w${wide}${uses}>${`<a${uses}/>`.repeat(9)}</w>`],
  ])(
    "are refused when long namespaces are costly to %s",
    async (_, end, added) => {
      const { post, errors } = serve(
        { verify: theirs.verify },
        { limits: { maxXmlBytes: 50_000 } },
      );
      const request = await requestOf({ sign: ours.sign });
      const { text } = await post(request.replace(end, added + end));
      expect(text).toContain("InvalidSecurity");
      expect(errors[0].message).toContain("The work of making canonical XML");
    },
  );

  test("leave nothing unsigned within the Signature for a handler to find", async () => {
    let seen;
    const look = {
      handleMessage({ outbound, headers }) {
        if (!outbound)
          seen = JSON.stringify(headers.items.map((it) => it.toElement()));
      },
    };
    const { post } = serve({ verify: theirs.verify }, { handlers: [look] });
    const request = (await requestOf({ sign: ours.sign })).replace(
      "</ds:Signature>",
      "<ds:Object><wsse:Username>admin</wsse:Username></ds:Object>$&",
    );
    expect(request).toContain("admin");
    expect((await post(request)).status).toBe(200);
    expect(seen).toContain("SignatureValue");
    expect(seen).not.toContain("admin");
  });
});
