// What Apache cannot be made to do, with a scripted context in place of Kerberos.
import { HttpFetcher } from "../../../src/documents/http.js";
import { mtom } from "../../../src/runtime/index.js";
import { httpAuth } from "../../../src/runtime/node.js";
import { echoed, failure, reply, serve, shopClient } from "../client/shop.js";
import { ann, many, streamed } from "./kit.js";

const hi = { text: "hi" };
const encode = (text) => Buffer.from(text, "latin1").toString("base64");
const decode = (text = "") => Buffer.from(text, "base64").toString("latin1");
const ask = (challenge) => reply("no", 401, { "WWW-Authenticate": challenge });
const tokens = ({ requests }) =>
  requests.map((it) => decode(it.headers.authorization?.split(" ")[1]));

/** Its tokens are `service login leg`. The server asks for more with `more`, and ends with `done`. */
function scripted() {
  let logins = 0;
  return {
    async initializeClient(service) {
      const login = ++logins;
      let leg = 0;
      return {
        contextComplete: false,
        async step(challenge) {
          this.contextComplete = decode(challenge) === "done";
          return this.contextComplete
            ? null
            : encode(`${service} ${login} ${++leg}`);
        },
      };
    },
  };
}

const clientOf = (endpoint, options = {}, more = {}) =>
  shopClient({
    endpoint,
    features: [
      httpAuth("negotiate", { kerberos: scripted(), ...options }),
      mtom(),
    ],
    ...more,
  });

/** It wants `legs` tokens of one login on one connection. */
async function serverOf(legs, last = "done") {
  const done = [];
  const server = await serve((response, { headers, socket, body }) => {
    const [, login, leg] = decode(headers.authorization?.slice(10)).split(" ");
    if (leg === "1") socket.login = login;
    if (!login || socket.login !== login) return ask("Negotiate")(response);
    if (leg < legs) return ask(`Negotiate ${encode("more")}`)(response);
    if (body) done.push(body);
    reply(echoed(), 200, { "WWW-Authenticate": `Negotiate ${encode(last)}` })(
      response,
    );
  });
  return { ...server, done };
}

test.each([1, 2, 3])("a login of %d legs does each call once", async (legs) => {
  const { endpoint, done, sockets } = await serverOf(legs);
  const client = clientOf(endpoint);
  await client.echo(streamed());
  await many(8, () => client.echo(hi));
  const opened = sockets.length;
  await many(8, () => client.echo(hi));
  expect(sockets).toHaveLength(opened);
  await client.echo(streamed());
  expect(done.map((it) => it.length > 300_000)).toEqual([
    true,
    ...Array(16).fill(false),
    true,
  ]);
});

test("a login that never ends is given up", async () => {
  const server = await serverOf(Infinity);
  const error = await failure(clientOf(server.endpoint).echo(hi));
  expect(error.message).toContain("not finished Negotiate after 5 requests");
  expect(server.requests).toHaveLength(6);
});

test("a reply that leaves the login unfinished is refused", async () => {
  const { endpoint } = await serverOf(1, "more");
  expect(await failure(clientOf(endpoint).echo(hi))).toMatchObject({
    code: "SECURITY_FAILED",
  });
});

test.each([
  ["NTLM", 'It offers ntlm, not Negotiate: set auth and use httpAuth("ntlm")'],
  [`Negotiate ${encode("NTLMSSP\0\x02")}`, "only NTLM under Negotiate"],
  // This is a SPNEGO answer whose supportedMech is NTLM.
  ["Negotiate oRUwE6ADCgEBoQwGCisGAQQBgjcCAgo=", "only NTLM under Negotiate"],
])("the challenge %s points to NTLM", async (challenge, advice) => {
  const { endpoint } = await serve(ask(challenge));
  const error = await failure(clientOf(endpoint).echo(hi));
  expect(error.message).toContain(advice);
});

test("a page that quotes the token does not show it in the error", async () => {
  const { endpoint } = await serve((response, { headers }) =>
    reply(`bad ${headers.authorization?.slice(10)}`, 401, {
      "WWW-Authenticate": "Negotiate",
    })(response),
  );
  expect((await failure(clientOf(endpoint).echo(hi))).body).toBe("bad ***");
});

describe("the ticket", () => {
  const spn = "HTTP@shop.test";

  test("follows a redirect within the origin", async () => {
    const server = await serve((response, { headers, url }) => {
      if (!headers.authorization) return ask("Negotiate")(response);
      const moved = reply("", 307, { Location: "/moved" });
      (url === "/moved" ? reply(echoed()) : moved)(response);
    });
    await clientOf(server.endpoint, { spn }).echo(hi);
    expect(tokens(server)).toEqual(["", `${spn} 1 1`, `${spn} 2 1`]);
  });

  test("goes to no other origin", async () => {
    const other = await serverOf(1);
    const { endpoint } = await serve(
      reply("", 307, { Location: other.endpoint }),
    );
    const client = clientOf(endpoint, { spn });
    for (const options of [{}, { endpoint: other.endpoint }])
      expect((await failure(client.echo(hi, options))).message).toContain(
        "No Kerberos ticket goes to",
      );
    const url = new URL(endpoint);
    const fetcher = new HttpFetcher(
      { authScheme: "negotiate", timeoutMs: 5000, cwd: "." },
      url,
    );
    await failure(fetcher.fetch(url, new AbortController().signal));
    expect(tokens(other)).toEqual(["", "", ""]);
  });

  test("does not replace a password or a bearer token", async () => {
    const { endpoint, requests } = await serve();
    const error = await failure(clientOf(endpoint).echo(hi, { auth: ann }));
    expect(error.message).toContain("takes no password");
    await clientOf(endpoint, {}, { auth: { bearer: "b" } }).echo(hi);
    expect(requests.map((it) => it.headers.authorization)).toEqual([
      "Bearer b",
    ]);
  });
});

test.each([
  ["negotiate", { spn: "shop" }, "spn must be a name such as HTTP@host"],
  ["negotiate", { spn: "HTTP/a@REALM" }, "with no realm"],
  ["negotiate", { kerberos: {} }, "the kerberos package"],
  ["ntlm", { spn: "HTTP@a" }, 'Only httpAuth("negotiate") takes options'],
])("%s refuses the options %j", (scheme, options, message) => {
  expect(() => httpAuth(scheme, options)).toThrow(message);
});

test("a principal that has no ticket is named", async () => {
  const { endpoint } = await serverOf(1);
  const kerberos = {
    initializeClient: () =>
      Promise.reject(new Error("A required argument is missing")),
  };
  const client = clientOf(endpoint, { kerberos, principal: "bob@SHOP.TEST" });
  expect((await failure(client.echo(hi))).message).toContain(
    "lists the principal bob@SHOP.TEST",
  );
});
