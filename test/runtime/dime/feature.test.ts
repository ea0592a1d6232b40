import { join } from "node:path";
import { dime } from "../../../src/runtime/dime.js";
import { DataHandler, inMemory } from "../../../src/runtime/index.js";
import { loadContract } from "../../../src/contract/load.js";
import { contractClient, contractEndpoint } from "../../../src/toolbox/run.js";
import { noise, settled } from "../../support/attachments.js";
import {
  element,
  rootOf,
  schemaOf,
  sequence,
  wsdlOf,
} from "../../support/contract.js";
import { root } from "../../support/workspace.js";

const wsdl = wsdlOf(
  schemaOf(rootOf(sequence([element("a", "xs:base64Binary")]))),
);

async function connect(source, implementation, client = {}, server = {}) {
  const { contract } = await loadContract(source, { strict: true });
  const endpoint = contractEndpoint(
    contract,
    undefined,
    implementation,
    server,
  );
  return contractClient(contract, undefined, {
    endpoint: "http://127.0.0.1/",
    validate: true,
    ...client,
    features: [inMemory(endpoint), ...(client.features ?? [])],
  });
}

/** The media types of a request and of its reply. */
async function typesOf({
  text = wsdl,
  features,
  sends,
  returns,
  server = [dime()],
}) {
  let asked;
  const data = DataHandler.from("x");
  const echo = (input, context) => {
    asked = context.transportHeaders.get("content-type");
    if (returns) context.responseAttachments.add({ contentId: "r", data });
    return input;
  };
  const client = await connect(
    { text },
    { echo },
    { features },
    { features: server },
  );
  const a = noise(9);
  const { value, http, attachments } = await client.echo.withResponse(
    { a },
    { attachments: sends && { s: data } },
  );
  expect([...value.a]).toEqual([...a]);
  expect(await (await attachments.get("r"))?.text()).toBe(returns && "x");
  return [asked, http.headers.get("content-type")]
    .map((it) => /\/(\w+)/.exec(it)[1])
    .join();
}

test.each([
  ["xml,xml", { features: [dime()] }],
  ["dime,dime", { features: [dime()], sends: true }],
  ["dime,dime", { features: [dime({ always: true })] }],
  ["xml,dime", { features: [dime()], returns: true }],
  ["related,related", { sends: true, returns: true }],
  [
    "dime,dime",
    { features: [dime({ threshold: 9 })], server: [dime({ threshold: 0 })] },
  ],
  ["xml,xml", { features: [dime({ threshold: 10 })] }],
])("case %# goes as %s", async (types, setting) =>
  expect(await typesOf(setting)).toBe(types),
);

test("dime:message in the contract turns it on", async () => {
  const text = wsdl.replace(
    "<input><soap:body",
    '<input><d:message xmlns:d="http://schemas.xmlsoap.org/ws/2002/04/dime/wsdl/" wsdl:required="true"/><soap:body',
  );
  expect(await typesOf({ text, sends: true, server: [] })).toBe("dime,dime");
});

test("SOAP 1.2 keeps its action", async () => {
  const text = wsdl
    .replace("wsdl/soap/", "wsdl/soap12/")
    .replace('soapAction=""', 'soapAction="urn:go"');
  let action;
  const spy = {
    process: (packet, next) => ((action = packet.action), next(packet)),
  };
  const client = await connect(
    { text },
    { echo: (it) => it },
    { features: [dime({ always: true })] },
    { features: [dime()], tubes: [spy] },
  );
  await client.echo({ a: noise(1) });
  expect(action).toBe("urn:go");
});

test("a server without the feature refuses it", () =>
  expect(
    typesOf({ features: [dime()], sends: true, server: [] }),
  ).rejects.toThrow(/application\/dime/));

test.each([
  ["maxAttachments", 1],
  ["maxAttachmentBytes", 150],
])("%s holds", async (limit, most) => {
  const client = await connect(
    { text: wsdl },
    { echo: (it) => it },
    { features: [dime()] },
    { features: [dime()], limits: { [limit]: most } },
  );
  const data = DataHandler.from(noise(100));
  await expect(
    client.echo({ a: noise(1) }, { attachments: { a: data, b: data } }),
  ).rejects.toThrow(limit);
});

test("it carries MIME parts too", async () => {
  const options = { features: [dime()] };
  const addPhotos = (input) => ({ report: input.rückseite });
  const client = await connect(
    join(root, "fixtures/swa/claims.wsdl"),
    { addPhotos },
    options,
    options,
  );
  const [front, rückseite] = ["1", "2"].map((it) => DataHandler.from(it));
  expect(
    await settled(await client.addPhotos({ id: "", front, rückseite })),
  ).toEqual({
    report: { data: btoa("2") },
  });
});

test("options are checked", () =>
  expect(() => dime({ threshold: -1 })).toThrow(/threshold/));
