import { setTimeout as sleep } from "node:timers/promises";
import {
  closeClient,
  DataHandler,
  loginSession,
  mtom,
  retry,
} from "../../../src/runtime/index.js";
import {
  echoed,
  envelope,
  failure,
  reply,
  serve,
  shopClient,
  ShortageFault,
} from "./shop.js";

const hi = { text: "hi" };
const textIn = ({ body }) => /text[^>]*>([^<]*)</.exec(body)[1];
const tenantIn = ({ body }) => /tenant[^>]*>([^<]*)</.exec(body)?.[1];
const shortage = (left = 0, headers = {}) =>
  reply(
    envelope(
      `<e:Fault><faultcode>e:Server</faultcode><faultstring>no</faultstring><detail><t:shortage><t:left>${left}</t:left></t:shortage></detail></e:Fault>`,
    ),
    500,
    headers,
  );
const isShortage = (error) => error instanceof ShortageFault;
const numbers = (count) => Array.from({ length: count }, (_, i) => String(i));
const echoAll = (client, count) =>
  Promise.all(
    numbers(count).map(async (text) => (await client.echo({ text })).text),
  );
const once = () => ({
  text: "hi",
  file: DataHandler.from(new Blob(["abc"]).stream()),
});

/** The server gives `answers` in turn, then echoes. */
async function setUp(answers, options) {
  let open = 0;
  const load = { most: 0 };
  const server = await serve((response, request) => {
    load.most = Math.max(load.most, ++open);
    setImmediate(() => {
      open--;
      (answers.shift() ?? reply(echoed(textIn(request))))(response);
    });
  });
  return {
    ...server,
    load,
    client: shopClient({ endpoint: server.endpoint, ...options }),
  };
}

describe("retry({ when })", () => {
  const retrying = (when, more = {}) => ({
    features: [retry({ delayMs: 1, when, ...more }), mtom()],
  });

  test("sees typed faults, and the caller gets the last one", async () => {
    const seen = [];
    const when = async (error, failed) => (
      seen.push([error.detail.left, failed]),
      error.detail.left < 2
    );
    const { client } = await setUp([shortage(1), shortage(2)], retrying(when));
    const error = await failure(client.echo(hi));
    expect([isShortage(error), error.detail]).toEqual([true, { left: 2 }]);
    expect(seen).toEqual([
      [1, { operation: "echo", attempt: 1 }],
      [2, { operation: "echo", attempt: 2 }],
    ]);
  });

  test.each([
    ["a fault", shortage(), {}, 2],
    ["a 429", reply("Slow down", 429), {}, 2],
    [
      "a fault, for a call that forbids it",
      shortage(),
      { idempotent: false },
      1,
    ],
    ["a 500", reply("Oops", 500), {}, 1],
    ["a lost connection", (it) => it.destroy(), {}, 1],
    [
      "a 500, for an idempotent call",
      reply("Oops", 500),
      { idempotent: true },
      2,
    ],
    [
      "a fault whose Retry-After is too long",
      shortage(0, { "Retry-After": "3600" }),
      {},
      1,
    ],
  ])("repeats only what is safe: %s", async (_, answer, options, tries) => {
    const { client, requests } = await setUp(
      [answer],
      retrying(() => true),
    );
    await client.echo(hi, options).catch(() => {});
    expect(requests).toHaveLength(tries);
  });

  test("waits for a fault's Retry-After, until an abort", async () => {
    const controller = new AbortController();
    const onRetry = (error, _, delay) =>
      controller.abort([isShortage(error), delay]);
    const { client } = await setUp(
      [shortage(0, { "Retry-After": "20" })],
      retrying(isShortage, { onRetry }),
    );
    expect(
      await failure(client.echo(hi, { signal: controller.signal })),
    ).toMatchObject({ code: "ABORTED", cause: [true, 20_000] });
  });

  test("a body that streams once ends with its typed fault", async () => {
    const { client, requests } = await setUp(
      [shortage()],
      retrying(isShortage),
    );
    expect(await failure(client.echo(once()))).toBeInstanceOf(ShortageFault);
    expect(requests).toHaveLength(1);
  });
});

describe("maxConcurrentCalls", () => {
  test.each([0, 1.5, "2"])("refuses %j", (maxConcurrentCalls) => {
    expect(() =>
      shopClient({ endpoint: "http://shop.test", maxConcurrentCalls }),
    ).toThrow(/maxConcurrentCalls must be a whole number from 1/);
  });

  test("bounds requests and sockets, and closing waits for the queue", async () => {
    const { client, load, sockets } = await setUp([], {
      maxConcurrentCalls: 3,
    });
    const all = echoAll(client, 60);
    await closeClient(client);
    expect(await all).toEqual(numbers(60));
    expect(load.most).toBeLessThanOrEqual(3);
    expect(sockets.length).toBeLessThanOrEqual(6);
  });

  test("is first come first served, and asks functions at a call's turn", async () => {
    const { client, requests } = await setUp([], {
      maxConcurrentCalls: 1,
      soapHeaders: async () => ({ tenant: String(requests.length) }),
    });
    await echoAll(client, 20);
    expect(requests.map(textIn)).toEqual(numbers(20));
    expect(requests.map(tenantIn)).toEqual(numbers(20));
  });

  test("a slow login elsewhere keeps the order, and the waiting calls' headers fresh", async () => {
    const login = sleep(600);
    const { client, requests } = await setUp([], {
      maxConcurrentCalls: 1,
      soapHeaders: () =>
        login.then(() => ({ tenant: String(requests.length) })),
    });
    await echoAll(client, 5);
    expect(requests.map(textIn)).toEqual(numbers(5));
    expect(requests.map(tenantIn)).toEqual(numbers(5));
  });

  test("a login that was queued before the call that waits for it gets through", async () => {
    const { client, requests } = await setUp([], {
      maxConcurrentCalls: 1,
      async httpHeaders({ input }) {
        if (input.text === "hi") await login;
      },
    });
    const first = client.echo({ text: "first" });
    const waiting = client.echo(hi);
    const login = client.echo({ text: "login" });
    await Promise.all([first, waiting]);
    expect(requests.map(textIn)).toEqual(["first", "login", "hi"]);
  }, 60_000);

  test("waiting is not timed, and an abort leaves the queue", async () => {
    const slow = (response) => sleep(900).then(() => reply(echoed())(response));
    const { client, requests } = await setUp([slow], { maxConcurrentCalls: 1 });
    const controller = new AbortController();
    const first = client.echo(hi);
    const aborted = failure(
      client.echo({ text: "no" }, { signal: controller.signal }),
    );
    const last = client.echo({ text: "last" }, { timeoutMs: 800 });
    controller.abort();
    expect((await Promise.race([aborted, first])).code).toBe("ABORTED");
    await last;
    expect(requests.map(textIn)).toEqual(["hi", "last"]);
  });

  test("failures and back-off give the place to the next call", async () => {
    const { client, requests } = await setUp(
      [(it) => it.destroy(), shortage()],
      {
        maxConcurrentCalls: 1,
        httpHeaders: ({ input }) => (input.text === "0" ? 7 : {}),
        features: [retry({ when: isShortage, delayMs: 1 })],
      },
    );
    await Promise.allSettled(numbers(4).map((text) => client.echo({ text })));
    expect(requests.map(textIn)).toEqual(["1", "2", "3", "2"]);
  });

  test.each([
    [
      "a header function",
      (token) => ({
        soapHeaders: async ({ input }) => ({ tenant: await token(input.text) }),
      }),
    ],
    [
      "an interceptor",
      (token) => ({
        interceptors: [
          async (call, next) => (await token(call.input.text), next(call)),
        ],
      }),
    ],
    ["a bearer function", (token) => ({ auth: { bearer: () => token() } })],
  ])("%s may log in through the same client", async (_, optionsWith) => {
    let login;
    const token = (text) =>
      text === "login"
        ? undefined
        : (login ??= sleep(1)
            .then(() =>
              client.echo({ text: "login" }, { auth: { bearer: "none" } }),
            )
            .then((it) => it.text));
    const { client, load, requests } = await setUp([], {
      maxConcurrentCalls: 1,
      ...optionsWith(token),
    });
    expect(await echoAll(client, 10)).toEqual(numbers(10));
    expect(requests.map(textIn)).toEqual(["login", ...numbers(10)]);
    expect(load.most).toBe(1);
  });
});

describe("loginSession", () => {
  /** The first session ends after `calls` calls. The text "login" logs in. */
  async function setUpSession({
    calls = Infinity,
    lasting = true,
    login = undefined,
    isExpired = isShortage,
    ...options
  } = {}) {
    const state = { logins: 0, served: 0 };
    const { endpoint, requests } = await serve((response, request) => {
      if (request.body.includes(">login<"))
        return reply(echoed(`s${++state.logins}`))(response);
      const alive =
        tenantIn(request) === "s1" ? state.served++ < calls : lasting;
      (alive ? reply(echoed(textIn(request))) : shortage())(response);
    });
    const session = loginSession({
      login: () => login?.(client) ?? client.echo({ text: "login" }),
      isExpired,
    });
    const client = shopClient({
      endpoint,
      interceptors: [session.interceptor],
      soapHeaders: async (call) =>
        call.input.text === "login"
          ? {}
          : { tenant: (await session.of(call)).text },
      ...options,
    });
    return { client, session, state, requests };
  }

  test.each([undefined, 8])(
    "1,000 concurrent calls across an expiry cause one login, with the bound %s",
    async (maxConcurrentCalls) => {
      const { client, state } = await setUpSession({
        calls: 300,
        maxConcurrentCalls,
      });
      expect(state.logins).toBe(0);
      await client.echo(hi);
      expect(state.logins).toBe(1);
      expect(await echoAll(client, 1000)).toEqual(numbers(1000));
      expect(state.logins).toBe(2);
    },
    60_000,
  );

  test("concurrent first calls share a login, and reset forgets it", async () => {
    const { client, session, state } = await setUpSession();
    await echoAll(client, 10);
    expect(state.logins).toBe(1);
    session.reset();
    await echoAll(client, 10);
    expect(state.logins).toBe(2);
  });

  test.each([true, false])(
    "an async isExpired that gives %s is awaited",
    async (expired) => {
      const { client, state } = await setUpSession({
        calls: 0,
        lasting: false,
        isExpired: async () => expired,
      });
      expect(await failure(client.echo(hi))).toBeInstanceOf(ShortageFault);
      expect(state.logins).toBe(expired ? 2 : 1);
    },
  );

  test("a call is repeated only once", async () => {
    const { client, requests } = await setUpSession({
      calls: 0,
      lasting: false,
    });
    expect(await failure(client.echo(hi))).toBeInstanceOf(ShortageFault);
    expect(requests.map(textIn)).toEqual(["login", "hi", "login", "hi"]);
  });

  test("a body that streams once ends with the expiry", async () => {
    const { client } = await setUpSession({ calls: 0, features: [mtom()] });
    expect(await failure(client.echo(once()))).toBeInstanceOf(ShortageFault);
  });

  test("queued calls share a failed login, and a later call tries anew", async () => {
    const refusal = new ShortageFault("Wrong password.", { left: 0 });
    let logins = 0;
    const login = () => (++logins === 1 ? Promise.reject(refusal) : undefined);
    const { client } = await setUpSession({ login, maxConcurrentCalls: 2 });
    const errors = await Promise.all(
      numbers(20).map((text) => failure(client.echo({ text }))),
    );
    expect([new Set(errors), logins]).toEqual([new Set([refusal]), 1]);
    expect(await client.echo(hi)).toEqual(hi);
  });

  test("one caller's abort leaves the login to the others", async () => {
    const { client, state } = await setUpSession();
    const controller = new AbortController();
    const aborted = failure(client.echo(hi, { signal: controller.signal }));
    const other = client.echo(hi);
    controller.abort();
    expect([(await aborted).code, await other, state.logins]).toEqual([
      "ABORTED",
      hi,
      1,
    ]);
  });

  test.each([
    [{ interceptors: [] }, /Add that to the client's interceptors/],
    [{ login: (client) => client.echo(hi) }, /echo is part of the login/],
  ])("a wrong set-up is named: %#", async (options, message) => {
    const { client } = await setUpSession(options);
    expect((await failure(client.echo(hi))).message).toMatch(message);
  });
});
