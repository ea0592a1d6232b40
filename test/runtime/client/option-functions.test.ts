import { generate } from "../../../src/index.js";
import {
  createDispatch,
  createHttpDispatch,
  createHeader,
  retry,
  xmlElement,
} from "../../../src/runtime/index.js";
import { compile, COMPILERS } from "../../support/typescript.js";
import {
  linkPackage,
  shopWsdl,
  temporaryFolder,
} from "../../support/workspace.js";
import {
  echoed,
  failure,
  platforms,
  reply,
  serve,
  setUpWith,
  shopClient,
} from "./shop.js";

const hi = { text: "hi" };
const busy = reply("Busy", 503);
const again = () => [retry({ idempotent: true, delayMs: 1 })];
const tenantsOf = ({ body }) =>
  [...body.matchAll(/tenant[^>]*>([^<]+)</g)].map((it) => it[1]);

describe.each(platforms)("on %s", (_, create) => {
  const setUp = setUpWith(create);

  test("functions see the call, and a call's own values win", async () => {
    const { client, requests } = await setUp(undefined, {
      soapHeaders: async ({ operation, input }) => ({
        tenant: `${operation} ${input.text}`,
      }),
      httpHeaders: ({ attempt }) => ({
        "x-a": `try ${attempt}`,
        "x-b": "client",
      }),
    });
    await client.echo(hi);
    await client.echo(hi, {
      soapHeaders: { tenant: "own" },
      httpHeaders: { "X-B": "own" },
    });
    expect(
      requests.map((it) => [
        tenantsOf(it),
        it.headers["x-a"],
        it.headers["x-b"],
      ]),
    ).toEqual([
      [["echo hi"], "try 1", "client"],
      [["own"], "try 1", "own"],
    ]);
  });

  test("each try of retry() has new answers, and keeps what an earlier tube added", async () => {
    const [first, second] = [await serve(busy), await serve()];
    const tube = {
      process(request, next) {
        request.transportHeaders.set("x-tube", "kept");
        request.transportHeaders.set("x-tube-token", "for the first origin");
        request.message.headers.add(
          createHeader(xmlElement({ namespace: "urn:x", localName: "mark" })),
        );
        return next(request);
      },
    };
    const client = shopClient(
      {
        endpoint: async ({ attempt }) =>
          attempt < 3
            ? first.endpoint.replace("//", "//ann:pw@")
            : new URL(second.endpoint),
        soapHeaders: ({ attempt }) => ({ tenant: `t${attempt}` }),
        httpHeaders: ({ attempt }) => ({
          [`x-${attempt}`]: "yes",
          "x-api-key": `k${attempt}`,
        }),
        tubes: [tube],
        features: again(),
      },
      { create },
    );
    await client.echo(hi);
    const requests = [...first.requests, ...second.requests];
    expect(requests.map(tenantsOf)).toEqual([["t1"], ["t2"], ["t3"]]);
    expect(requests.map((it) => it.headers["x-api-key"])).toEqual([
      "k1",
      "k2",
      "k3",
    ]);
    expect(
      requests.map((it) =>
        Object.keys(it.headers)
          .filter((name) => /^(x-|auth)/.test(name))
          .sort()
          .join(),
      ),
    ).toEqual([
      "authorization,x-1,x-api-key,x-tube,x-tube-token",
      "authorization,x-2,x-api-key,x-tube,x-tube-token",
      "x-3,x-api-key,x-tube",
    ]);
    for (const { body } of requests)
      expect(body.match(/<[\w:]*mark/g)).toHaveLength(1);
  });

  test.each([
    ["a function", (url) => () => url],
    ["a string", (url) => url],
  ])(
    "where the endpoint is %s, a call to another origin gets no credentials",
    async (_, spell) => {
      const [home, other] = [await serve(), await serve()];
      const client = shopClient(
        {
          endpoint: spell(home.endpoint),
          auth: { bearer: "b" },
          httpHeaders: () => ({ "x-api-key": "k", "x-plain": "p" }),
        },
        { create, address: other.endpoint },
      );
      await client.echo(hi);
      await client.echo(hi, { endpoint: other.endpoint });
      const sent = ({ requests: [{ headers }] }) => [
        headers.authorization,
        headers["x-api-key"],
        headers["x-plain"],
      ];
      expect(sent(home)).toEqual(["Bearer b", "k", "p"]);
      expect(sent(other)).toEqual([undefined, undefined, "p"]);
    },
  );
});

test.each([
  [
    { endpoint: () => undefined },
    "INVALID_OPTION",
    /endpoint function must give a string or a URL.*echo/,
  ],
  [{ endpoint: () => "shop" }, "INVALID_OPTION", /absolute URL/],
  [
    { soapHeaders: () => "x" },
    "INVALID_OPTION",
    /soapHeaders function must give an object/,
  ],
  [
    { soapHeaders: () => ({ tennant: "x" }) },
    "INVALID_VALUE",
    /soapHeaders.tennant.*only tenant/,
  ],
  [
    { httpHeaders: async () => ({ a: "b\r\nc: d" }) },
    "INVALID_OPTION",
    /line break/,
  ],
  [
    { httpHeaders: () => Promise.reject(new Error("No vault.")) },
    "CALL_FAILED",
    /No vault/,
  ],
])("a bad answer fails the call unsent: %#", async (options, code, message) => {
  const { endpoint, requests } = await serve();
  const error = await failure(
    shopClient(options, { address: endpoint }).echo(hi),
  );
  expect([error.code, error.message, requests]).toEqual([
    code,
    expect.stringMatching(message),
    [],
  ]);
});

test("an abort ends a call whose function has not answered, and nothing is sent later", async () => {
  let answer;
  const late = new Promise((resolve) => (answer = resolve));
  const { endpoint, requests } = await serve();
  const client = shopClient({ endpoint, httpHeaders: () => late });
  const controller = new AbortController();
  const aborted = failure(
    client.echo({ text: "no" }, { signal: controller.signal }),
  );
  controller.abort();
  expect((await aborted).code).toBe("ABORTED");
  answer({});
  await client.echo(hi);
  expect(requests).toHaveLength(1);
});

test("dispatches take functions too", async () => {
  const { endpoint, requests } = await serve(reply(echoed()));
  const options = {
    endpoint: () => endpoint,
    httpHeaders: ({ operation }) => ({ "x-op": operation }),
  };
  await createDispatch(options).invoke("<a/>");
  await createHttpDispatch(options).invoke("<a/>");
  expect(requests.map((it) => it.headers["x-op"])).toEqual([
    "invoke",
    "invoke",
  ]);
});

test("the functions are typed, and the plain options stay plain", async () => {
  const cwd = temporaryFolder({
    "package.json": { type: "module" },
    "main.ts": `
      import { createShopPortClient as create } from "./shop/index.js";
      import type { ShopHeaders, ShopPortClient } from "./shop/index.js";
      import { createDispatch, loginSession, withReference } from "./shop/runtime/index.js";
      import type { ClientOptions, EndpointReference, FactoryOptions, Try, WithFunctions } from "./shop/runtime/index.js";
      declare const reference: EndpointReference;
      const session = loginSession({ login: async () => ({ id: "1" }), isExpired: () => true });
      create();
      create({ endpoint: () => "http://a", httpHeaders: async ({ attempt }) => ({ a: String(attempt) }) });
      create({ interceptors: [session.interceptor], soapHeaders: async (call) => ({ account: (await session.of(call)).id }) });
      create({ soapHeaders: (call) => call.operation === "placeOrder" ? { account: call.input.line[0]!.sku } : {} });
      create({ soapHeaders: async ({ attempt }) => attempt > 1 ? undefined : { account: "a", $any: [] } });
      create({ soapHeaders: () => ({}) });
      create({ soapHeaders: () => undefined });
      create({ soapHeaders: () => JSON.parse("{}") });
      create({ soapHeaders: (_: Try<ShopPortClient>): ShopHeaders => ({}) });
      createDispatch({ endpoint: async () => "http://a", soapHeaders: () => ({ $any: [] }) });
      // @ts-expect-error
      create({ soapHeaders: { account: "a", acount: "a" } });
      // @ts-expect-error
      create({ soapHeaders: () => ({ acount: "a" }) });
      // @ts-expect-error
      create({ soapHeaders: () => ({ account: "a", acount: "a" }) });
      // @ts-expect-error
      create({ soapHeaders: async ({ operation }) => ({ account: operation, acount: "a" }) });
      // @ts-expect-error
      create({ soapHeaders: ({ attempt }) => attempt > 1 ? { account: "a" } : { account: "a", acount: "a" } });
      // @ts-expect-error
      create({ soapHeaders: () => ({ account: 1 }) });
      // @ts-expect-error
      create({ endpoint: ({ operation }) => operation === "placeOrdre" ? "a" : "b" });
      // @ts-expect-error
      create({ endpoint: () => undefined });
      // @ts-expect-error
      create({ endpiont: "a" });
      declare function strict<Sent = object>(options: FactoryOptions<ClientOptions<{ a?: { kind: "x" | "y"; pair: [1, 2] } }>, unknown, Sent>): void;
      strict({ soapHeaders: () => ({ a: { kind: "x", pair: [1, 2] } }) });
      strict({ soapHeaders: async () => ({ a: { kind: "x", pair: [1, 2] } }) });
      strict({ soapHeaders: async ({ attempt }) => ({ a: { kind: attempt ? "x" : "y", pair: [1, 2] } }) });
      // @ts-expect-error
      strict({ soapHeaders: async () => ({ a: { kind: "z", pair: [1, 2] } }) });
      const dynamic: WithFunctions<ClientOptions<ShopHeaders>> = { soapHeaders: () => ({ account: "a" }) };
      create(dynamic);
      export function wrap(a: ClientOptions<ShopHeaders>, b: Parameters<typeof create>[0]): (string | URL | undefined)[] {
        create(a);
        create({ ...b, timeoutMs: 1 });
        return [a.endpoint, b?.endpoint, b?.soapHeaders?.account, withReference(reference).endpoint];
      }
      export const factory: (options: ClientOptions<ShopHeaders>) => ShopPortClient = create;
      create(withReference(reference, {
        soapHeaders: { account: "a" },
        interceptors: [(call, next) => next(call.operation === "placeOrder" ? { ...call, input: { line: call.input.line } } : call)],
      }));
      create({ ...withReference(reference), soapHeaders: () => ({ account: "a" }) });
    `,
  });
  linkPackage(cwd, "@types/node");
  await generate({ cwd, wsdl: shopWsdl, outDir: "shop" });
  for (const compiler of Object.values(COMPILERS))
    expect([
      compiler,
      await compile(cwd, { types: ["node"] }, compiler),
    ]).toEqual([compiler, ""]);
}, 120_000);
