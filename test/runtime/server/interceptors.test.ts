import {
  clientFault,
  createHttpProviderEndpoint,
  createMessage,
  principalKey,
  requestError,
} from "../../../src/runtime/index.js";
import { envelope, ShortageFault } from "../client/shop.js";
import { echo, echoing, gate, post, shop } from "./shop.js";

/** An endpoint whose one interceptor keeps how each exchange ended. */
function watched(implementation = echoing, options = {}) {
  const results = [];
  const interceptors = [
    async (request, next) => void results.push(await next(request)),
  ];
  return { results, ...shop(implementation, { interceptors, ...options }) };
}

const throwing = (error) => ({ echo: () => Promise.reject(error) });

test("they nest, see a success and may add headers to it", async () => {
  const steps = [];
  const named = (name) => async (request, next) => {
    steps.push(name);
    const { status, operation, error, headers } = await next(request);
    steps.push([name, status, operation, error]);
    headers.append("X-Seen", name);
  };
  const { endpoint } = shop(echoing, { interceptors: ["a", "b"].map(named) });
  const { headers } = await post(endpoint, echo());
  expect(headers.get("x-seen")).toBe("b, a");
  expect(steps).toEqual([
    "a",
    "b",
    ["b", 200, "echo", undefined],
    ["a", 200, "echo", undefined],
  ]);
});

test.each([
  [
    "a 401",
    echoing,
    { authenticate: () => false },
    echo(),
    401,
    "Authentication",
  ],
  ["a request that does not parse", echoing, {}, "<a", 500, ""],
  [
    "another SOAP version",
    echoing,
    {},
    echo("hi", { version: "1.2" }),
    500,
    "SOAP 1.1",
  ],
  [
    "an unknown operation",
    echoing,
    {},
    envelope("<t:no/>"),
    500,
    "No operation",
  ],
  [
    "a method that throws",
    throwing(new Error("Secret.")),
    {},
    echo(),
    500,
    "Secret.",
  ],
  [
    "a declared fault",
    throwing(new ShortageFault("None.", { left: 0 })),
    {},
    echo(),
    500,
    "None.",
  ],
  [
    "a result that cannot be written",
    { echo: () => ({ text: 5 }) },
    {},
    echo(),
    500,
    "text",
  ],
])("they see %s", async (_, implementation, options, body, status, words) => {
  const { endpoint, results } = watched(implementation, options);
  expect((await post(endpoint, body)).status).toBe(status);
  expect(results).toHaveLength(1);
  expect(results[0].status).toBe(status);
  expect(results[0].error.message).toContain(words);
});

test("they see no error where a tube has replaced the fault", async () => {
  const recovering = {
    process: async (request, next) =>
      (await next(request)).createResponse(createMessage("1.1", [])),
  };
  const { endpoint, results } = watched(throwing(clientFault("No.")), {
    tubes: [recovering],
  });
  await post(endpoint, echo());
  expect(results).toMatchObject([{ status: 200, error: undefined }]);
});

test("they last as long as a one-way method, whose caller does not wait", async () => {
  const held = gate();
  const late = new Error("Late.");
  const { endpoint, client, results } = watched({
    notify: () => held.then(() => Promise.reject(late)),
  });
  await client.notify({ text: "hi" });
  expect(results).toEqual([]);
  held.open();
  await endpoint.dispose();
  expect(results).toMatchObject([{ status: 202, operation: "notify" }]);
  expect(results[0].error).toBe(late);
});

test("one may refuse a request, which the outer ones see", async () => {
  const statuses = [];
  const method = [];
  const { endpoint, errors } = shop(
    { echo: (input) => (method.push(input), input) },
    {
      interceptors: [
        async (request, next) => statuses.push((await next(request)).status),
        () => Promise.reject(requestError("Too many calls.", 429)),
      ],
    },
  );
  expect(await post(endpoint, echo())).toMatchObject({
    status: 429,
    code: "Client",
    reason: "Too many calls.",
  });
  expect([statuses, method, errors]).toEqual([[429], [], []]);
});

test("what one puts on the request reaches the method", async () => {
  const { client } = shop(
    { echo: (_input, { principal }) => ({ text: principal.name }) },
    {
      interceptors: [
        (request, next) => (request.set(principalKey, { name: "me" }), next()),
      ],
    },
  );
  expect(await client.echo({ text: "" })).toEqual({ text: "me" });
});

test.each([
  [() => {}, 500, "did not call next()"],
  [(request, next) => next().then(() => next()), 200, "called next() twice"],
  [(request, next) => next().then(() => JSON.parse("{")), 200, "JSON"],
])(
  "a mistake in one reaches onError, and costs no result",
  async (interceptor, status, words) => {
    const { endpoint, errors } = shop(echoing, { interceptors: [interceptor] });
    expect((await post(endpoint, echo())).status).toBe(status);
    expect(errors.map((it) => it.message)).toEqual([
      expect.stringContaining(words),
    ]);
  },
);

test("an endpoint of plain HTTP has them", async () => {
  const results = [];
  const endpoint = createHttpProviderEndpoint(
    { invoke() {} },
    { interceptors: [async (_request, next) => results.push(await next())] },
  );
  await post(endpoint, "<a/>");
  await post(endpoint, "<a");
  expect(results.map((it) => [it.status, it.error?.code])).toEqual([
    [204, undefined],
    [400, "MALFORMED_XML"],
  ]);
});
