import { createHash } from "node:crypto";
import { once } from "node:events";
import fs from "node:fs";
import { createServer } from "node:http";
import { setTimeout } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { createClient } from "../../../src/runtime/client/web-client.js";
import { closeClient } from "../../../src/runtime/index.js";
import { publish } from "../../../src/runtime/node.js";
import { loadContract } from "../../../src/contract/load.js";
import {
  contractClient,
  contractEndpoint,
  contractSchema,
} from "../../../src/toolbox/run.js";

export const MiB = 2 ** 20;
const { contract } = await loadContract(
  fileURLToPath(new URL("../../../fixtures/vault/vault.wsdl", import.meta.url)),
);

const cleanups = [];
afterEach(async () => {
  for (const cleanup of cleanups.splice(0).reverse()) await cleanup();
});

export function client(endpoint, options = {}, port = "Port11") {
  const made = contractClient(contract, port, { endpoint, ...options });
  cleanups.push(() => closeClient(made));
  return made;
}

export const webClient = (endpoint, options = {}) =>
  createClient(
    {
      schema: contractSchema(contract),
      binding: contract.ports[0].binding.descriptor,
    },
    { endpoint, ...options },
  );

export async function host(endpoint) {
  const server = await publish("http://127.0.0.1:0/vault", endpoint);
  cleanups.push(server.close);
  return server.url;
}

/** Our own endpoint, which echoes unless told otherwise. */
export async function vault(methods = {}, options = {}, port = "Port11") {
  const errors = [];
  const endpoint = contractEndpoint(
    contract,
    port,
    { echo: (box) => box, drop() {}, ...methods },
    { onError: (error) => errors.push(error), ...options },
  );
  return { url: await host(endpoint), endpoint, errors };
}

/** A bare HTTP server. `sockets` holds those that are open. */
export async function bare(listener) {
  const sockets = new Set();
  const server = createServer(listener).on("connection", (socket) => {
    sockets.add(socket.on("close", () => sockets.delete(socket)));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  cleanups.push(() => (server.close(), server.closeAllConnections()));
  return { url: `http://127.0.0.1:${server.address().port}/`, sockets };
}

export const XOP_TYPE =
  'multipart/related; type="application/xop+xml"; boundary=b; start="<root>"';

/** Answers with these pieces. It then ends, hangs or cuts the connection. */
export const canned = (pieces, then = "end") =>
  bare(async (request, response) => {
    await once(request.resume(), "end");
    response.writeHead(200, { "Content-Type": XOP_TYPE });
    for (const piece of pieces) {
      if (typeof piece === "function") await piece();
      else await new Promise((done) => response.write(piece, done));
    }
    if (then === "end") response.end();
    if (then === "cut") response.destroy();
  });

export const include = (name, id) =>
  `<${name}><i:Include xmlns:i="http://www.w3.org/2004/08/xop/include" href="cid:${id}"/></${name}>`;
export const envelope = (content, header = "") =>
  `<s:Envelope xmlns:s="http://schemas.xmlsoap.org/soap/envelope/" xmlns:v="urn:vault"><s:Header>${header}</s:Header><s:Body><v:box>${content}</v:box></s:Body></s:Envelope>`;
export const root = (content, header = "") =>
  `--b\r\nContent-ID: <root>\r\nContent-Type: application/xop+xml; type="text/xml"\r\n\r\n${envelope(content, header)}`;
export const part = (id, more = "") =>
  `\r\n--b\r\nContent-ID: <${id}>\r\n${more}\r\n`;
export const END = "\r\n--b--\r\n";

/** The same bytes for the same arguments. */
export const noise = (length, seed = "") =>
  new Uint8Array(
    createHash("shake128", { outputLength: length }).update(seed).digest(),
  );

export async function digest(source) {
  const hash = createHash("sha256");
  for await (const chunk of source.stream?.() ?? [source]) hash.update(chunk);
  return hash.digest("hex");
}

/** This process's open spill files. Only Linux shows them. */
export const seesFiles = fs.existsSync("/proc/self/fd");
export function spillFiles() {
  return (seesFiles ? fs.readdirSync("/proc/self/fd") : []).flatMap((fd) => {
    try {
      const target = fs.readlinkSync(`/proc/self/fd/${fd}`);
      const { mode } = fs.fstatSync(Number(fd));
      return /wsimport-[\da-f]{32}/.test(target)
        ? [{ unlinked: target.endsWith("(deleted)"), mode: mode & 0o777 }]
        : [];
    } catch {
      return [];
    }
  });
}

export async function eventually(test) {
  for (let n = 0; n < 500 && !test(); n++) await setTimeout(10);
  expect(test()).toBeTruthy();
}

export const nothingLeft = (sockets = new Set()) =>
  eventually(() => sockets.size === 0 && spillFiles().length === 0);
