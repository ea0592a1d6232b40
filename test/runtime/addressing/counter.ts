import { once } from "node:events";
import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import { fileURLToPath } from "node:url";
import {
  closeClient,
  findElements,
  parseXml,
  referenceValue,
  SoapFault,
  textOf,
  xmlElement,
} from "../../../src/runtime/index.js";
import { publish } from "../../../src/runtime/node.js";
import { loadContract } from "../../../src/contract/load.js";
import { contractClient, contractEndpoint } from "../../../src/toolbox/run.js";

export const WSA = "http://www.w3.org/2005/08/addressing";
export const WSA2004 = "http://schemas.xmlsoap.org/ws/2004/08/addressing";
export const ACTIONS = "http://example.com/counter/Counter/";
export const wsdl = fileURLToPath(
  new URL("../../../fixtures/addressing/counter.wsdl", import.meta.url),
);
export const { contract } = await loadContract(wsdl);

export const cleanups = [];
afterEach(async () => {
  for (const cleanup of cleanups.splice(0).reverse()) await cleanup();
});

export const negative = (amount) =>
  Object.assign(new SoapFault("negative", { detail: amount }), {
    name: "NegativeFault",
  });

export const ticket = (value) =>
  xmlElement({ namespace: "urn:tickets", localName: "ticket" }, {}, value);

const plain = {
  open: (start, { address }) =>
    referenceValue({ address, parameters: [ticket(`${start}`)] }),
  add(amount) {
    if (amount < 0) throw negative(amount);
    return amount + 1;
  },
  bump() {},
  close: () => 0,
};

export function client(options, port = "Port11") {
  const made = contractClient(contract, port, options);
  cleanups.push(() => closeClient(made));
  return made;
}

export async function host(endpoint) {
  const server = await publish("http://127.0.0.1:0/counter", endpoint);
  cleanups.push(server.close);
  return server.url;
}

/** `methods` are laid over the plain ones, unless they are a resolver. */
export async function serve(methods = {}, options = {}, port = "Port11") {
  const errors = [];
  const endpoint = contractEndpoint(
    contract,
    port,
    methods.$resolve ? methods : { ...plain, ...methods },
    { onError: (error) => errors.push(error), ...options },
  );
  return { url: await host(endpoint), endpoint, errors };
}

/** Gives the text of a document's first element of a name. */
export function fields(xml) {
  const root = xml && parseXml(xml);
  return (name) => root && findElements(root, name).map(textOf)[0];
}

/** A bare server that keeps what it gets. */
export async function listen(answer = (_, response) => response.end()) {
  const received = [];
  const server = createServer(async (request, response) => {
    const body = await text(request);
    const { url, headers } = request;
    received.push({ url, headers, body, get: fields(body) });
    answer(received.at(-1), response);
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  cleanups.push(() => server.close().closeAllConnections());
  return { url: `http://127.0.0.1:${server.address().port}`, received };
}

export function envelope(headers, body, { wsa = WSA, soap12 = false } = {}) {
  const soap = soap12
    ? "http://www.w3.org/2003/05/soap-envelope"
    : "http://schemas.xmlsoap.org/soap/envelope/";
  return `<s:Envelope xmlns:s="${soap}" xmlns:a="${wsa}" xmlns:c="http://example.com/counter"><s:Header>${headers}</s:Header><s:Body>${body}</s:Body></s:Envelope>`;
}

export async function post(url, headers, body, options = {}) {
  const { soap12, soapAction = "" } = options;
  const response = await fetch(url, {
    method: "POST",
    headers: soap12
      ? { "Content-Type": `application/soap+xml; action="${soapAction}"` }
      : { "Content-Type": "text/xml", SOAPAction: `"${soapAction}"` },
    body: envelope(headers, body, options),
  });
  const xml = await response.text();
  return { status: response.status, xml, get: fields(xml) };
}

export async function until(test) {
  for (let tries = 0; !(await test()); tries++) {
    if (tries === 1500) throw new Error(`Never true: ${test}`);
    await new Promise((resolve) => setTimeout(resolve, 10));
  }
}
