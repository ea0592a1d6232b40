import { echo, echoing, post, published, shop } from "./shop.js";

const broken = new Error("broken");
function fail() {
  throw broken;
}
const failingStream = () => ({
  [Symbol.asyncIterator]: () => ({ next: fail }),
});
const codec = (encode) => ({
  codecs: () => [{ mediaTypes: ["application/x-own"], encode, decode: fail }],
});
const tap = (side, watch) => ({
  wireTap: () => (event, body) => (side in event ? watch() : body),
});

describe.each(["fetch", "publish"])("under %s", (host) => {
  async function call(options) {
    const { endpoint, errors } = shop(echoing, options);
    const target =
      host === "fetch" ? endpoint : (await published(endpoint)).url;
    const reply = await post(target, echo());
    await endpoint.dispose();
    return { ...reply, errors };
  }
  const using = (feature) => call({ features: [{ name: "own", ...feature }] });

  test.each([
    ["a codec that throws", codec(fail)],
    [
      "a codec whose stream throws",
      codec(() => ({ contentType: "text/xml", body: failingStream() })),
    ],
    ["a tap that cannot be made", { wireTap: fail }],
    ["a tap that throws on the request", tap("method", fail)],
    ["a tap whose request stream throws", tap("method", failingStream)],
    ["a tap whose reply stream throws", tap("status", failingStream)],
  ])("%s gives a fault", async (_, feature) => {
    const { status, reason, errors } = await using(feature);
    expect([status, reason, errors]).toEqual([
      500,
      "Internal server error.",
      [broken],
    ]);
  });

  test("a tap that throws on the reply leaves the result whole", async () => {
    const { status, text, errors } = await using(tap("status", fail));
    expect([status, errors]).toEqual([200, [broken]]);
    expect(text).toContain(">hi<");
  });

  test("a status that HTTP cannot carry gives 500", async () => {
    const process = async (request, next) =>
      Object.assign(await next(request), { status: 7 });
    const { status, errors } = await call({ tubes: [{ process }] });
    expect([status, errors.length]).toEqual([500, 1]);
  });
});
