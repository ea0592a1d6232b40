import { join } from "node:path";
import { generate } from "../../../src/index.js";
import {
  closeClient,
  createDispatch,
  createHttpDispatch,
  createHttpProviderEndpoint,
  inMemory,
  textOf,
} from "../../../src/runtime/index.js";
import { compile, COMPILERS } from "../../support/typescript.js";
import { linkPackage, root, temporaryFolder } from "../../support/workspace.js";
import { gate, shop } from "../server/shop.js";
import {
  echoed,
  failure,
  reply,
  serve,
  shopClient,
  ShortageFault,
} from "./shop.js";

function intercepted(interceptors, implementation?) {
  const { endpoint } = shop(implementation);
  return shopClient({
    endpoint: "http://shop.test/shop",
    features: [inMemory(endpoint)],
    interceptors,
  });
}

/** An interceptor that keeps what `next` gave it. */
function witness() {
  const seen = [];
  const interceptor = (call, next) =>
    next(call).then(
      (result) => (seen.push(result), result),
      (error) => (seen.push(error), Promise.reject(error)),
    );
  return { seen, interceptor };
}

test("the first is outermost, and each may change the call and the result", async () => {
  const marking = (mark) => async (call, next) => {
    const input = { text: call.input.text + mark };
    const result = await next({ ...call, input });
    return { ...result, value: { text: result.value.text + mark } };
  };
  const client = intercepted([marking("a"), marking("b")]);
  expect(await client.echo({ text: "-" })).toEqual({ text: "-abba" });
  const { value, http } = await client.echo.withResponse({ text: "" });
  expect([value.text, http.status]).toEqual(["abba", 200]);
});

test("next rejects with the very fault that the caller gets", async () => {
  const { seen, interceptor } = witness();
  const client = intercepted([interceptor], {
    echo() {
      throw new ShortageFault("None left.", { left: 0 });
    },
  });
  const error = await failure(client.echo({ text: "hi" }));
  expect(error).toBeInstanceOf(ShortageFault);
  expect(seen).toHaveLength(1);
  expect(seen[0]).toBe(error);
});

test("next rejects for a wrong value, a 401 and a reply that cannot be decoded", async () => {
  const { seen, interceptor } = witness();
  const answers = [
    (response) => response.writeHead(401).end(),
    reply(echoed("hi").replace("</t:echoed>", "")),
  ];
  const { endpoint } = await serve((...all) => answers.shift()(...all));
  const client = shopClient({ endpoint, interceptors: [interceptor] });
  for (const text of [5, "a", "b"]) await failure(client.echo({ text }));
  expect(seen.map((it) => it.code)).toEqual([
    "INVALID_VALUE",
    "HTTP_ERROR",
    "MALFORMED_XML",
  ]);
});

test("next may be called again, for another operation too, or never", async () => {
  const calls = [];
  const client = intercepted(
    [
      async (call, next) => {
        if (call.input.text === "cached") return { value: { text: "hit" } };
        await next({ ...call, operation: "notify" });
        return next(call);
      },
    ],
    {
      echo: (input) => (calls.push("echo"), input),
      notify: () => void calls.push("notify"),
    },
  );
  expect(await client.echo.withResponse({ text: "cached" })).toMatchObject({
    value: { text: "hit" },
    soapHeaders: {},
    warnings: [],
    http: { status: 0 },
  });
  expect(calls).toEqual([]);
  await client.echo({ text: "hi" });
  expect(calls).toEqual(["notify", "echo"]);
});

test("an interceptor's own error reaches the caller as it is", async () => {
  const own = new RangeError("Out of quota.");
  const client = intercepted([
    () => {
      throw own;
    },
  ]);
  expect(await failure(client.echo({ text: "hi" }))).toBe(own);
});

test.each([
  [
    async (call, next) => void (await next(call)),
    "interceptors[0] gave no result for echo",
  ],
  [
    (call, next) => next({ ...call, operation: "toString" }),
    'the operation "toString"',
  ],
])("a mistake in an interceptor is named", async (interceptor, words) => {
  const error = await failure(intercepted([interceptor]).echo({ text: "hi" }));
  expect(error.message).toContain(words);
});

test("a flawed header still fails only the caller who asks for headers", async () => {
  const { endpoint } = await serve(
    reply(echoed("hi", { header: "<t:Quota>many</t:Quota>" })),
  );
  const client = shopClient({
    endpoint,
    interceptors: [witness().interceptor],
  });
  expect(await client.echo({ text: "hi" })).toEqual({ text: "hi" });
  const error = await failure(client.echo.withResponse({ text: "hi" }));
  expect(error.code).toBe("INVALID_MESSAGE");
});

test("closeClient lets a call that is still in an interceptor finish", async () => {
  const token = gate();
  const client = intercepted([(call, next) => token.then(() => next(call))]);
  const running = client.echo({ text: "hi" });
  const closing = closeClient(client);
  expect((await failure(client.echo({ text: "" }))).code).toBe("CLIENT_CLOSED");
  token.open();
  expect(await running).toEqual({ text: "hi" });
  await closing;
});

test("both kinds of Dispatch have them", async () => {
  const operations = [];
  const interceptors = [
    (call, next) => (operations.push(call.operation), next(call)),
  ];
  const { endpoint } = await serve();
  await createDispatch({ endpoint, interceptors }).invokeOneWay("<a/>");
  const provider = createHttpProviderEndpoint({ invoke: (it) => it });
  const features = [inMemory(provider)];
  const dispatch = createHttpDispatch({ endpoint, features, interceptors });
  expect(textOf(await dispatch.invoke("<a>1</a>"))).toBe("1");
  expect(operations).toEqual(["invokeOneWay", "invoke"]);
});

test("the operation's name narrows the input and the result", async () => {
  const cwd = temporaryFolder({
    "package.json": { type: "module" },
    "usage.ts": `
      import { createShopPortClient, type ShopHeaders, type ShopPortClient } from "./shop/index.js";
      import { withReference, type ClientOptions, type Interceptor } from "./shop/runtime/index.js";

      const hurried: Interceptor = (call, next) =>
        next({ ...call, options: { ...call.options, timeoutMs: 1000 } });
      const typed: Interceptor<ShopPortClient> = async (call, next) => {
        if (call.operation !== "placeOrder") return next(call);
        const result = await next({ ...call, input: { line: call.input.line.slice(1) } });
        result.value.id satisfies bigint;
        result.soapHeaders.callsLeft satisfies number | undefined;
        return result;
      };
      const shared: ClientOptions<ShopHeaders> = { interceptors: [hurried] };
      createShopPortClient(shared);
      createShopPortClient(withReference({ address: "http://shop.test/" }, shared));
      createShopPortClient({
        interceptors: [
          hurried,
          typed,
          (call, next) => next({ ...call, options: { ...call.options, timeoutMs: 5 } }),
          (call, next) => {
            // @ts-expect-error Only one operation has lines.
            void call.input.line;
            // @ts-expect-error The input must be the operation's.
            return next({ ...call, operation: "cancelOrder", input: { line: [] } });
          },
        ],
      });`,
  });
  linkPackage(cwd, "@types/node");
  const wsdl = join(root, "examples/shop/shop.wsdl");
  await generate({ cwd, wsdl, outDir: "shop" });
  expect(await compile(cwd)).toBe("");
  expect(await compile(cwd, {}, COMPILERS.oldest)).toBe("");
});
