import fs from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { jest } from "@jest/globals";
import {
  addressing,
  createDispatch,
  DataHandler,
  HttpError,
  inMemory,
  mtom,
  retry,
  textOf,
  findElements,
} from "../../../src/runtime/index.js";
import { wsSecurity } from "../../../src/runtime/security.js";
import { recording } from "../../../src/runtime/testing.js";
import { createHttpClient } from "../../../src/runtime/v1/node.js";
import { root, temporaryFolder } from "../../support/workspace.js";
import {
  echoed,
  envelope,
  failure,
  reply,
  schema,
  serve,
  shopClient,
  ShortageFault,
} from "../client/shop.js";
import { makeKeys } from "../security/kit.js";
import { echoing, published, shop } from "../server/shop.js";

let file;
beforeEach(() => void (file = join(temporaryFolder(), "tapes/shop.json")));
afterEach(() => jest.restoreAllMocks());
const saved = () => fs.readFileSync(file, "utf8");

const offline = {
  endpoint: "http://shop.test/shop",
  fetch: () => Promise.reject(new Error("The network was used.")),
};
const replaying = (features = [], options = {}) =>
  shopClient({
    ...offline,
    features: [recording({ file, mode: "replay", ...options }), ...features],
  });
const recordingOf = (implementation = echoing, options = {}) =>
  shopClient({
    ...offline,
    features: [
      inMemory(shop(implementation).endpoint),
      recording({ file, mode: "record", ...options }),
    ],
  });

test("results, headers, faults and one-way calls replay, and equal requests keep their order", async () => {
  let calls = 0;
  const implementation = {
    notify() {},
    async echo({ text }, context) {
      const call = ++calls;
      if (call === 3) throw new ShortageFault("Sold out.", { left: 0 });
      // The first call ends last.
      if (call === 1) await new Promise((resolve) => setTimeout(resolve, 20));
      context.responseSoapHeaders = { quota: call };
      return { text: `${text}\r\n<&> ${call}` };
    },
  };
  const run = async (client) => {
    const call = () =>
      client.echo
        .withResponse({ text: "é" })
        .then(({ value, soapHeaders, http }) => [
          value,
          soapHeaders,
          http.status,
        ]);
    const results = await Promise.all([call(), call()]);
    const fault = await failure(call());
    return [
      results,
      fault instanceof ShortageFault,
      fault.detail,
      fault.status,
      await client.notify({ text: "" }),
    ];
  };
  const live = await run(recordingOf(implementation));
  expect(live.slice(1)).toEqual([true, { left: 0 }, 500, undefined]);
  const client = replaying([], { file: pathToFileURL(file) });
  expect(await run(client)).toEqual(live);
  await expect(client.echo({ text: "é" })).rejects.toThrow(
    "recorded 3 times, and has been replayed as often",
  );
});

test("signed, encrypted and addressed calls replay a year later, with another password", async () => {
  const { alice, server, ca } = makeKeys();
  const serving = wsSecurity({
    passwordOf: () => "real-password",
    sign: server,
    verify: { ca: [ca.certificate] },
    decrypt: server,
    encrypt: {},
  });
  const { url } = await published(
    shop(echoing, { features: [addressing(), serving] }).endpoint,
  );
  const features = (password) => [
    wsSecurity({
      usernameToken: { username: "alice", password, digest: true },
      sign: alice,
      verify: { certificates: [server.certificate] },
      encrypt: { certificate: server.certificate },
      decrypt: alice,
    }),
    addressing({ required: true }),
  ];
  const live = shopClient({
    endpoint: url,
    features: [
      ...features("real-password"),
      recording({ file, mode: "record" }),
    ],
  });
  expect(await live.echo({ text: "hi" })).toEqual({ text: "hi" });
  expect(saved()).not.toMatch(/real-password|Signature|Nonce|Cipher/);
  jest.spyOn(Date, "now").mockReturnValue(Date.now() + 365 * 86_400_000);
  expect(
    await replaying(features("other")).echo.withResponse({ text: "hi" }),
  ).toMatchObject({ value: { text: "hi" }, warnings: [] });
});

test("attachments replay, and those in memory are compared", async () => {
  const { url } = await published(
    shop({
      async echo({ file }, context) {
        context.responseAttachments.add({
          contentId: "note",
          data: DataHandler.from("a note"),
        });
        return {
          text: "",
          file: DataHandler.from((await file.text()).repeat(2000), {
            contentType: "text/csv",
          }),
        };
      },
    }).endpoint,
  );
  const run = async (client, source) => {
    const { value, attachments } = await client.echo.withResponse(
      { text: "", file: DataHandler.from(source) },
      { attachments: { extra: DataHandler.from("x") } },
    );
    return [
      await value.file.text(),
      value.file.contentType,
      await (await attachments.get("note")).text(),
    ];
  };
  const live = shopClient({
    endpoint: url,
    features: [mtom(), recording({ file, mode: "record" })],
  });
  for (const client of [() => live, () => replaying([mtom()])]) {
    const it = client();
    expect(await run(it, "ab")).toEqual([
      "ab".repeat(2000),
      "text/csv",
      "a note",
    ]);
    expect(await run(it, new Blob(["cd"]).stream())).toEqual([
      "cd".repeat(2000),
      "text/csv",
      "a note",
    ]);
  }
  await expect(run(replaying(), "zz")).rejects.toThrow(
    /\+ Body.echo.file = text\/plain.*2 bytes, sha256/,
  );
});

test("secrets are masked under any name, keep their form, and can be sent back", async () => {
  const session = "c2Vzc2lvbi1pZC0x";
  const { endpoint } = await serve(
    reply(
      envelope(`<t:in><t:sessionId>${session}</t:sessionId><t:url>https://shop.test/${session}/</t:url><t:passwordExpired>false</t:passwordExpired>
        <t:pin>4321</t:pin><t:iban>DE02-12030000</t:iban><t:pageToken>page-two</t:pageToken><t:said>hunter2-hunter2 bearer-secret</t:said>
        <t:doc>&lt;a apiKey="inner-key"/></t:doc><t:secret href="#1"/></t:in><multiRef id="1">far-away</multiRef>`),
      200,
      { "Set-Cookie": "id=cookie-secret" },
    ),
  );
  const run = async (options, mode, password) => {
    const features = [
      recording({ file, mode, mask: ["IBAN"], keep: ["pageToken"] }),
    ];
    const dispatch = createDispatch({ ...options, features, mode: "message" });
    const send = async (body) =>
      (
        await dispatch.invoke(
          envelope(body, {
            header: `<t:passport><t:nonce>${Math.random()}</t:nonce><t:timestamp>${performance.now()}</t:timestamp></t:passport>`,
          }),
        )
      ).payload()[0];
    const answer = await send(
      `<t:login><t:password>${password}</t:password></t:login>`,
    );
    const field = (name) => textOf(findElements(answer, name)[0]);
    await send(
      `<t:query><t:ticket>${field("sessionId")}</t:ticket><t:at>${field("url")}</t:at></t:query>`,
    );
    return ["sessionId", "passwordExpired", "pin", "pageToken"].map(field);
  };
  expect(
    await run(
      { endpoint, auth: { bearer: "bearer-secret" } },
      "record",
      "hunter2-hunter2",
    ),
  ).toEqual([session, "false", "4321", "page-two"]);
  expect(saved()).not.toMatch(
    /c2Vzc2|hunter2|-secret|4321|DE02|inner-key|far-away/,
  );
  expect(await run(offline, "replay", "x")).toEqual([
    "10101010",
    "false",
    "0",
    "page-two",
  ]);
});

test("a value that only a later request shows to be secret is masked in the earlier ones", async () => {
  const run = async (client) => {
    const { text: session } = await client.echo({ text: "log in" });
    await client.echo({ text: session });
    return (await client.echo({ text: "query", password: session })).text;
  };
  const echo = ({ text }) => ({
    text: text === "log in" ? 'a&"session"-id' : "done",
  });
  expect(await run(recordingOf({ echo }))).toBe("done");
  expect(saved()).not.toContain("session");
  expect(await run(replaying())).toBe("done");
});

test("a miss shows how the request differs from the nearest one", async () => {
  const live = recordingOf();
  await live.echo({ text: "far", count: [7, 8, 9] });
  await live.echo({ text: "near", count: [1, 2] });
  const error = await failure(
    replaying().echo({ text: "near", count: [1, 3] }),
  );
  expect(error.message).toContain(
    `${file} has no reply for this call of echo.`,
  );
  expect(error.message).toContain(
    '(+):\n  - Body.echo.count[1] = "2"\n  + Body.echo.count[1] = "3"\nIf',
  );
  await expect(replaying().notify({ text: "" })).rejects.toThrow(
    "It has only calls of echo.",
  );
});

test("ignored names are not compared", async () => {
  await recordingOf(echoing, { ignore: ["count"] }).echo({
    text: "a",
    count: [1],
  });
  expect(
    await replaying([], { ignore: ["count"] }).echo({ text: "a", count: [2] }),
  ).toEqual({ text: "a", count: [1] });
});

test("an HTTP error replays, and retry repeats it as it did", async () => {
  const answers = [
    reply("<b>token=abcdef</b>", 401),
    reply("", 503, { "Retry-After": "0", "Call-Not-Run": "true" }),
    reply(echoed("at last")),
  ];
  const { endpoint } = await serve((it) => answers.shift()(it));
  const live = shopClient({
    endpoint,
    features: [retry(), recording({ file, mode: "record" })],
  });
  for (const client of [() => live, () => replaying([retry()])]) {
    const it = client();
    const error = await failure(it.echo({ text: "" }));
    expect([error instanceof HttpError, error.status]).toEqual([true, 401]);
    expect(await it.echo({ text: "" })).toEqual({ text: "at last" });
  }
  expect(saved()).not.toContain("abcdef");
});

test("a port with no envelope replays", async () => {
  const { endpoint } = await serve(
    reply("a,b", 200, { "Content-Type": "text/csv" }),
  );
  const get = {
    location: "/get",
    sends: "query",
    returns: "data",
    input: { element: "t:echo", type: "Echo" },
    output: { element: "t:echoed", type: "Echo" },
  };
  const client = (options, mode) =>
    createHttpClient(
      { schema, binding: { httpMethod: "GET", operations: { get } } },
      { ...options, features: [recording({ file, mode })] },
    );
  expect(
    await (await client({ endpoint }, "record").get({ text: "a" })).text(),
  ).toBe("a,b");
  expect(
    await (await client(offline, "replay").get({ text: "a" })).text(),
  ).toBe("a,b");
  await expect(client(offline, "replay").get({ text: "b" })).rejects.toThrow(
    'text = "b"',
  );
});

test("a file of format 1 opens", async () => {
  file = join(root, "fixtures/testing/format-1.tape.json");
  expect(await replaying().echo({ text: "hi", password: "any" })).toEqual({
    text: "hello",
  });
});

test.each([
  [undefined, "replay", "There is no recording at"],
  ['{ "name": "app" }', "record", "is not a recording: it has no format"],
  ["{", "replay", "is not a recording"],
  ['{ "format": 2 }', "record", "format 2, and this runtime reads format 1"],
  [
    '{ "format": 1, "exchanges": [{}] }',
    "replay",
    "exchanges[0] is incomplete",
  ],
  [undefined, undefined, "a mode of"],
])("the file %s is refused in mode %s", (text, mode, message) => {
  file = join(temporaryFolder(text ? { "it.json": text } : {}), "it.json");
  expect(() => recording({ file, mode })).toThrow(message);
});
