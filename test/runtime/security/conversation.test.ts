import { jest } from "@jest/globals";
import fs from "node:fs";
import { join } from "node:path";
import { Redis } from "ioredis";
import {
  clientFault,
  closeClient,
  DataHandler,
  inMemory,
  logging,
  mtom,
  retry,
} from "../../../src/runtime/index.js";
import { httpAuth, publish } from "../../../src/runtime/node.js";
import { wsSecurity } from "../../../src/runtime/security.js";
import { clientLimits } from "../../../src/runtime/spi.js";
import { memoryStore, redisStore } from "../../../src/runtime/stateful.js";
import { recording } from "../../../src/runtime/testing.js";
import { contractClient } from "../../../src/toolbox/run.js";
import { describeRedis, startRedis } from "../../support/redis.js";
import { describeTls, makeCertificate } from "../../support/tls.js";
import { temporaryFolder } from "../../support/workspace.js";
import {
  ADDRESS,
  ann,
  bob,
  contract,
  deliver,
  kindOf,
  ordersClient,
  ordersEndpoint,
  passwordOf,
} from "./conversation-kit.js";
import { makeKeys } from "./kit.js";

const SC = "http://schemas.xmlsoap.org/ws/2005/02/sc";
const HOUR = 3_600_000;
const servers = [];

function serve(
  secureConversation = {},
  options = {},
  security = { passwordOf },
) {
  const server = ordersEndpoint({ ...security, secureConversation }, options);
  servers.push(server);
  return server;
}

/** `before` may hold a request up, change its text or answer it. */
function connect(
  server,
  { usernameToken = ann, secureConversation = true, before, ...options } = {},
) {
  return ordersClient(
    { usernameToken, secureConversation },
    async (it) => (await before?.(it)) ?? deliver(server, it),
    options,
  );
}

function advanceClock(ms) {
  const later = Date.now() + ms;
  jest.spyOn(Date, "now").mockReturnValue(later);
}

const identifierIn = (text) => /Identifier>([^<]+)/.exec(text)[1];
const replyTo = async (server, exchange, text = exchange.text) =>
  (await deliver(server, { ...exchange, text })).text();

afterEach(async () => {
  jest.restoreAllMocks();
  for (const { endpoint } of servers.splice(0)) await endpoint.dispose();
});

describe.each([
  ["Ws", true],
  ["Ws", { version: "1.3", derivedKeys: true, algorithm: "hmac-sha256" }],
  ["Basic", { keySize: 128, derivedKeys: true }],
  ["WsMtom", { version: "1.3" }],
])("a conversation on %s with %j", (port, secureConversation) => {
  test("logs in once, renews before its key expires, and is cancelled on close", async () => {
    const server = serve({}, { port });
    const { client, caller, kinds, wire } = connect(server, {
      port,
      secureConversation,
    });
    expect(await Promise.all([caller(), caller()])).toEqual(["ann", "ann"]);
    advanceClock(0.8 * HOUR);
    await Promise.all([caller(), caller()]);
    advanceClock(0.5 * HOUR);
    await expect(client.Refuse({ code: 7 })).rejects.toMatchObject({
      detail: { Code: 7 },
    });
    await closeClient(client);
    expect(kinds().join()).toBe(
      "Issue,Caller,Caller,Renew,Caller,Caller,Refuse,Cancel",
    );
    expect(
      wire
        .filter((it) => it.text.includes("sesame"))
        .map((it) => kindOf(it.text)),
    ).toEqual(["Issue", "Renew"]);
    expect(wire.at(-1).reply).toContain("RequestedTokenCancelled");
    expect(server.ran[3]).toEqual({ name: "ann", username: "ann" });
    expect(server.errors).toEqual([]);
  });

  test("begins again when the server has forgotten it, and runs each call once", async () => {
    const server = serve({}, { port });
    const { client, caller, kinds } = connect(server, {
      port,
      secureConversation,
    });
    await caller();
    const restarted = serve({}, { port });
    server.endpoint = restarted.endpoint;
    await Promise.all([caller(), caller(), client.Notify({ note: "" })]);
    expect(restarted.ran).toHaveLength(3);
    expect(kinds().filter((it) => it === "Issue")).toHaveLength(2);
  });
});

describe("a client", () => {
  test("opens a new context when its key has expired, or cannot be renewed", async () => {
    const server = serve();
    const { caller, kinds } = connect(server);
    await caller();
    advanceClock(1.1 * HOUR);
    await caller();
    server.endpoint = serve().endpoint;
    advanceClock(0.8 * HOUR);
    await caller();
    expect(kinds().join()).toBe("Issue,Caller,Issue,Caller,Renew,Issue,Caller");
  });

  test.each([
    ["abort", () => ({ signal: AbortSignal.timeout(1) }), "ABORTED"],
    ["time-out", () => ({ timeoutMs: 1 }), "TIMEOUT"],
  ])(
    "keeps a handshake going after the %s of the call that began it",
    async (_, limit, code) => {
      let open;
      const gate = new Promise((resolve) => (open = resolve));
      const { caller, kinds } = connect(serve(), { before: () => gate });
      const [first, second] = [caller(limit()), caller()];
      await expect(first).rejects.toMatchObject({ code });
      open();
      expect(await second).toBe("ann");
      expect(kinds()).toEqual(["Issue", "Caller"]);
    },
  );

  test.each([
    ["a proxy's error", () => new Response("Later.", { status: 502 })],
    ["a lost connection", () => Promise.reject(new TypeError("fetch failed"))],
    [
      "a busy endpoint",
      async (it) => {
        const closed = serve();
        await closed.endpoint.dispose();
        return deliver(closed, it);
      },
    ],
  ])("keeps its key when the renewal meets %s", async (_, outage) => {
    let isDown = true;
    const { caller, kinds } = connect(serve(), {
      before: (it) =>
        isDown && kindOf(it.text) === "Renew" ? outage(it) : undefined,
    });
    await caller();
    advanceClock(0.8 * HOUR);
    expect([await caller(), await caller()]).toEqual(["ann", "ann"]);
    isDown = false;
    advanceClock(0.11 * HOUR);
    await caller();
    expect(kinds().join()).toBe(
      "Issue,Caller,Renew,Caller,Caller,Renew,Caller",
    );
  });

  test("has a Kerberos ticket for each handshake, but none at another origin", async () => {
    const kerberos = {
      initializeClient: async () => ({ step: async () => "dGlja2V0" }),
    };
    const { client, caller, wire } = connect(serve(), {
      features: [httpAuth("negotiate", { kerberos })],
      before: ({ headers }) =>
        headers.has("authorization")
          ? undefined
          : new Response("", {
              status: 401,
              headers: { "WWW-Authenticate": "Negotiate" },
            }),
    });
    await caller();
    advanceClock(0.8 * HOUR);
    await caller();
    await expect(caller({ endpoint: "https://127.0.0.1:2/" })).rejects.toThrow(
      "No Kerberos ticket goes to",
    );
    await closeClient(client);
    const sent = wire.filter((it) => it.headers.has("authorization"));
    expect(sent.map((it) => kindOf(it.text)).join()).toBe(
      "Issue,Caller,Renew,Caller,Cancel",
    );
  });

  test.each([
    ["XML", (text) => text],
    [
      "HTML",
      (text) => text.replace(/[&<"'é]/g, (it) => `&#${it.charCodeAt(0)};`),
    ],
    ["named HTML", (text) => text.replaceAll("&", "&amp;")],
    ["JSON", (text) => JSON.stringify(text).replaceAll("&", "\\u0026")],
  ])("masks a password that an error page echoes as %s", async (_, escape) => {
    const password = `open&<"'\\é>.sesame`;
    for (const given of [password, Buffer.from(password)]) {
      const { caller } = connect(undefined, {
        usernameToken: { ...ann, password: given },
        before: ({ text }) =>
          new Response(`[${escape(/Text">([^<]*)/.exec(text)[1])}]`, {
            status: 502,
          }),
      });
      await expect(caller()).rejects.toThrow(/It begins: \["?\*\*\*"?\]$/);
    }
  });

  test("gives up a handshake that nobody waits for", async () => {
    const controller = new AbortController();
    const before = () =>
      controller.signal.aborted
        ? undefined
        : (controller.abort(), new Promise(() => {}));
    const { caller, wire } = connect(serve(), { before });
    await expect(caller({ signal: controller.signal })).rejects.toMatchObject({
      code: "ABORTED",
    });
    await new Promise(setImmediate);
    expect(wire[0].signal.aborted).toBe(true);
    expect(await caller()).toBe("ann");
  });

  test("shares one refusal of a wrong password among concurrent calls", async () => {
    const { caller, kinds } = connect(serve(), {
      usernameToken: { ...ann, password: "guess" },
    });
    for (const { reason } of await Promise.allSettled([caller(), caller()]))
      expect(reason).toMatchObject({
        message: expect.stringContaining("did not open a secure conversation"),
        subcodes: [{ localName: "InvalidSecurity" }],
      });
    expect(kinds()).toEqual(["Issue"]);
  });

  test("does not repeat a call whose method threw BadContextToken", async () => {
    const Caller = jest.fn(() => {
      throw clientFault("Passed on.", {
        subcodes: [{ namespace: SC, localName: "BadContextToken" }],
      });
    });
    await expect(
      connect(serve({}, { methods: { Caller } })).caller(),
    ).rejects.toThrow("Passed on.");
    expect(Caller).toHaveBeenCalledTimes(1);
  });

  test("repeats a call only once for a server that keeps forgetting", async () => {
    const { caller, kinds } = connect(undefined, {
      before: (it) => deliver(serve(), it),
    });
    await expect(caller()).rejects.toMatchObject({
      subcodes: [{ localName: "BadContextToken" }],
    });
    expect(kinds().join()).toBe("Issue,Caller,Issue,Caller");
  });

  test("lets retry() try again after a failed handshake, but not after a call that may have run", async () => {
    const { caller, kinds, wire } = connect(serve(), {
      features: [retry({ delayMs: 0 })],
      before: () =>
        wire.length === 2 ? undefined : new Response("", { status: 502 }),
    });
    await expect(caller()).rejects.toMatchObject({ status: 502 });
    expect(kinds().join()).toBe("Issue,Issue,Caller");
  });

  test("closes although the cancellation fails", async () => {
    const { client, caller, kinds } = connect(serve(), {
      before: ({ text }) =>
        kindOf(text) === "Cancel"
          ? Promise.reject(new Error("gone"))
          : undefined,
    });
    await caller();
    await closeClient(client);
    expect(kinds().at(-1)).toBe("Cancel");
  });

  test("has a context for each address, with the call's HTTP headers, and sends nothing over HTTP", async () => {
    const { caller, kinds, wire } = connect(serve(), {
      httpHeaders: { "X-Gateway": "7" },
      maxConcurrentCalls: 1,
    });
    await caller();
    await caller({ endpoint: `${ADDRESS}2` });
    await expect(
      caller({ endpoint: "http://127.0.0.1/orders" }),
    ).rejects.toThrow("needs HTTPS");
    expect(kinds().join()).toBe("Issue,Caller,Issue,Caller");
    expect(wire[0].headers.get("X-Gateway")).toBe("7");
  });

  test("signs under the user's own prefixes", async () => {
    const prefixes = { "http://www.w3.org/2000/09/xmldsig#": "sig", [SC]: "c" };
    expect(await connect(serve(), { xml: { prefixes } }).caller()).toBe("ann");
    const secureConversation = { derivedKeys: true };
    expect(
      await connect(serve(), {
        secureConversation,
        xml: { prefixes: { [SC]: "c" } },
      }).caller(),
    ).toBe("ann");
  });

  test("sends a message that is larger than it may buffer", async () => {
    const Echo = async ({ order }) => ({
      EchoResult: {
        Note: `${order.Scan.length}`,
      },
    });
    const client = contractClient(contract, "Ws", {
      endpoint: ADDRESS,
      limits: { maxBufferedBytes: 10_000 },
      features: [
        wsSecurity({ usernameToken: ann, secureConversation: true }),
        mtom(),
        inMemory(serve({}, { methods: { Echo } }).endpoint),
      ],
    });
    const { EchoResult } = await client.Echo({
      order: { Scan: new Uint8Array(50_000) },
    });
    expect(EchoResult.Note).toBe("50000");
  });

  test("reports a forgotten context to a call that has consumed its stream", async () => {
    const server = serve();
    const { client, caller, kinds } = connect(server);
    await caller();
    server.endpoint = serve().endpoint;
    const scan = DataHandler.from(new Response("scan").body);
    await expect(
      client.Echo({}, { attachments: { scan } }),
    ).rejects.toMatchObject({
      subcodes: [{ localName: "BadContextToken" }],
    });
    await caller();
    expect(kinds().join()).toBe("Issue,Caller,Echo,Issue,Caller");
  });

  test("repeats a call that WCF's session layer answers with RenewNeeded", async () => {
    const fault = `<s:Envelope xmlns:s="http://www.w3.org/2003/05/soap-envelope"><s:Header>
      <Action xmlns="http://www.w3.org/2005/08/addressing">http://schemas.microsoft.com/ws/2006/05/security/SecureConversationFault</Action>
      <Security xmlns="http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss-wssecurity-secext-1.0.xsd"/></s:Header>
      <s:Body><s:Fault><s:Code><s:Value>s:Sender</s:Value><s:Subcode><s:Value xmlns:c="${SC}">c:RenewNeeded</s:Value></s:Subcode></s:Code></s:Fault></s:Body></s:Envelope>`;
    const { caller, kinds, wire } = connect(serve(), {
      before: () =>
        wire.length === 2 ? new Response(fault, { status: 500 }) : undefined,
    });
    expect(await caller()).toBe("ann");
    expect(kinds().join()).toBe("Issue,Caller,Issue,Caller");
  });

  test("keeps keys and tokens out of logs and recordings", async () => {
    const entries = [];
    const log = () => logging({ log: (it) => entries.push(it) });
    const file = join(temporaryFolder(), "tape.json");
    const { client, caller, wire } = connect(serve({}, { features: [log()] }), {
      features: [log(), recording({ file, mode: "record" })],
    });
    await caller();
    await closeClient(client);
    const secrets = wire
      .flatMap((it) => [
        ...(it.text + it.reply).matchAll(
          /(?:BinarySecret|Identifier|SignatureValue)[^>]*>([^<]+)/g,
        ),
      ])
      .map((it) => it[1]);
    expect(secrets).toHaveLength(7);
    const written = JSON.stringify(entries) + fs.readFileSync(file, "utf8");
    expect(written).toContain("RequestedProofToken");
    expect(secrets.filter((it) => written.includes(it))).toEqual([]);
    const replay = connect(undefined, {
      features: [recording({ file, mode: "replay" })],
    });
    expect([await replay.caller(), replay.kinds()]).toEqual(["ann", []]);
  });
});

describe("an endpoint", () => {
  /** A conversation of each user, as far as a renewal that is kept from the server. */
  async function twoCallers() {
    const server = serve();
    const before = ({ text }) =>
      /Renew|Cancel/.test(kindOf(text))
        ? new Response("", { status: 502 })
        : undefined;
    const both = [ann, bob].map((usernameToken) =>
      connect(server, { usernameToken, before }),
    );
    for (const it of both) await it.caller();
    advanceClock(0.8 * HOUR);
    for (const it of both) {
      await it.caller();
      await closeClient(it.client);
    }
    server.ran.length = 0;
    const [anns, bobs] = both.map(({ wire: [, call, renew, , cancel] }) => ({
      id: identifierIn(call.text),
      renew,
      cancel,
      // The signature covers only the Timestamp, so the cancellation's header serves for a fresh call.
      call: {
        ...call,
        text: call.text.replace(
          /<wsse:Security .*<\/wsse:Security>/,
          /<wsse:Security .*<\/wsse:Security>/.exec(cancel.text)[0],
        ),
      },
    }));
    return { server, anns, bobs };
  }
  const asBob = (text) =>
    text.replace(">ann<", ">bob<").replace(">sesame<", ">swordfish<");
  const TOKEN = /<wsse:UsernameToken.*<\/wsse:UsernameToken>/;

  test.each([
    [
      "a forged identifier",
      "call",
      "BadContextToken",
      (text, { id }) => text.replace(id, `urn:uuid:${crypto.randomUUID()}`),
    ],
    [
      "a key that the context never had",
      "call",
      "BadContextToken",
      (text) =>
        text.replace("</wsc:Identifier>", "$&<wsc:Instance>1</wsc:Instance>"),
    ],
    [
      "a forged signature",
      "call",
      "signature value is wrong",
      (text) => text.replace(/(SignatureValue>)[^<]+/, `$1${"A".repeat(27)}=`),
    ],
    [
      "a token with no signature",
      "call",
      "no UsernameToken",
      (text) => text.replace(/<ds:Signature.*<\/ds:Signature>/, ""),
    ],
    [
      "a changed timestamp",
      "call",
      "changed",
      (text) => text.replace("Z</wsu:Expires>", "0$&"),
    ],
    [
      "another caller's context",
      "call",
      "signature value is wrong",
      (text, own, other) => text.replace(own.id, other.id),
    ],
    [
      "a context beside another caller's password",
      "call",
      "another caller",
      (text, _, other) =>
        text.replace(
          "</wsse:Security>",
          `${TOKEN.exec(other.renew.text)[0]}$&`,
        ),
    ],
    ["a renewal by another caller", "renew", "another caller", asBob],
    [
      "a renewal with a wrong password",
      "renew",
      "is wrong",
      (text) => text.replace(">sesame<", ">guess<"),
    ],
    [
      "a renewal with the key alone",
      "renew",
      "has no credentials",
      (text) => text.replace(TOKEN, ""),
    ],
    [
      "a renewal with the password alone",
      "renew",
      "not signed with",
      (text) => text.replace(/<ds:Signature.*<\/ds:Signature>/, ""),
    ],
    [
      "a renewal of another caller's context",
      "renew",
      "not signed with",
      (text, own, other) => text.replace(`"${own.id}"`, `"${other.id}"`),
    ],
    [
      "a cancellation of another caller's context",
      "cancel",
      "not signed with",
      (text, own, other) => text.replace(`"${own.id}"`, `"${other.id}"`),
    ],
  ])("refuses %s", async (_, kind, cause, change) => {
    const { server, anns, bobs } = await twoCallers();
    const reply = await replyTo(
      server,
      anns[kind],
      change(anns[kind].text, anns, bobs),
    );
    expect(reply).toMatch(/BadContextToken|InvalidSecurity/);
    expect(server.errors[0]?.message ?? reply).toContain(cause);
    expect(server.ran).toEqual([]);
    for (const it of [anns, bobs]) await replyTo(server, it.call);
    expect(server.ran.map((it) => it.name)).toEqual(["ann", "bob"]);
  });

  test("refuses a cancelled context, and its renewal", async () => {
    const { server, anns } = await twoCallers();
    expect(await replyTo(server, anns.cancel)).toContain(
      "RequestedTokenCancelled",
    );
    for (const it of [anns.call, anns.renew])
      expect(await replyTo(server, it)).toContain("BadContextToken");
    expect(server.ran).toEqual([]);
  });

  test("takes a key until it expires, also after its renewal, and no longer", async () => {
    const server = serve({ lifetimeMs: 10_000 });
    const { caller, wire } = connect(server);
    await caller();
    advanceClock(8000);
    await caller();
    expect(await replyTo(server, wire[1])).toContain(">ann<");
    advanceClock(2000);
    expect(await replyTo(server, wire[1])).toContain("BadContextToken");
    expect(await replyTo(server, wire[3])).toContain(">ann<");
  });

  test("holds no conversation over HTTP", async () => {
    const server = serve();
    const { caller, wire } = connect(server);
    await caller();
    for (const it of wire)
      expect(
        await replyTo(server, { ...it, url: "http://127.0.0.1/orders" }),
      ).toContain("InvalidSecurity");
    expect(server.errors.map((it) => it.message)).toEqual(
      Array(2).fill(expect.stringContaining("only over HTTPS")),
    );
  });

  test.each([
    [">256<", ">8<", "KeySize must be"],
    [">256<", ">80000000000<", "KeySize must be"],
    ["/sct<", "/other<", "TokenType must be"],
    ["/Issue<", "/Validate<", "RequestType must be"],
  ])("tells a caller that %s may not be %s", async (from, to, reason) => {
    const before = (it) => void (it.text = it.text.replace(from, to));
    await expect(connect(serve(), { before }).caller()).rejects.toMatchObject({
      reason: expect.stringContaining(reason),
      subcodes: [{ localName: "InvalidRequest" }],
    });
  });

  test("makes the whole key for a caller who sends no entropy", async () => {
    const before = (it) =>
      void (it.text = it.text.replace(/<wst:Entropy.*Entropy>/, ""));
    expect(await connect(serve(), { before }).caller()).toBe("ann");
  });

  test.each([true, false])(
    "dates and addresses the fault for a result that cannot be written (conversation: %s)",
    async (secureConversation) => {
      const methods = { Caller: () => ({ CallerResult: 5 }) };
      const server = serve({}, { methods });
      const { caller, wire } = ordersClient(
        { usernameToken: ann, timestamp: true, secureConversation },
        (it) => deliver(server, it),
      );
      await expect(caller()).rejects.toThrow("Internal server error.");
      const { text, reply } = wire.at(-1);
      expect(reply.match(/<wsu:Timestamp/g)).toHaveLength(1);
      expect(reply).toContain("/soap/fault</wsa:Action>");
      expect(reply).toContain(`RelatesTo>${/MessageID>([^<]+)/.exec(text)[1]}`);
    },
  );

  test("also takes the password with each call", async () => {
    expect(await connect(serve(), { secureConversation: false }).caller()).toBe(
      "ann",
    );
  });

  test("makes room at the cost of the caller who has the most contexts", async () => {
    const server = serve({ maxContexts: 3 });
    const [bobs, busy, idle, last] = [bob, ann, ann, ann].map((usernameToken) =>
      connect(server, { usernameToken }),
    );
    for (const it of [bobs, busy, idle, busy, last]) await it.caller();
    const isOpen = async ({ wire }) =>
      !(await replyTo(server, wire[1])).includes("BadContextToken");
    expect(await Promise.all([bobs, busy, idle, last].map(isOpen))).toEqual([
      true,
      true,
      false,
      true,
    ]);
  });

  test("clears an expired context out of its store", async () => {
    const store = memoryStore();
    const { caller, wire } = connect(
      serve({ store, name: "a", lifetimeMs: 20 }),
    );
    await caller().catch(() => {});
    const key = {
      space: "secureConversation:a",
      id: identifierIn(wire[0].reply),
    };
    const pause = () => new Promise((resolve) => setTimeout(resolve, 10));
    // An expired context cannot be read, but is due until the sweep has removed it.
    while (await store.read(key)) await pause();
    for (let it = 0; it < 300 && (await store.due(key.space, 1)).length; it++)
      await pause();
    expect(await store.due(key.space, 1)).toEqual([]);
  });

  test("opens format 1 of a stored context, and names a later format without quoting it", async () => {
    const store = memoryStore();
    const server = serve({ store, name: "a" });
    const { caller, wire } = connect(server);
    await caller();
    const key = {
      space: "secureConversation:a",
      id: identifierIn(wire[1].text),
    };
    const { secret } = JSON.parse(await store.read(key)).keys[0];
    const put = (format) =>
      store.create(
        key,
        `{"format":${format},"name":"cy","username":"cy","keys":[{"secret":"${secret}","expiresAt":${Date.now() + HOUR}}]}`,
        HOUR,
      );
    await put(1);
    expect(await caller()).toBe("cy");
    await put(2);
    await expect(caller()).rejects.toThrow("Internal server error");
    expect(server.errors[0].message).toMatch(
      /^A stored security context has format 2/,
    );
  });
});

describeTls("a conversation that a certificate opens", () => {
  let keys;
  beforeAll(() => void (keys = makeKeys()));
  const start = () =>
    serve({}, {}, { verify: { ca: keys.ca.certificate, endorsing: true } });
  const as = (who, answer) =>
    ordersClient(
      { sign: { ...who, endorsing: true }, secureConversation: true },
      answer,
    );

  test("is renewed under both signatures, and shows the implementation the certificate", async () => {
    const server = start();
    const { caller, kinds, wire } = as(keys.alice, (it) => deliver(server, it));
    await caller();
    advanceClock(0.8 * HOUR);
    expect(await caller()).toContain("CN=alice");
    expect(kinds().join()).toBe("Issue,Caller,Renew,Caller");
    expect(
      wire.map((it) => it.text.split("<ds:SignatureMethod").length - 1),
    ).toEqual([1, 1, 2, 1]);
    expect(server.ran[1].certificate.toString()).toBe(keys.alice.certificate);
  });

  test("ends with the certificate", async () => {
    const server = serve(
      { lifetimeMs: 240 * HOUR },
      {},
      { verify: { ca: keys.ca.certificate, endorsing: true } },
    );
    const { caller, wire } = as(keys.alice, (it) => deliver(server, it));
    await caller();
    const expires = /Lifetime>.*?Expires[^>]*>([^<]+)/.exec(wire[0].reply)[1];
    expect(Date.parse(expires) - Date.now()).toBeLessThan(25 * HOUR);
  });

  test("is not opened by a stranger", async () => {
    const server = start();
    await expect(
      as(keys.server, (it) => deliver(server, it)).caller(),
    ).rejects.toThrow("did not open");
    expect(server.ran).toEqual([]);
  });
});

describeTls("over a socket", () => {
  test("closing the client cancels its context before its connections end", async () => {
    const { cert, key } = makeCertificate();
    const store = memoryStore();
    const removed = jest.spyOn(store, "remove");
    const { endpoint } = serve({ store, name: "a" });
    const server = await publish("https://127.0.0.1:0/orders", endpoint, {
      tls: { cert, key },
    });
    try {
      const client = contractClient(contract, "Ws", {
        endpoint: server.url,
        tls: { ca: cert },
        features: [
          wsSecurity({ usernameToken: ann, secureConversation: true }),
        ],
      });
      expect(await client.Caller({})).toEqual({ CallerResult: "ann" });
      await closeClient(client);
      expect(removed).toHaveBeenCalledTimes(1);
    } finally {
      await server.close();
    }
  });
});

describeRedis("contexts in Redis", () => {
  test("are shared by the endpoints of one name, and by no others", async () => {
    const redis = await startRedis();
    const connection = new Redis(redis.url);
    try {
      const [a, b, other] = ["orders", "orders", "payroll"].map((name) =>
        serve({ store: redisStore(connection), name }),
      );
      const { client, caller, kinds, wire } = connect(undefined, {
        before: (it) => deliver(wire.length % 2 ? a : b, it),
      });
      await caller();
      await caller();
      advanceClock(0.8 * HOUR);
      await caller();
      expect(await replyTo(other, wire[4])).toContain("BadContextToken");
      await closeClient(client);
      expect(kinds().join()).toBe("Issue,Caller,Caller,Renew,Caller,Cancel");
      expect([a.ran.length, b.ran.length]).toEqual([2, 1]);
      expect(await replyTo(a, wire[4])).toContain("BadContextToken");
      expect(await connection.keys("*")).toEqual([]);
    } finally {
      for (const { endpoint } of servers.splice(0)) await endpoint.dispose();
      connection.disconnect();
      await redis.kill();
    }
  });
});

test("lets a client stream its replies", () => {
  const context = { side: "client", soapVersion: "1.2", limits: clientLimits };
  for (const secureConversation of [false, true]) {
    const feature = wsSecurity({ usernameToken: ann, secureConversation });
    expect(feature.tubes(context).security.headersOnly).toBe(true);
  }
});

test.each([
  [() => serve({ store: memoryStore() }), "store needs a name"],
  [() => serve({ version: "1.3" }), "version is for clients"],
  [() => serve({ lifetime: 1 }), "Unknown option secureConversation.lifetime"],
  [() => serve({}, {}, { timestamp: true }), "needs passwordOf or verify"],
  [() => serve({}, {}, { passwordOf, timestamp: false }), "timestamp: false"],
  [
    () => connect(undefined, { secureConversation: { maxContexts: 1 } }),
    "maxContexts is for servers",
  ],
  [
    () => connect(undefined, { secureConversation: "yes" }),
    "true, false or an object",
  ],
])("refuses bad options: %#", (make, message) => {
  expect(make).toThrow(message);
});
