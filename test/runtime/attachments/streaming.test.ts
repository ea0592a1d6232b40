import { once } from "node:events";
import { connect } from "node:net";
import { buffer } from "node:stream/consumers";
import { setImmediate, setTimeout } from "node:timers/promises";
import { DataHandler, mtom } from "../../../src/runtime/index.js";
import { succeed } from "../../support/workspace.js";
import {
  bare,
  canned,
  client,
  digest,
  END,
  envelope,
  eventually,
  include,
  MiB,
  noise,
  nothingLeft,
  part,
  root,
  seesFiles,
  spillFiles,
  vault,
  webClient,
  XOP_TYPE,
} from "./vault.js";

const features = [mtom()];
const [a, b] = [noise(4 * MiB, "a"), noise(2 * MiB, "b")];
const twoFiles = root(include("file", "a") + include("file", "b"));
const upToB = [twoFiles, part("a"), a, part("b"), b];
const join = (pieces) => Buffer.concat(pieces.map((it) => Buffer.from(it)));

function gate() {
  let open;
  const opened = new Promise((resolve) => (open = resolve));
  return { open, wait: () => opened };
}

/** Up to `count` MiB, of which `state.made` have been asked for. */
function counted(count) {
  const state = { made: 0, closed: false };
  const data = DataHandler.from(async function* () {
    try {
      while (state.made < count) yield (state.made++, a.subarray(0, MiB));
    } finally {
      state.closed = true;
    }
  });
  return { state, data };
}

/**
 * Waits until a source is asked for no more. Both ends are in this process, where
 * bytes that can move do so on each turn of the event loop, however slow it is.
 * Only a write to the spool takes turns in which nothing shows.
 */
async function standstill(state) {
  for (let quietTurns = 0; quietTurns < 500; quietTurns++) {
    const { made } = state;
    await setImmediate();
    const usesDisk = process
      .getActiveResourcesInfo()
      .some((it) => /^(FSReq|CloseReq)/.test(it));
    if (state.made > made || usesDisk) quietTurns = 0;
  }
  expect(state.made).toBeGreaterThan(0);
}

describe("a reply", () => {
  test("resolves at its root, and a part streams as it arrives", async () => {
    const [first, second] = [gate(), gate()];
    const { url } = await canned([
      `${root(include("file", "a"))}\r\n--b\r\n`,
      first.wait,
      "Content-ID: <a>\r\nContent-Type: a/b\r\n\r\none",
      second.wait,
      `two${END}`,
    ]);
    const [file] = (await client(url).echo({})).file;
    first.open();
    const reader = file.stream().getReader();
    expect(Buffer.from((await reader.read()).value).toString()).toBe("one");
    expect(file.contentType).toBe("a/b");
    second.open();
    expect(await file.text()).toBe("onetwo");
  });

  test("read in order needs no file, and frees its connection for the next call", async () => {
    const { url, sockets } = await canned([...upToB, END]);
    const caller = client(url);
    for (let call = 0; call < 2; call++) {
      const { file } = await caller.echo({});
      expect(await digest(file[0])).toBe(await digest(a));
      expect(spillFiles()).toEqual([]);
      expect(await digest(file[1])).toBe(await digest(b));
      await expect(digest(file[0])).rejects.toThrow("was already read");
    }
    expect(sockets.size).toBe(1);
  });

  test("read out of order spills to a private file with no name", async () => {
    const { file } = await client((await canned([...upToB, END])).url).echo({});
    expect(await digest(file[1])).toBe(await digest(b));
    if (seesFiles)
      expect(spillFiles()).toEqual([{ unlinked: true, mode: 0o600 }]);
    expect(await digest(file[0])).toBe(await digest(a));
    await nothingLeft();
  });

  test("may be read all at once, and have its root last", async () => {
    const pieces = [part("a"), a, part("b"), b, "\r\n", twoFiles, END];
    const { file } = await client((await canned(pieces)).url).echo({});
    expect(await Promise.all(file.map(digest))).toEqual([
      await digest(a),
      await digest(b),
    ]);
    await nothingLeft();
  });

  test("waits in memory, under a limit, on the web platform", async () => {
    const { url } = await canned([...upToB, END]);
    const { file } = await webClient(url).echo({});
    expect(await digest(file[1])).toBe(await digest(b));
    expect(spillFiles()).toEqual([]);
    expect(await digest(file[0])).toBe(await digest(a));
    const limits = { maxBufferedBytes: 3 * MiB };
    const bounded = await webClient(url, { limits }).echo({});
    await expect(digest(bounded.file[1])).rejects.toThrow("maxBufferedBytes");
  });
});

describe("no file or socket is left after", () => {
  /** `a` has spilled, and `b` has begun. */
  async function spilled(rest, then, options = {}, callOptions = {}) {
    const { url, sockets } = await canned([...upToB, ...rest], then);
    const reply = await client(url, options).echo.withResponse({}, callOptions);
    await reply.attachments.get("b");
    if (seesFiles) expect(spillFiles()).toHaveLength(1);
    return { ...reply, file: reply.value.file, sockets };
  }
  const failsWith = (data, code) =>
    expect(digest(data)).rejects.toMatchObject({ code });

  test("a cut connection", async () => {
    const cut = gate();
    const { file, sockets } = await spilled([cut.wait], "cut");
    cut.open();
    await failsWith(file[1], "CONNECTION_FAILED");
    await failsWith(file[0], "CONNECTION_FAILED");
    await nothingLeft(sockets);
  });

  test("a stalled one", async () => {
    const { file, sockets } = await spilled([], "hang", { timeoutMs: 700 });
    await failsWith(file[1], "TIMEOUT");
    await nothingLeft(sockets);
  });

  test("an abort", async () => {
    const controller = new AbortController();
    const { signal } = controller;
    const { file, sockets } = await spilled([], "hang", {}, { signal });
    const reading = failsWith(file[1], "ABORTED");
    controller.abort();
    await reading;
    await nothingLeft(sockets);
  });

  test("close()", async () => {
    const { file, attachments, sockets } = await spilled([], "hang");
    attachments.close();
    await nothingLeft(sockets);
    await failsWith(file[0], "ABORTED");
  });

  test("attachments that nobody reads", async () => {
    const { file, sockets } = await spilled([b], "hang", { timeoutMs: 700 });
    await nothingLeft(sockets);
    await expect(digest(file[0])).rejects.toThrow("lay unread for 700 ms");
  });

  test("a reply that does not fit the contract", async () => {
    const pieces = [root("<bytes>*</bytes>"), part("a"), a];
    const { url, sockets } = await canned(pieces, "hang");
    await expect(client(url).echo({})).rejects.toThrow("box.bytes[0]");
    await nothingLeft(sockets);
  });

  test("a missing content id", async () => {
    const small = await canned([twoFiles + part("a") + END]);
    await expect(
      client(small.url)
        .echo({})
        .then(({ file }) => digest(file[1])),
    ).rejects.toThrow(/attachment.* "b"/);
    const large = await canned([twoFiles, part("a"), a, END]);
    const { file } = await client(large.url).echo({});
    await expect(digest(file[1])).rejects.toThrow('the content id "b"');
    expect(await digest(file[0])).toBe(await digest(a));
    await nothingLeft();
  });

  const bytesOfB = [root(include("bytes", "b")), ...upToB.slice(1)];
  const overLimit = [...bytesOfB, part("c", `X: ${"x".repeat(200)}\r\n`), END];
  const eachLimit = [
    ["maxAttachments", 1],
    ["maxPartHeaderBytes", 200],
    ["maxAttachmentBytes", 5 * MiB],
    ["maxBufferedBytes", MiB],
    ["maxXmlBytes", 100],
  ];

  test.each(eachLimit)("a client's %s", async (name, value) => {
    const { url, sockets } = await canned(overLimit.slice(0, -1), "hang");
    await expect(
      client(url, { limits: { [name]: value } })
        .echo.withResponse({})
        .then((it) => it.attachments.get("c")),
    ).rejects.toThrow(`Raise limits.${name}`);
    await nothingLeft(sockets);
  });

  test.each(eachLimit)("a server's %s", async (name, value) => {
    const { url, errors } = await vault(
      { echo: (_, { attachments }) => attachments.get("c") },
      { limits: { [name]: value } },
    );
    const reply = await writeThenRead(url, overLimit);
    expect(reply).toMatch(new RegExp(`:Client<.*Raise limits.${name}`));
    expect(errors).toEqual([]);
    await nothingLeft();
  });

  test("an upload that is cut", async () => {
    const spilling = gate();
    let failure;
    const { url } = await vault({
      async echo({ file }, { attachments }) {
        await attachments.get("b");
        spilling.open();
        await digest(file[1]).catch((error) => (failure = error));
        return {};
      },
    });
    const socket = await upload(url, upToB, 1);
    await spilling.wait();
    socket.destroy();
    await eventually(() => failure);
    expect(failure.message).toContain("cut short");
    await nothingLeft();
  });
});

/** Resolves once all is written. The socket reads nothing until then. */
async function upload(url, pieces, missing = 0) {
  const body = join(pieces);
  const socket = connect(Number(new URL(url).port), "127.0.0.1").pause();
  socket.write(
    `POST /vault HTTP/1.1\r\nHost: a\r\nConnection: close\r\nContent-Type: ${XOP_TYPE}\r\nContent-Length: ${body.length + missing}\r\n\r\n`,
  );
  await new Promise((done, fail) => socket.on("error", fail).write(body, done));
  return socket;
}
const writeThenRead = async (url, pieces) =>
  (await buffer(await upload(url, pieces))).toString("latin1");

describe("a caller that writes everything first", () => {
  const large = [
    root(include("file", "a")),
    part("a"),
    ...Array(8).fill(a),
    END,
  ];

  test.each([
    ["its own upload", (box) => box],
    ["a stream", () => ({ file: [counted(32).data] })],
    ["text", () => ({ text: "x".repeat(32 * MiB) })],
  ])("gets %s as the answer", async (_, echo) => {
    const { url, errors } = await vault({ echo });
    const reply = await writeThenRead(url, large);
    expect(reply.length).toBeGreaterThan(32 * MiB);
    expect(reply.slice(-60)).toMatch(/--uuid-\w+--\r\n/);
    expect(errors).toEqual([]);
    await nothingLeft();
  });
});

describe("back-pressure reaches", () => {
  test("a client's source", async () => {
    const [arrived, reading] = [gate(), gate()];
    const echo = async ({ file }) => {
      arrived.open();
      await reading.wait();
      return { text: await digest(file[0]) };
    };
    const { state, data } = counted(60);
    const sender = client((await vault({ echo })).url, { features });
    const call = sender.echo({ file: [data] });
    await arrived.wait();
    await standstill(state);
    const { made } = state;
    reading.open();
    expect(made).toBeLessThan(40);
    expect((await call).text).toBe(await digest(counted(60).data));
  });

  test("a server's source, which is closed when its reader goes", async () => {
    const { state, data } = counted(60);
    const { url } = await vault({ echo: () => ({ file: [data] }) });
    const reply = await client(url, { features }).echo.withResponse({});
    await standstill(state);
    reply.attachments.close();
    await eventually(() => state.closed);
    expect(state.made).toBeLessThan(40);
  });
});

describe("a source that fails", () => {
  const cause = new Error("disk on fire");
  const failing = () =>
    DataHandler.from(async function* () {
      yield a;
      await setTimeout(150);
      throw cause;
    });

  test.each([
    ["node:http", client],
    ["fetch", webClient],
  ])("fails the call, and the server's read, through %s", async (_, create) => {
    let outcome;
    const echo = async ({ file }) => {
      outcome = await digest(file[0]).catch((error) => error.message);
      return {};
    };
    const sender = create((await vault({ echo })).url, { features });
    await expect(sender.echo({ file: [failing()] })).rejects.toMatchObject({
      code: "CALL_FAILED",
      cause,
    });
    await eventually(() => outcome);
    expect(outcome).toContain("cut short");
  });

  test("fails a call that was answered early", async () => {
    const sender = client((await vault({ echo: () => ({}) })).url, {
      features,
    });
    await expect(sender.echo({ file: [failing()] })).rejects.toMatchObject({
      cause,
    });
  });

  test("on a server fails the client's read", async () => {
    const { url, errors } = await vault({
      echo: () => ({ file: [failing()] }),
    });
    const { file } = await client(url, { features }).echo({});
    await expect(digest(file[0])).rejects.toMatchObject({
      code: "CONNECTION_FAILED",
    });
    expect(errors).toEqual([cause]);
  });
});

test.each([
  ["drop", 202, ""],
  ["echo", 200, envelope("")],
])("%s goes on uploading after an early %d", async (method, status, reply) => {
  let received = 0;
  let ended;
  const { url } = await bare((request, response) => {
    ended = once(request, "end");
    request.on("data", (chunk) => (received += chunk.length));
    response.writeHead(status, { "Content-Length": reply.length }).end(reply);
  });
  const { state, data } = counted(30);
  await client(url, { features })[method]({ file: [data] });
  expect(state.made).toBe(30);
  await ended;
  expect(received).toBeGreaterThan(30 * MiB);
});

test("attachments that nobody reads do not keep a program running", async () => {
  const { url } = await canned([twoFiles, part("a"), a], "hang");
  const script = `
    const { loadContract } = await import("./src/contract/load.ts");
    const { contractClient } = await import("./src/toolbox/run.ts");
    const { contract } = await loadContract("fixtures/vault/vault.wsdl");
    const options = { endpoint: process.argv[1], timeoutMs: Infinity };
    console.log((await contractClient(contract, "Port11", options).echo({})).file.length);`;
  const args = ["--import", "tsx", "--input-type=module", "-e", script, url];
  expect(await succeed(process.execPath, args)).toBe("2\n");
});
