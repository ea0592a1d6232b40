import { once } from "node:events";
import { connect, createServer } from "node:net";
import { fileURLToPath } from "node:url";
import { publish, tcp } from "../../../src/runtime/tcp.js";
import { loadContract } from "../../../src/contract/load.js";
import { contractEndpoint } from "../../../src/toolbox/run.js";
import { client } from "../attachments/vault.js";

const { contract } = await loadContract(
  fileURLToPath(new URL("../../../fixtures/vault/vault.wsdl", import.meta.url)),
);
const cleanups = [];
afterEach(async () => {
  for (const cleanup of cleanups.splice(0).reverse()) await cleanup();
});

export const ANY_PORT = "vnd.sun.ws.tcp://127.0.0.1:0/vault";

export async function host(
  methods = {},
  { port = "Port11", address = ANY_PORT, server = {}, ...options } = {},
) {
  const errors = [];
  const endpoint = contractEndpoint(
    contract,
    port,
    { echo: (box) => box, drop() {}, ...methods },
    { onError: (error) => errors.push(error), ...options },
  );
  const published = await publish(address, endpoint, server);
  cleanups.push(published.close);
  return { ...published, errors };
}

export const caller = (
  url,
  { port = "Port11", features = [], transport = {}, ...options } = {},
) => client(url, { features: [tcp(transport), ...features], ...options }, port);

/** A bare TCP server. */
export async function listen(onSocket) {
  const sockets = [];
  const server = createServer((socket) => {
    sockets.push(socket.setNoDelay().on("error", () => {}));
    onSocket(socket);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  cleanups.push(() => (server.close(), sockets.forEach((it) => it.destroy())));
  return { url: ANY_PORT.replace(":0", `:${server.address().port}`), sockets };
}

export const dial = (url) =>
  connect(Number(new URL(url).port), "127.0.0.1")
    .setNoDelay()
    .on("error", () => {});

/** Stands before `url`, and keeps what goes by. `state.instead` takes the place of replies. */
export async function relay(url) {
  const [sent, state] = [[], {}];
  const front = await listen((socket) => {
    const back = dial(url);
    socket
      .on("data", (chunk) => sent.push(chunk))
      .on("close", () => back.destroy())
      .pipe(back);
    back.on("data", (chunk) =>
      state.instead ? state.instead(socket) : socket.write(chunk),
    );
    back.on("end", () => socket.end());
  });
  return { ...front, sent, state };
}

export const failure = (call) =>
  call.then(
    () => Promise.reject(new Error("It resolved.")),
    (error) => error,
  );
