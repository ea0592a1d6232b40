import {
  findElements,
  inMemory,
  parseXml,
  serializeXml,
  SoapFault,
  textOf,
} from "../../src/runtime/index.js";
import { loadContract } from "../../src/contract/load.js";
import { contractClient, contractEndpoint } from "../../src/toolbox/run.js";
import { definitionsOf, schemaOf } from "../support/contract.js";

const TYPES = `<xs:complexType name="Session"><xs:sequence><xs:element name="id" type="xs:int"/></xs:sequence></xs:complexType>
  <xs:element name="session" type="t:Session"/><xs:element name="expired" type="xs:string"/>`;

/** A client of an rpc operation with a header, and the envelopes of its call. */
async function connect(bodyUse, headerRest, echo) {
  const message = `<soap:body use="${bodyUse}"/><soap:header message="t:h" part="session" ${headerRest}`;
  const text = definitionsOf(
    schemaOf(TYPES),
    `<message name="m"><part name="p" type="xs:int"/></message>
    <message name="h"><part name="session" element="t:session"/><part name="expired" element="t:expired"/></message>
    <portType name="P"><operation name="echo"><input message="t:m"/><output message="t:m"/></operation></portType>
    <binding name="B" type="t:P"><soap:binding style="rpc"/>
      <operation name="echo"><input>${message}</input><output>${message}</output></operation></binding>`,
  );
  const { contract } = await loadContract({ text }, { strict: true });
  const envelopes = [];
  const client = contractClient(contract, "B", {
    endpoint: "http://shop.test/",
    validate: true,
    features: [
      inMemory(contractEndpoint(contract, "B", { echo }, { validate: true })),
    ],
    handlers: [{ handleMessage: (it) => void envelopes.push(it.envelope()) }],
  });
  return { client, envelopes };
}

test.each([
  ["encoded", 'use="literal"', false],
  ["literal", 'use="encoded"', true],
  ["encoded", "", true],
  ["literal", "", false],
])(
  "beside a body that is %s, a header with '%s' is encoded: %s",
  async (bodyUse, use, encoded) => {
    const { client, envelopes } = await connect(
      bodyUse,
      `${use}/>`,
      (input, context) => {
        context.responseSoapHeaders = context.soapHeaders;
        return input;
      },
    );
    const soapHeaders = { session: { id: 7 } };
    expect(
      await client.echo.withResponse({ p: 1 }, { soapHeaders }),
    ).toMatchObject({ value: { p: 1 }, soapHeaders });
    const marks = (name) =>
      envelopes
        .map((it) => serializeXml(findElements(it, name)[0]))
        .flatMap((xml) => [/:encodingStyle=/.test(xml), /:type=/.test(xml)]);
    expect(marks("Header")).toEqual(Array(4).fill(encoded));
    expect(marks("Body")).toEqual(Array(4).fill(bodyUse === "encoded"));
  },
);

test("a headerfault is no defect, and travels as a header of a plain fault", async () => {
  const { client } = await connect(
    "literal",
    '><soap:headerfault message="t:h" part="expired" use="literal"/></soap:header>',
    () => {
      const headers = [parseXml('<expired xmlns="urn:t">today</expired>')];
      throw new SoapFault("log in again", { headers });
    },
  );
  const fault = await client.echo({ p: 1 }).catch((error) => error);
  expect(fault).toMatchObject({ name: "SoapFault", detail: undefined });
  expect(fault.headers.map((it) => [it.localName, textOf(it)])).toEqual([
    ["expired", "today"],
  ]);
});
