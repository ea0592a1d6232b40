// Our client calls our server, directly and through the RI's server and client.
import { existsSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import {
  closeClient,
  DataHandler,
  mtom,
  parseXml,
  textOf,
} from "../../src/runtime/index.js";
import { loadContract } from "../../src/contract/load.js";
import { contractClient, contractSchema } from "../../src/toolbox/run.js";
import { SampleBuilder } from "../../src/toolbox/sample.js";
import { mimeParts } from "../../src/wsdl/extensions/mime-keys.js";
import { schemaText, standardSchemas } from "../../src/xsd/standard/index.js";
import { encode } from "../conformance/round-trip.js";
import { noise, serveContract, settled } from "../support/attachments.js";
import { describeWith } from "../support/available.js";
import { corpus, describeCorpus } from "../support/corpus.js";
import { startJava } from "../support/java.js";
import { root, temporaryFolder } from "../support/workspace.js";

const tools = "/usr/share/java/jaxws-tools.jar";
const contracts = [
  { name: "claims", wsdl: join(root, "fixtures/swa/claims.wsdl") },
  ...corpus.filter(({ name }) => /^(metro-|ihe-xdsb)/.test(name)),
];
const javaName = (name) => name.replaceAll("-", "");
const usesMtom = (name) => name === "ihe-xdsb";

/** The RI parses an XML part and writes it anew, so only its text can be compared. */
async function content(data) {
  const bytes = Buffer.from(await data.bytes());
  return bytes[0] === "<".charCodeAt(0)
    ? textOf(parseXml(bytes.toString()))
    : bytes.toString("base64");
}

/** A sample, with bytes that a careless codec would damage, and valid XML parts. */
function sampleOf({ contract, model }, descriptor, bound, variant) {
  const builder = new SampleBuilder(contract.schema, model.schemas);
  const options = { full: true, maxDepth: 3, variant };
  let seed = variant;
  const fill = (value) => {
    if (value instanceof DataHandler)
      return DataHandler.from(noise(20_000, ++seed));
    if (typeof value === "object" && value)
      for (const key of Object.keys(value)) value[key] = fill(value[key]);
    return value;
  };
  const body = fill(builder.body(descriptor, options));
  for (const { part, types } of bound.get(mimeParts) ?? []) {
    if (part.type.name.localName === "base64Binary") continue;
    const type = Object.keys(contract.schema.types).find((key) =>
      contract.schema.types[key].name?.endsWith(`:${part.type.name.localName}`),
    );
    const element = { element: "part", type: type ?? "xs:string" };
    const binding = contractSchema(contract).element(element);
    const xml = encode(binding, builder.element(element, options), "x");
    body[part.name] = DataHandler.from(xml.slice(3, -4), {
      contentType: types[0],
    });
  }
  const headers = (descriptor.headers ?? []).map((it) => [
    it.key ?? it.element.split(":").at(-1),
    fill(builder.element(it, options)),
  ]);
  return { body, headers: Object.fromEntries(headers) };
}

const served = new Map();
beforeAll(async () => {
  for (const { name, wsdl, catalogs } of contracts) {
    const loaded = await loadContract(wsdl, {
      catalogs,
      offline: true,
      binary: "data-handler",
    });
    const state = { ...loaded, answer: undefined };
    const methods = loaded.contract.bindings[0].operations.map(({ name }) => [
      name,
      (input, context) => state.answer(input, context),
    ]);
    state.server = await serveContract(
      loaded.contract,
      Object.fromEntries(methods),
    );
    served.set(name, state);
  }
});
afterAll(() =>
  Promise.all([...served.values()].map((it) => it.server.close())),
);

async function withClient(name, endpoint, use) {
  const client = contractClient(served.get(name).contract, undefined, {
    endpoint,
    features: usesMtom(name) ? [mtom()] : [],
    validate: true,
  });
  try {
    await use(client);
  } finally {
    await closeClient(client);
  }
}

async function callEveryOperation(name, client, { headers } = {}) {
  const state = served.get(name);
  expect(state.warnings).toEqual([]);
  const { operations } = state.contract.bindings[0].descriptor;
  for (const bound of state.model.bindings[0].operations) {
    for (const variant of [0, 1]) {
      const [request, response] = ["input", "output"].map((side) =>
        sampleOf(state, operations[bound.name][side], bound[side], variant),
      );
      if (headers && "authority" in request.headers)
        request.headers = response.headers = headers;
      let received;
      state.answer = async (body, context) => {
        const headers = context.soapHeaders;
        received = await settled({ body, headers }, content);
        Object.assign(context.responseSoapHeaders, response.headers);
        return response.body;
      };
      const { value, soapHeaders } = await client[bound.name]
        .withResponse(request.body, { soapHeaders: request.headers })
        .catch((cause) => {
          throw new Error(`${bound.name}: ${cause.message}`, { cause });
        });
      expect([bound.name, received]).toEqual([
        bound.name,
        await settled(request, content),
      ]);
      expect(
        await settled({ body: value, headers: soapHeaders }, content),
      ).toEqual(await settled(response, content));
    }
  }
}

const names = contracts.map(({ name }) => name);

describeCorpus("our client and our server", () => {
  test.each(names)("every operation of %s", (name) =>
    withClient(name, served.get(name).server.url, (client) =>
      callEveryOperation(name, client),
    ),
  );
});

describeWith("the JAX-WS RI's tools", existsSync(tools))(
  "through the RI",
  () => {
    let relay;
    beforeAll(async () => {
      const swaRef = standardSchemas.find((it) => it.prefix === "swaref");
      const next = contracts
        .flatMap(({ catalogs = [] }) => catalogs)
        .map((path) => `<nextCatalog catalog="${pathToFileURL(path)}"/>`);
      const work = temporaryFolder(
        {
          "swaref.xsd": schemaText(swaRef),
          "catalog.xml": `<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog">
          <system systemId="http://ws-i.org/profiles/basic/1.1/swaref.xsd" uri="swaref.xsd"/>
          ${next.join("")}</catalog>`,
        },
        "relay",
      );
      relay = await startJava(
        { sources: "relay", classPath: [tools] },
        "relay.Relay",
        [
          work,
          join(work, "catalog.xml"),
          ...contracts.flatMap(({ name, wsdl }) => [
            javaName(name),
            wsdl,
            served.get(name).server.url,
            String(usesMtom(name)),
          ]),
        ],
      );
    }, 240_000);
    afterAll(() => relay?.stop());

    test.each(names)(
      "every operation of %s",
      (name) =>
        withClient(name, `${relay.url}/${javaName(name)}`, (client) =>
          // The RI loses a swaRef that is in a header.
          callEveryOperation(name, client, { headers: { authority: {} } }),
        ),
      60_000,
    );
  },
);
