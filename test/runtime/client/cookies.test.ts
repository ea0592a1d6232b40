import { inspect } from "node:util";
import { cookieSession } from "../../../src/runtime/index.js";
import { CookieJar } from "../../../src/runtime/features/cookies/cookie-jar.js";
import { describePhp, startPhp } from "../../support/php.js";
import {
  echoed,
  failure,
  platforms,
  reply,
  setUpWith,
  shopClient,
} from "./shop.js";

const hi = { text: "hi" };
const FROM = "http://a.b.localhost/x/y";

function sent(headers, to, from = FROM) {
  const jar = new CookieJar();
  for (const header of [headers].flat()) jar.store(header, new URL(from));
  const cookies = jar.matching(new URL(to, from));
  return cookies.map(({ name, value }) => `${name}=${value}`).join("; ");
}

test.each([
  ["k=v", "/x", true],
  ["k=v", "/x/z", true],
  ["k=v", "/xy", false],
  ["k=v", "/", false],
  ["k=v; Path=/", "/q", true],
  ["k=v; path=q", "/x/z", true],
  ["k=v", "//c.a.b.localhost/x", false],
  ["k=v; Domain=.B.localhost", "//c.b.localhost/x", true],
  ["k=v; Domain=b.localhost", "//cb.localhost/x", false],
  ["k=v; Domain=c.localhost", "//c.localhost/x", false],
  ["k=v; Domain=localhost", "/x", false],
  ["k=v; Secure", "/x", false],
  ["k=v; Secure; HttpOnly", "https://a.b.localhost/x", true],
  ["k=v; Max-Age=0", "/x", false],
  ["k=v; Max-Age=60; Expires=Thu, 01-Jan-1970 00:00:01 GMT", "/x", true],
  ["k=v; Expires=Sunday, 06-Nov-94 08:49:37 GMT", "/x", false],
  ["k=v; Expires=Sun Nov  6 08:49:37 1994", "/x", false],
  ["k=v; Expires=Wed, 09 Jun 2999 10:18:14 GMT", "/x", true],
  ["k=v; Expires=0; Max-Age=soon", "/x", true],
  ["k", "/x", false],
])("%s goes to %s: %s", (header, to, goes) => {
  expect(sent(header, to)).toBe(goes ? "k=v" : "");
});

test("an address has no subdomains", () => {
  expect(sent("k=v; Domain=0.0.1", "/", "http://127.0.0.1/")).toBe("");
});

test("cookies are replaced in place, removed, and sent longest path first", () => {
  const headers = [
    "a=1; Path=/",
    "b=2",
    "c=3",
    "d=4",
    'b="x=y"',
    "c=; Max-Age=-1",
  ];
  expect(sent(headers, "/x")).toBe('b="x=y"; d=4; a=1');
});

describe.each(platforms)("a session on %s", (_, create) => {
  test("joins the caller's cookies, and stays out of errors", async () => {
    const { client, requests } = await setUpWith(create)(
      (response, { headers }) =>
        (requests.length === 1
          ? reply(echoed(), 200, { "Set-Cookie": ["id=s3cret", "lang=en"] })
          : reply(`Bad: ${headers.cookie}`, 400))(response),
      { features: [cookieSession()], httpHeaders: { Cookie: "lang=fr" } },
    );
    await client.echo(hi);
    const error = await failure(client.echo(hi));
    expect(requests[1].headers.cookie).toBe("lang=fr; id=s3cret");
    expect(inspect(error)).not.toContain("s3cret");
  });
});

describePhp("PHP's session", () => {
  const echo = {
    input: { element: "t:echo", type: "Echo" },
    output: { element: "t:echoResponse", type: "Echo" },
  };
  const binding = { soapVersion: "1.1", operations: { echo } };
  let php;
  beforeAll(async () => (php = await startPhp("session.php")));
  afterAll(() => php.close());

  test.each(platforms)("is kept, shared and ended on %s", async (_, create) => {
    const session = cookieSession();
    const [first, second, without] = [[session], [session], []].map(
      (features) =>
        shopClient({ endpoint: php.url, features }, { create, binding }),
    );
    const counts = [];
    for (const client of [first, first, without, second, without])
      counts.push((await client.echo(hi)).text);
    session.clear();
    counts.push((await first.echo(hi)).text);
    expect(counts).toEqual(["1", "2", "1", "3", "1", "1"]);
  });
});
