import { once } from "node:events";
import { connect } from "node:net";
import {
  addressing,
  clientFault,
  requestError,
} from "../../../src/runtime/index.js";
import { publish } from "../../../src/runtime/node.js";
import { wsSecurity } from "../../../src/runtime/security.js";
import { echo, echoing, post, shop } from "./shop.js";

function watched(options = {}, implementation = echoing) {
  const [rejections, errors] = [[], []];
  const { endpoint } = shop(implementation, {
    onRejected: (it) => rejections.push(it),
    onError: (it) => errors.push(it),
    ...options,
  });
  return { endpoint, rejections, errors };
}

const mustUnderstand = echo().replace(
  /<(\w+):Body/,
  '<$1:Header><h xmlns="urn:h" $1:mustUnderstand="1"/></$1:Header>$&',
);
const refusing = () => Promise.reject(requestError("Over quota.", 429));

test.each([
  [401, /Authentication/, { authenticate: () => false }, echo()],
  [500, /./, {}, "<a"],
  [500, /not understood/, {}, mustUnderstand],
  [413, /maxXmlBytes/, { limits: { maxXmlBytes: 10 } }, echo()],
  [429, /quota/, { interceptors: [refusing] }, echo()],
  [500, /header/i, { features: [addressing({ required: true })] }, echo()],
  [
    500,
    /Security header/,
    { features: [wsSecurity({ passwordOf: () => "" })] },
    echo(),
  ],
])(
  "a %i is reported once, as %s, and onError hears what it would anyway",
  async (status, reason, options, body) => {
    const { endpoint, rejections, errors } = watched(options);
    const unwatched = watched({ ...options, onRejected: undefined });
    expect((await post(endpoint, body)).status).toBe(status);
    await post(unwatched.endpoint, body);
    expect(rejections).toMatchObject([
      { status, reason: expect.stringMatching(reason) },
    ]);
    expect(errors.length).toBe(unwatched.errors.length);
  },
);

test("a method's result, fault or failure is no rejection", async () => {
  for (const error of [undefined, clientFault("No."), new Error("bug")]) {
    const { endpoint, rejections } = watched(
      {},
      error ? { echo: () => Promise.reject(error) } : echoing,
    );
    await post(endpoint, echo());
    expect(rejections).toEqual([]);
  }
});

test("the reason is one short line, and a failing hook costs no reply", async () => {
  const error = requestError(`a\r\nb\u2028\x1b${"c".repeat(9000)}`);
  const { endpoint, rejections } = watched({
    authenticate: () => Promise.reject(error),
  });
  await post(endpoint, echo());
  expect(rejections).toMatchObject([
    { error, reason: `a  b  ${"c".repeat(494)}` },
  ]);
  const broken = watched({ onRejected: () => Promise.reject(error) });
  expect((await post(broken.endpoint, "<a")).status).toBe(500);
  expect(broken.errors).toEqual([error]);
});

test("what the host answers by itself is reported too", async () => {
  let enter, leave;
  const entered = new Promise((it) => (enter = it));
  const held = (input) => (
    enter(),
    new Promise((it) => (leave = () => it(input)))
  );
  const { endpoint, rejections } = watched({}, { echo: held });
  const server = await publish("http://127.0.0.1:0/shop", endpoint);
  const send = async (path, init) => {
    const response = await fetch(new URL(path, server.url), init);
    return (await response.text(), response.status);
  };
  const call = {
    method: "POST",
    headers: { "Content-Type": "text/xml" },
    body: echo(),
  };
  const statuses = [
    await send("/shop", { method: "PUT" }),
    await send("/shop", { method: "POST", body: "a" }),
    await send("/other?key=secret"),
    await send("/shop", { headers: { long: "a".repeat(20_000) } }),
  ];
  const socket = connect(Number(new URL(server.url).port), "127.0.0.1");
  await once(socket.end("nonsense\r\n\r\n").resume(), "close");
  const running = send("/shop", call);
  await entered;
  const closed = server.close();
  statuses.push(400, await send("/shop", call));
  leave();
  await Promise.all([running, closed]);
  expect(statuses).toEqual([405, 415, 404, 431, 400, 503]);
  expect(rejections.map((it) => it.status)).toEqual(statuses);
  expect(rejections[2]).toMatchObject({
    reason: "No endpoint is published at /other.",
    remoteAddress: "127.0.0.1",
  });
});
