// The server and its caller share this process, so a stall finds the caller's bytes waiting.
import { once } from "node:events";
import { setImmediate, setTimeout as sleep } from "node:timers/promises";
import { publish } from "../../../src/runtime/tcp.js";
import { handOver } from "../../../src/runtime/transport/http/host/hand-over.js";
import { echo, echoing, head, published, rawSocket, shop } from "./shop.js";

const LIMIT_MS = 400;
const LAST = "Connection: close\r\n";

/** Does `act`, then blocks, at the point of the loop after which timers come before sockets. */
async function stallAfter<T>(act: () => T, ms = LIMIT_MS + 100): Promise<T> {
  await setImmediate();
  const result = act();
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms);
  return result;
}

test("a body that came during a stall is not too slow", async () => {
  const { url } = await published(
    shop(echoing, { timeoutMs: LIMIT_MS }).endpoint,
  );
  const { socket, received } = await rawSocket(url);
  const body = echo();
  socket.write(head(body.length, LAST) + body.slice(0, 9));
  await sleep(20);
  await stallAfter(() => socket.write(body.slice(9, 10)));
  // One byte earns next to nothing, so this wait needs the time from before the stall.
  await sleep(50);
  socket.write(body.slice(10));
  expect(await received).toMatch(/^HTTP\/1.1 200/);
});

test("a reply that could not be sent during a stall is not cut", async () => {
  const text = "a".repeat(2e7);
  const { url } = await published(
    shop({ echo: () => ({ text }) }, { timeoutMs: LIMIT_MS }).endpoint,
  );
  const { socket, received } = await rawSocket(url);
  socket.write(head(echo().length, LAST) + echo());
  await once(socket, "data");
  socket.pause();
  await sleep(50);
  await stallAfter(() => socket.resume());
  expect(String(await received).slice(-20)).toContain("Envelope>");
});

test("a reply that a host could not pull during a stall is kept", async () => {
  async function* source() {
    yield Uint8Array.of(1);
  }
  let body;
  const ended = handOver(source(), LIMIT_MS, (it) => (body = it));
  await stallAfter(() => {});
  await sleep(1);
  expect((await body.next()).value).toEqual(Uint8Array.of(1));
  await body.return();
  await ended;
});

test("a kept connection whose request came during a stall is served, then closed when idle", async () => {
  const { url } = await published(shop().endpoint, undefined, {
    idleTimeoutMs: 1,
  });
  const { socket, received } = await rawSocket(url);
  const call = () => socket.write(head(echo().length) + echo());
  call();
  await once(socket, "data");
  await sleep(20);
  await stallAfter(call, 1100);
  expect(String(await received).match(/HTTP\/1.1 200/g)).toHaveLength(2);
});

test("a SOAP/TCP greeting that came during a stall is answered", async () => {
  const server = await publish(
    "vnd.sun.ws.tcp://127.0.0.1:0/shop",
    shop().endpoint,
    { headersTimeoutMs: LIMIT_MS },
  );
  const { socket, received } = await rawSocket(server.url);
  socket.on("data", () => socket.end());
  await sleep(20);
  await stallAfter(() => socket.write("vnd.sun.ws.tcp\x10\x10"));
  const answer = await received;
  await server.close();
  expect(answer).toBe("\x10\x10");
});
