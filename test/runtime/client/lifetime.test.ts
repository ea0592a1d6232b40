// What a call holds, and when it lets go.
import { getEventListeners } from "node:events";
import { setImmediate } from "node:timers/promises";
import { closeClient, retry } from "../../../src/runtime/index.js";
import { createDispatch } from "../../../src/runtime/node.js";
import * as vault from "../attachments/vault.js";
import {
  failure,
  platforms,
  reply,
  serve,
  setUpWith,
  shopClient,
} from "./shop.js";

const hi = { text: "hi" };

function gate() {
  let open;
  const opened = new Promise((resolve) => (open = resolve));
  return { open, opened };
}

describe("a multipart reply whose parts nobody can reach frees its socket", () => {
  const { include, part } = vault;
  const rootWith = (body, header?) =>
    vault.root("", header).replace("<v:box></v:box>", body);
  const fault = (detail) =>
    rootWith(
      `<s:Fault><faultcode>s:Server</faultcode><faultstring>no</faultstring>${detail}</s:Fault>`,
    );
  const callers = {
    "a Dispatch": (endpoint) => createDispatch({ endpoint }).invoke("<a/>"),
    "a Dispatch of messages": (endpoint) =>
      createDispatch({ endpoint, mode: "message" }).invoke(vault.envelope("")),
    "a typed client": (endpoint) => vault.client(endpoint).echo({}),
  };

  describe.each(Object.entries(callers))("in %s", (_, call) => {
    test.each([
      ["a fault", fault(""), "SOAP_FAULT"],
      ["a fault with a detail", fault("<detail><why/></detail>"), "SOAP_FAULT"],
      [
        "a header not understood",
        rootWith("<v:box/>", '<v:x s:mustUnderstand="1"/>'),
        "NOT_UNDERSTOOD",
      ],
    ])("after %s", async (_, root, code) => {
      const { url, sockets } = await vault.canned(
        [root, part("a"), "unfinished"],
        "hang",
      );
      expect((await failure(call(url))).code).toBe(code);
      await vault.nothingLeft(sockets);
    });

    test("once the parts that a fault's detail includes are read", async () => {
      const root = fault(`<detail>${include("log", "a")}</detail>`);
      const { url, sockets } = await vault.canned(
        [root, part("a"), "one", part("b"), "unfinished"],
        "hang",
      );
      expect((await failure(call(url))).detail[0].children).toEqual([
        btoa("one"),
      ]);
      await vault.nothingLeft(sockets);
    });
  });
});

describe("closeClient", () => {
  function abortedIn(work, timeoutMs?) {
    const events = [];
    const tube = {
      async process(request, next) {
        await work;
        events.push("worked");
        return next(request);
      },
      dispose: () => void events.push("disposed"),
    };
    const client = shopClient({
      endpoint: "http://127.0.0.1/unused",
      tubes: [tube],
    });
    const controller = new AbortController();
    const call = failure(
      client.echo(hi, { signal: controller.signal, timeoutMs }),
    );
    controller.abort();
    return { client, call, events };
  }

  test("disposes a tube only when it has finished with an aborted call", async () => {
    const { open, opened } = gate();
    const { client, call, events } = abortedIn(opened);
    expect((await call).code).toBe("ABORTED");
    const closing = closeClient(client);
    await setImmediate();
    open();
    await closing;
    expect(events).toEqual(["worked", "disposed"]);
  });

  test("gives up on such a tube after the call's timeoutMs", async () => {
    const { client, events } = abortedIn(new Promise(() => {}), 10);
    await closeClient(client);
    expect(events).toEqual(["disposed"]);
  });

  test("waits for a call that is still reading the parts of its result", async () => {
    const [replied, rest] = [gate(), gate()];
    const { url } = await vault.canned([
      vault.root(vault.include("data", "a")),
      vault.part("a"),
      () => rest.opened,
      "one",
      vault.END,
    ]);
    const process = (request, next) => next(request).finally(replied.open);
    const dispatch = createDispatch({ endpoint: url, tubes: [{ process }] });
    const call = dispatch.invoke("<a/>");
    await replied.opened;
    const closing = closeClient(dispatch);
    await setImmediate();
    rest.open();
    expect((await call).children[0].children).toEqual([btoa("one")]);
    await closing;
  });
});

describe("twenty calls share one listener on their signal", () => {
  const twenty = (call) => Array.from({ length: 20 }, call);
  const listeners = ({ signal }) => getEventListeners(signal, "abort").length;
  async function expectAllAborted(controller, calls) {
    expect(listeners(controller)).toBe(1);
    controller.abort();
    const errors = await Promise.all(calls.map(failure));
    expect(errors.map((it) => it.code)).toEqual(twenty(() => "ABORTED"));
    await vault.eventually(() => listeners(controller) === 0);
  }

  test.each(platforms)(
    "while they wait for a server, on %s",
    async (_, create) => {
      const { client, requests } = await setUpWith(create)(() => {});
      const controller = new AbortController();
      const calls = twenty(() =>
        client.echo(hi, { signal: controller.signal }),
      );
      await vault.eventually(() => requests.length === 20);
      await expectAllAborted(controller, calls);
    },
  );

  test("while they wait to retry", async () => {
    let waiting = 0;
    const { endpoint } = await serve(reply("", 503));
    const features = [
      retry({ delayMs: 30_000, idempotent: true, onRetry: () => waiting++ }),
    ];
    const client = shopClient({ endpoint, features });
    const controller = new AbortController();
    const calls = twenty(() => client.echo(hi, { signal: controller.signal }));
    await vault.eventually(() => waiting === 20);
    await expectAllAborted(controller, calls);
  });

  test("while their attachments lie unread", async () => {
    const { url } = await vault.canned(
      [vault.root(vault.include("file", "a")), vault.part("a"), "x"],
      "hang",
    );
    const client = vault.client(url);
    const controller = new AbortController();
    const replies = await Promise.all(
      twenty(() => client.echo({}, { signal: controller.signal })),
    );
    await expectAllAborted(
      controller,
      replies.map((it) => it.file[0].bytes()),
    );
  });

  test("and leave none when they succeed", async () => {
    const client = shopClient({ endpoint: (await serve()).endpoint });
    const controller = new AbortController();
    await Promise.all(
      twenty(() => client.echo(hi, { signal: controller.signal })),
    );
    expect(listeners(controller)).toBe(0);
  });
});
