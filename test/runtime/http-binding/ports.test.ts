import fs from "node:fs";
import { join } from "node:path";
import { generate } from "../../../src/index.js";
import {
  mapDocuments,
  portMetadata,
} from "../../../src/mapping/metadata/metadata.js";
import {
  DataHandler,
  inMemory,
  parseXml,
  serializeXml,
} from "../../../src/runtime/index.js";
import { loadContract } from "../../../src/contract/load.js";
import { contractClient, contractEndpoint } from "../../../src/toolbox/run.js";
import { describePhp, startPhp } from "../../support/php.js";
import { describeZeep, python } from "../../support/python.js";
import { compile } from "../../support/typescript.js";
import {
  linkPackage,
  root,
  succeed,
  temporaryFolder,
  writeFiles,
} from "../../support/workspace.js";
import { failure } from "../client/shop.js";
import { published } from "../server/shop.js";

const wsdl = join(root, "fixtures/http/catalog.wsdl");
const text = fs.readFileSync(wsdl, "utf8");
const loaded = await loadContract(wsdl);
const same = (input) => input;
const search = { find: same, locate: same };
const odd = { title: "../a-b /?c=%2e&d#+(count)é", count: -(2n ** 60n) };

function served(
  name,
  implementation,
  options = {},
  { contract, model } = loaded,
) {
  const port = contract.ports.find((it) => it.name === name);
  const metadata = portMetadata(contract, port, mapDocuments(model, contract));
  const endpoint = contractEndpoint(
    contract,
    name,
    implementation,
    { onWarning() {}, ...options },
    metadata,
  );
  const requests = [];
  const watch = {
    name: "watch",
    httpFilter: () => (request, next) => (
      requests.push(request),
      next(request)
    ),
  };
  const client = contractClient(contract, name, {
    endpoint: "http://a.test/base",
    features: [inMemory(endpoint), watch],
  });
  return { endpoint, client, requests };
}

describe.each(["SearchGet", "SearchPost"])("%s", (port) => {
  test.each(["find", "locate"])("%s keeps text as text", async (method) => {
    const { client, requests } = served(port, search);
    expect(await client[method](odd)).toEqual(odd);
    expect(requests[0].url.pathname).toMatch(/^\/base\/(find|items\/[^/]+)$/);
  });

  test("a value that does not fit is refused before anything is sent", async () => {
    const { client, requests } = served(port, search);
    expect(
      await failure(client.find({ title: "a", count: "x" })),
    ).toMatchObject({
      code: "INVALID_VALUE",
      path: expect.stringContaining("count"),
    });
    expect((await failure(client.find({ ...odd, more: 1 }))).code).toBe(
      "INVALID_VALUE",
    );
    expect(requests).toEqual([]);
  });
});

test.each(["..", ".", ""])(
  "%j cannot be a segment of the path",
  async (title) => {
    const { client } = served("SearchPost", search);
    expect(await failure(client.locate({ title, count: 1n }))).toMatchObject({
      code: "INVALID_VALUE",
      path: "title",
    });
  },
);

test("XML bodies, data, untyped XML, void and one-way operations", async () => {
  const store = served("StoreHttp", { save: ({ title }) => title });
  expect(await store.client.save(odd)).toBe(odd.title);
  expect(store.requests[0].headers.get("content-type")).toBe(
    "text/xml; charset=utf-8",
  );

  const notes = [];
  const { client } = served(
    "ExtrasPost",
    { cover: same, raw: same, flush() {}, note: (it) => void notes.push(it) },
    { awaitOneWay: true },
  );
  const image = await client.cover(
    DataHandler.from(Uint8Array.of(0, 255), { contentType: "image/png" }),
  );
  expect([image.contentType, ...(await image.bytes())]).toEqual([
    "image/png",
    0,
    255,
  ]);
  expect(serializeXml(await client.raw(parseXml('<a b="1"/>')))).toBe(
    '<a b="1"/>',
  );
  expect(await client.flush.withResponse()).toMatchObject({
    value: undefined,
    http: { status: 200 },
  });
  expect((await client.note.withResponse({ title: "" })).http.status).toBe(202);
  expect(notes).toEqual([{ title: "" }]);
});

test("an array repeats its parameter, and what a URL cannot hold costs only its operation", async () => {
  const array = `<xs:complexType name="Strings"><xs:complexContent><xs:restriction base="enc:Array"><xs:sequence>
    <xs:element name="String" type="xs:string" minOccurs="0" maxOccurs="unbounded"/></xs:sequence></xs:restriction></xs:complexContent></xs:complexType>`;
  const changed = await loadContract({
    text: text
      .replace("</xs:schema>", `${array}$&`)
      .replace(
        '<part name="title" type="xs:string"/>',
        '<part name="title" type="t:Strings"/>',
      )
      .replace(
        'name="note"><input message="t:Item"',
        'name="note"><input message="t:Any"',
      ),
  });
  const find = ({ title }) => ({ title: title.join("|") });
  const { client, requests } = served("SearchGet", { find }, {}, changed);
  expect(await client.find({ title: ["a", "b"], count: 1n })).toEqual({
    title: "a|b",
  });
  expect(requests[0].url.search).toBe("?title=a&title=b&count=1");
  expect(changed.warnings.map((it) => it.message)).toEqual([
    expect.stringMatching(/note is left out.*more than a URL/),
  ]);
  expect(Object.keys(served("ExtrasPost", {}, {}, changed).client)).toEqual([
    "cover",
    "raw",
    "flush",
  ]);
});

test("ports share an address with SOAP, and refuse what does not fit", async () => {
  let calls = 0;
  const find = (input) => (calls++, input);
  const { url } = await published(
    served("StoreSoap", { save: () => "soap" }).endpoint,
  );
  await published(served("SearchGet", { find }).endpoint, url);
  await published(
    served("SearchPost", { find }, { limits: { maxTreeNodes: 5 } }).endpoint,
    url,
  );
  const client = (port) =>
    contractClient(loaded.contract, port, { endpoint: url });
  expect(
    await Promise.all([
      client("StoreSoap").save(odd),
      client("SearchGet").find(odd),
      client("SearchPost").find(odd),
    ]),
  ).toEqual(["soap", odd, odd]);

  const send = async (path, init?) => {
    const response = await fetch(url + path, init);
    return `${response.status} ${response.headers.get("allow") ?? ""}${await response.text()}`;
  };
  const form = (body) => ({ method: "POST", body: new URLSearchParams(body) });
  expect(await send("/find?title=a")).toMatch(/^400 .*count/);
  expect(await send("/find?title=a&count=x")).toMatch(/^400 .*count/);
  expect(await send("/find?title=a&title=b&count=1")).toMatch(/^400 .*title/);
  expect(await send("/find?title=%ff&count=1")).toMatch(/^400 .*UTF-8/);
  expect(await send("/x/find?title=a&count=1")).toMatch(/^404/);
  expect(await send("/find", { method: "PUT" })).toMatch(/^405 GET/);
  expect(
    await send("/find", { method: "POST", body: "title=a&count=1" }),
  ).toMatch(/^415/);
  expect(await send("/find", form("a&".repeat(9)))).toMatch(
    /^400 .*maxTreeNodes/,
  );
  expect(calls).toBe(2);
  expect(await send("/find", form("__proto__=x&title=a&count=1"))).toMatch(
    /^200/,
  );
});

test("generated clients, endpoints and skeletons compile", async () => {
  const cwd = temporaryFolder({ "package.json": { type: "module" } });
  linkPackage(cwd, "@types/node");
  const { warnings } = await generate({
    wsdl,
    outDir: join(cwd, "out"),
    impl: join(cwd, "impl.ts"),
  });
  expect(warnings).toEqual([]);
  writeFiles(cwd, {
    "use.ts": `
      import { createExtrasPostClient, createSearchGetClient, type Store } from "./out/index.js";
      import { createDispatch, createHttpDispatch, packetKey, type Handler, type Message } from "./out/runtime/index.js";
      const handlers: Handler[] = [{ handleMessage: (it) => it.headers.items.length > 0 }, { kind: "logical", close: (it) => it.payload() }];
      export const count: bigint | undefined = (await createSearchGetClient().find({ title: "a", count: 1n })).count;
      export const type: string = (await createExtrasPostClient({ endpoint: "" }).raw(null!)).localName;
      export const message: Message = await createDispatch({ mode: "message", handlers }).invoke("", { properties: [[packetKey<number>("n"), 1]] });
      export const name: string | undefined = (await createHttpDispatch().invoke())?.localName;
      export type Soap = Parameters<Store["save"]>;
      // @ts-expect-error A count is required.
      await createSearchGetClient().find({ title: "a" });
      // @ts-expect-error There is no envelope.
      createSearchGetClient({ soapHeaders: {} });`,
  });
  expect(await compile(cwd)).toBe("");
}, 60_000);

describePhp("a client of http: ports and PHP", () => {
  test("queries, forms and paths arrive as they were given", async () => {
    const { url, close } = await startPhp("catalog.php");
    try {
      const [get, post] = ["SearchGet", "SearchPost"].map((port) =>
        contractClient(loaded.contract, port, { endpoint: url }),
      );
      expect([
        await get.find(odd),
        await get.locate(odd),
        await post.find(odd),
      ]).toEqual([odd, odd, odd]);
    } finally {
      await close();
    }
  });
});

describeZeep("endpoints of http: ports and zeep", () => {
  test("it reads their WSDL and calls them", async () => {
    const ports = [];
    for (const port of ["SearchGet", "SearchPost"])
      ports.push(
        `${port}=${(await published(served(port, search).endpoint)).url}?wsdl`,
      );
    const found = ["a&b=c +é", String(2n ** 60n)];
    const output = await succeed(python, [
      join(root, "test/peers/python/catalog.py"),
      ...ports,
    ]);
    expect(JSON.parse(output)).toEqual([found, ["plain", "5"], found]);
  }, 30_000);
});
