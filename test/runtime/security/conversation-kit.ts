import { loadContract } from "../../../src/contract/load.js";
import { clientFault } from "../../../src/runtime/index.js";
import { wsSecurity } from "../../../src/runtime/security.js";
import { contractClient, contractEndpoint } from "../../../src/toolbox/run.js";

export const { contract } = await loadContract("fixtures/wcf/orders.wsdl");

export const ADDRESS = "https://127.0.0.1/orders";
export const ann = { username: "ann", password: "sesame" };
export const bob = { username: "bob", password: "swordfish" };
export const passwordOf = (name) =>
  [ann, bob].find((it) => it.username === name)?.password;

/** What a request is: Issue, Renew, Cancel, or the operation that it calls. */
export const kindOf = (text: string) =>
  /RequestType>[^<]*\/(\w+)</.exec(text)?.[1] ??
  /Body[^>]*><(?:\w+:)?(\w+)/.exec(text)[1];

/** An endpoint of the orders contract, which keeps the principal of each call that ran, and its errors. */
export function ordersEndpoint(
  security,
  { port = "Ws", methods = {}, ...options } = {},
) {
  const [ran, errors] = [[], []];
  const orders = {
    Echo: ({ order }) => ({ EchoResult: order }),
    Refuse({ code }) {
      const fault = clientFault("Refused.", { detail: { Code: code } });
      throw Object.assign(fault, { name: "RefusalFault" });
    },
    Caller(_, { principal }) {
      ran.push(principal);
      return { CallerResult: principal?.name ?? null };
    },
    Notify: (_, { principal }) => void ran.push(principal),
    ...methods,
  };
  const endpoint = contractEndpoint(contract, port, orders, {
    senderFaultStatus: 500,
    awaitOneWay: true,
    ...options,
    features: [
      ...(security ? [wsSecurity(security)] : []),
      ...(options.features ?? []),
    ],
    onError: (error) => errors.push(error),
  });
  return { endpoint, ran, errors };
}

/** A client whose requests go to `answer` as text. `wire` keeps them, with their replies. */
export function ordersClient(
  security,
  answer,
  { port = "Ws", ...options } = {},
) {
  const wire = [];
  const client = contractClient(contract, port, {
    endpoint: ADDRESS,
    ...options,
    features: [wsSecurity(security), ...(options.features ?? [])],
    async fetch(url, { body, headers, signal }) {
      const text = await new Response(body).text();
      const exchange = {
        url: String(url),
        text,
        headers: new Headers(headers),
        signal,
        reply: "",
      };
      wire.push(exchange);
      const response = await answer(exchange);
      exchange.reply = await response.clone().text();
      return response;
    },
  });
  return {
    client,
    wire,
    kinds: () => wire.map((it) => kindOf(it.text)),
    caller: async (options?) => (await client.Caller({}, options)).CallerResult,
  };
}

/** Hands a request of `ordersClient` to an endpoint. */
export function deliver({ endpoint }, { url, text, headers }) {
  const sent = new Headers(headers);
  sent.delete("content-length");
  return endpoint.fetch(
    new Request(url, { method: "POST", headers: sent, body: text }),
  );
}
