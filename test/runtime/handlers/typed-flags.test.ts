import {
  attributeOf,
  findElements,
  parseXml,
} from "../../../src/runtime/index.js";
import { loadContract } from "../../../src/contract/load.js";
import { contractClient } from "../../../src/toolbox/run.js";
import { rootOf, schemaOf, wsdlOf, XS } from "../../support/contract.js";
import { ENV } from "../client/shop.js";

const SOAP = ENV["1.1"];
const text = wsdlOf(
  `<xs:schema ${XS} targetNamespace="${SOAP}"><xs:attribute name="mustUnderstand" type="xs:boolean"/><xs:attribute name="actor" type="xs:anyURI"/></xs:schema>` +
    schemaOf(
      `<xs:import namespace="${SOAP}"/>${rootOf("")}
      <xs:element name="head"><xs:complexType><xs:attribute ref="e:mustUnderstand"/><xs:attribute ref="e:actor"/></xs:complexType></xs:element>`,
      `xmlns:e="${SOAP}"`,
    ),
)
  .replace(
    "<portType",
    '<message name="h"><part name="head" element="t:head"/></message>$&',
  )
  .replace(
    "</input>",
    '<soap:header message="t:h" part="head" use="literal"/>$&',
  );
const { contract } = await loadContract({ text }, { strict: true });

/** The header's mustUnderstand and actor as they are sent. */
async function sent(head, handle?) {
  let body;
  const client = contractClient(contract, undefined, {
    endpoint: "http://shop.test/",
    handlers: handle && [
      {
        handleMessage: (it) =>
          void (it.outbound && handle(it.headers.items[0])),
      },
    ],
    fetch: async (_, init) => new Response((body = Buffer.from(init.body))),
  });
  await client.echo({}, { soapHeaders: { head } }).catch((error) => {
    // The request comes back as the reply, with its header.
    if (error.code !== "NOT_UNDERSTOOD") throw error;
  });
  const [element] = findElements(parseXml(String(body)), "head");
  return ["mustUnderstand", "actor"].map((localName) =>
    attributeOf(element, { namespace: SOAP, localName }),
  );
}

describe("a header whose type has SOAP's attributes", () => {
  test.each([
    ["no handler", undefined],
    ["a handler that takes its tree", (it) => it.toElement()],
  ])("keeps them, spelled as SOAP 1.1 asks, with %s", async (_, handle) => {
    expect(
      await sent({ mustUnderstand: true, actor: "urn:a" }, handle),
    ).toEqual(["1", "urn:a"]);
    expect(await sent({ mustUnderstand: false }, handle)).toEqual([
      "0",
      undefined,
    ]);
  });

  test("shows them to a handler, which may change them", async () => {
    const change = (header) => {
      expect(header).toMatchObject({ mustUnderstand: true, role: "urn:a" });
      Object.assign(header, { mustUnderstand: false, role: "urn:b" });
    };
    expect(
      await sent({ mustUnderstand: true, actor: "urn:a" }, change),
    ).toEqual([undefined, "urn:b"]);
  });
});
