// Options that must not displace one another.
import { client, vault } from "../attachments/vault.js";
import { platforms, setUpWith } from "./shop.js";

describe.each(platforms)("httpHeaders on %s", (_, create) => {
  async function sent(ofClient, ofCall?) {
    const { client, requests } = await setUpWith(create)(undefined, {
      httpHeaders: ofClient,
    });
    await client.echo({ text: "hi" }, { httpHeaders: ofCall });
    return requests[0].headers;
  }
  const tags = [
    ["X-Tag", "a"],
    ["x-tag", "b"],
    ["X-Tag", "c"],
  ];

  test("a list keeps each value of a name, in order", async () => {
    const cookies = [
      ["Cookie", "a=1"],
      ["cookie", "b=2"],
    ];
    expect(await sent([...tags, ...cookies])).toMatchObject({
      "x-tag": "a, b, c",
      cookie: "a=1; b=2",
    });
  });

  test("a call's values replace all the client's", async () => {
    expect(
      (
        await sent(tags, [
          ["X-TAG", "d"],
          ["X-TAG", "e"],
        ])
      )["x-tag"],
    ).toBe("d, e");
  });

  test("the last wins in an object, and for a header with one value", async () => {
    const ofCall = [
      ["SOAPAction", "first"],
      ["SOAPAction", "last"],
    ];
    expect(await sent({ "X-Tag": "a", "x-tag": "b" }, ofCall)).toMatchObject({
      "x-tag": "b",
      soapaction: "last",
    });
  });
});

test.each([
  "handlers",
  "mustUnderstand",
  "mtom",
  "dime",
  "addressing",
  "endpointReference",
  "securityPolicy",
  "wsSecurity",
  "fastInfoset",
  "binaryXml",
  "logging",
  "retry",
  "cookieSession",
  "httpAuth",
  "inMemory",
  "tcp",
])(
  "a feature named %s runs beside the handlers and tubes options",
  async (name) => {
    const seen = new Set();
    const optionsFor = (side) => {
      const tube = (label) => ({
        process: (request, next) => (
          seen.add(`${side} ${label}`),
          next(request)
        ),
      });
      return {
        handlers: [
          {
            kind: "soap",
            handleMessage: () => void seen.add(`${side} handler`),
          },
        ],
        tubes: [tube("tube")],
        features: [{ name, tubes: () => ({ application: tube("feature") }) }],
      };
    };
    const { url } = await vault({}, optionsFor("server"));
    await client(url, optionsFor("client")).echo({ text: "hi" });
    expect([...seen]).toEqual([
      "client tube",
      "client feature",
      "client handler",
      "server handler",
      "server feature",
      "server tube",
    ]);
  },
);
