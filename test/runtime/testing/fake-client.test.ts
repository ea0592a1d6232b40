import assert from "node:assert/strict";
import {
  addressing,
  closeClient,
  createDispatch,
  DataHandler,
  mtom,
  retry,
  SoapFault,
  WebServiceError,
} from "../../../src/runtime/index.js";
import { wsSecurity } from "../../../src/runtime/security.js";
import { fakeClient } from "../../../src/runtime/testing.js";
import { createHttpClient } from "../../../src/runtime/v1/node.js";
import { failure, schema, shopClient, ShortageFault } from "../client/shop.js";

const fake = (operations, options?, port?) =>
  fakeClient((it) => shopClient(it, port), operations, options);

test.each(["1.1", "1.2"])(
  "values and headers go both ways in SOAP %s",
  async (version) => {
    const client = fake(
      {
        echo(input, context) {
          context.responseSoapHeaders = { quota: 3 };
          return { text: `${input.text} ${context.soapHeaders.tenant}` };
        },
      },
      { soapHeaders: { tenant: "acme" } },
      { version },
    );
    expect(await client.echo.withResponse({ text: "hi" })).toMatchObject({
      value: { text: "hi acme" },
      soapHeaders: { quota: 3 },
    });
    await closeClient(client);
  },
);

test("wrong input is refused before the operation runs", async () => {
  const seen = [];
  const error = await failure(
    fake({ echo: (it) => seen.push(it) }).echo({ text: 1 }),
  );
  expect([error.code, error.path, seen]).toEqual([
    "INVALID_VALUE",
    "echo.text",
    [],
  ]);
});

test.each([
  ["result", () => ({ text: "", count: [0.5] }), "count[0]"],
  [
    "fault",
    () => Promise.reject(new ShortageFault("No.", { left: "few" })),
    "left",
  ],
])("a wrong %s is blamed on the fake", async (_, echo, path) => {
  const error = await failure(fake({ echo }).echo({ text: "" }));
  expect(error.code).toBe("INVALID_VALUE");
  expect(error.message).toContain(
    "What the fake echo gave does not fit the contract.",
  );
  expect(error.path).toContain(path);
});

test("a declared fault arrives as from a server", async () => {
  const thrown = new ShortageFault("Sold out.", { left: 1 });
  const error = await failure(
    fake({ echo: () => Promise.reject(thrown) }).echo({ text: "" }),
  );
  expect(error).toBeInstanceOf(ShortageFault);
  expect(error).toMatchObject({
    reason: "Sold out.",
    detail: { left: 1 },
    status: 500,
    operation: "echo",
  });
  const plain = await failure(
    fake({ echo: () => Promise.reject(new SoapFault("Busy.")) }).echo({
      text: "",
    }),
  );
  expect(plain).toMatchObject({
    name: "SoapFault",
    reason: "Busy.",
    status: 500,
  });
});

test("whatever else is thrown reaches its own caller as it is, also from a one-way operation", async () => {
  const thrown = [
    new assert.AssertionError({ message: "Not so." }),
    new WebServiceError("TIMEOUT", "Late."),
    "text",
    undefined,
  ];
  const method = async ({ count: [index] }) => {
    await new Promise((resolve) => setTimeout(resolve, 4 - index));
    throw thrown[index];
  };
  const client = fake({ echo: method, notify: method });
  for (const call of [client.echo, client.notify]) {
    const errors = await Promise.all(
      thrown.map((_, i) => failure(call({ text: "", count: [i] }))),
    );
    errors.forEach((error, i) => expect(error).toBe(thrown[i]));
  }
});

test("retry sees a thrown error as the network's, and queued calls keep their own", async () => {
  const seen = [];
  const when = (error) => (seen.push(error.code), true);
  const outcomes = [new WebServiceError("CALL_FAILED", "Flaky.")];
  const client = fake(
    {
      echo(input) {
        if (input.text !== "hi") throw new RangeError(input.text);
        if (outcomes.length > 0) throw outcomes.pop();
        return input;
      },
    },
    { maxConcurrentCalls: 1, features: [retry({ when, delayMs: 1 })] },
  );
  expect(await client.echo({ text: "hi" }, { idempotent: true })).toEqual({
    text: "hi",
  });
  expect(seen).toEqual(["CALL_FAILED"]);
  const errors = await Promise.all(
    ["a", "b"].map((text) => failure(client.echo({ text }))),
  );
  expect(errors).toEqual([new RangeError("a"), new RangeError("b")]);
});

test("an operation that was not given is named", async () => {
  await expect(fake({ echo() {} }).notify({ text: "" })).rejects.toThrow(
    "notify was called, but the fake client does not have it.",
  );
});

test("a client's features and its contract's work, with a stream", async () => {
  const features = [
    mtom(),
    wsSecurity({ usernameToken: { username: "ann", password: "pw" } }),
  ];
  const client = fake(
    {
      echo: async ({ file }) => ({
        text: await file.text(),
        file: DataHandler.from("back"),
      }),
    },
    { features },
    { features: [addressing({ required: true })] },
  );
  const { value, warnings } = await client.echo.withResponse({
    text: "",
    file: DataHandler.from(new Blob(["sent"]).stream()),
  });
  expect([value.text, await value.file.text(), warnings]).toEqual([
    "sent",
    "back",
    [],
  ]);
});

const lookUp = {
  location: "/lookUp",
  sends: "xml",
  returns: "xml",
  input: { element: "t:echo", type: "Echo" },
  output: { element: "t:echoed", type: "Echo" },
};

test("a port with no envelope can be faked, by a class", async () => {
  const create = (it) =>
    createHttpClient(
      { schema, binding: { httpMethod: "POST", operations: { lookUp } } },
      it,
    );
  class Fake {
    mark = "!";
    lookUp({ text }) {
      return { text: text + this.mark };
    }
  }
  expect(await fakeClient(create, new Fake()).lookUp({ text: "hi" })).toEqual({
    text: "hi!",
  });
});

test.each([
  [() => fake({ ecoh() {} }), '"ecoh", which is not an operation'],
  [() => fake({ echo: { text: "" } }), "echo must be a function"],
  [() => fake(undefined), "an object with a function"],
  [() => fakeClient(createDispatch, {}), "a generated factory"],
  [
    () => fakeClient(() => shopClient({ endpoint: "http://shop.test/" }), {}),
    "must pass its options on",
  ],
])("misuse %# is refused at once", (make, message) => {
  expect(make).toThrow(message);
});
