import { jest } from "@jest/globals";
import { parseXml, SoapFault, textOf, WebServiceError } from "wsimport/runtime";
import { readFault } from "../../../src/runtime/protocol/soap/read-fault.js";
import { readMessage } from "../../../src/runtime/protocol/soap/read-message.js";
import { faultMessage } from "../../../src/runtime/protocol/soap/write-fault.js";
import { XmlTextReader } from "../../../src/runtime/xml/text-reader.js";
import { XmlTextWriter } from "../../../src/runtime/xml/text-writer.js";
import {
  ENV,
  envelope,
  failure,
  NS,
  operations,
  reply,
  schema,
  serve,
  shopClient,
  ShortageFault,
} from "./shop.js";

async function faultOf(
  content,
  { version = "1.1", siblings = "", header = "" } = {},
  port = {},
) {
  const { endpoint } = await serve(
    reply(
      envelope(`<e:Fault>${content}</e:Fault>${siblings}`, { version, header }),
      500,
    ),
  );
  return failure(
    shopClient({ endpoint, onWarning() {} }, { version, ...port }).echo({
      text: "",
    }),
  );
}
const head = "<faultcode>e:Client</faultcode><faultstring>no</faultstring>";
const name = (namespace, localName) => ({ namespace, localName });

test("a 1.1 fault has all its parts, also in answer to 1.2", async () => {
  const content = `${head}<faultactor>urn:gate</faultactor><detail><t:why>t:late</t:why></detail>`;
  const fault = await faultOf(
    content,
    { header: "<t:trace/>" },
    { version: "1.2" },
  );
  expect(fault).toBeInstanceOf(WebServiceError);
  expect(fault).toMatchObject({
    code: "SOAP_FAULT",
    message: "no",
    reason: "no",
    faultCode: name(ENV["1.1"], "Client"),
    rawCode: "e:Client",
    role: "urn:gate",
    status: 500,
    detail: [{ localName: "why", namespaces: { t: NS } }],
  });
  expect(fault.headers).toMatchObject([{ localName: "trace" }]);
});

test("a 1.2 fault has subcodes, and its English reason", async () => {
  const fault = await faultOf(
    `<e:Code><e:Value>e:Sender</e:Value><e:Subcode><e:Value xmlns:a="urn:a">a:One</e:Value>
       <e:Subcode><e:Value> t:Two </e:Value></e:Subcode></e:Subcode></e:Code>
     <e:Reason><e:Text xml:lang="de">nein</e:Text><e:Text xml:lang="en-GB">no</e:Text></e:Reason>
     <e:Node>urn:node</e:Node><e:Role>urn:role</e:Role>`,
    { version: "1.2" },
  );
  expect(fault).toMatchObject({
    faultCode: name(ENV["1.2"], "Sender"),
    subcodes: [name("urn:a", "One"), name(NS, "Two")],
    reason: "no",
    node: "urn:node",
    role: "urn:role",
    detail: undefined,
  });
});

test.each([
  [
    "<faultcode>ter:NotAuthorized</faultcode>",
    name("", "NotAuthorized"),
    "ter:NotAuthorized",
  ],
  ["<faultcode>constructor:X</faultcode>", name("", "X"), "constructor:X"],
  ["<faultcode>500</faultcode>", name("", "500"), "500"],
  [
    "<e:faultcode>e:Server</e:faultcode>",
    name(ENV["1.1"], "Server"),
    "e:Server",
  ],
  ["", name("", ""), ""],
])("the code %j still gives a fault", async (code, faultCode, rawCode) => {
  const fault = await faultOf(`<e:faultString>no</e:faultString>${code}`);
  expect(fault).toBeInstanceOf(SoapFault);
  expect(fault).toMatchObject({ faultCode, rawCode, reason: "no" });
});

test("a detail of plain text is kept in the element", async () => {
  const fault = await faultOf(`${head}<detail>line 12</detail>`);
  expect(fault.detail).toBeUndefined();
  expect(textOf(fault.element)).toContain("line 12");
});

describe("a declared fault", () => {
  const shortage = (left) =>
    `<t:shortage><t:left>${left}</t:left></t:shortage>`;

  test("has its class and a typed detail, among other details too", async () => {
    const fault = await faultOf(
      `${head}<detail><t:host/>${shortage(3)}</detail>`,
    );
    expect(fault).toBeInstanceOf(ShortageFault);
    expect(fault).toMatchObject({
      detail: { left: 3 },
      status: 500,
      rawCode: "e:Client",
    });
  });

  test("with no class is a SoapFault with the typed detail", async () => {
    const fault = await faultOf(
      `${head}<detail><t:refusal><t:why>late</t:why></t:refusal></detail>`,
    );
    expect(fault.constructor).toBe(SoapFault);
    expect(fault.detail).toEqual({ why: "late" });
  });

  test("whose detail does not parse is still a fault", async () => {
    const fault = await faultOf(`${head}<detail>${shortage("few")}</detail>`);
    expect(fault).not.toBeInstanceOf(ShortageFault);
    expect(fault).toMatchObject({
      reason: "no",
      detail: [{ localName: "shortage" }],
      cause: { code: "INVALID_MESSAGE" },
    });
  });

  test("is told by its type where all share a part name, behind an href too", async () => {
    const faults = ["Refusal", "Shortage"].map((type) => ({
      fault: `${type}Fault`,
      detail: { element: "fault", type },
    }));
    const binding = {
      soapVersion: "1.1",
      operations: { echo: { ...operations.echo, encoded: true, faults } },
    };
    const siblings = `<multiRef id="id0" xmlns:i="http://www.w3.org/2001/XMLSchema-instance" i:type="t:Shortage"><t:left>3</t:left></multiRef>`;
    const fault = await faultOf(
      `${head}<detail><t:fault href="#id0"/></detail>`,
      { siblings },
      { binding },
    );
    expect(fault).toBeInstanceOf(ShortageFault);
    expect(fault.detail).toEqual({ left: 3 });
  });
});

test("instanceof holds across copies of the runtime", async () => {
  let other;
  await jest.isolateModulesAsync(
    async () => void (other = await import("wsimport/runtime")),
  );
  expect(other.SoapFault).not.toBe(SoapFault);
  expect(new other.SoapFault("no")).toBeInstanceOf(SoapFault);
  expect(new other.SoapFault("no")).not.toBeInstanceOf(ShortageFault);
  expect(new other.HttpError("no", {})).not.toBeInstanceOf(SoapFault);
});

describe("writing", () => {
  function roundTrip(version, init, binding?) {
    const writer = new XmlTextWriter();
    faultMessage(version, new SoapFault("a < b", init), binding).writeTo(
      writer,
    );
    return readFault(readMessage(new XmlTextReader(writer.toString())));
  }
  const own = name("urn:a", "Busy");

  test.each([
    ["1.1", {}, name(ENV["1.1"], "Server"), []],
    ["1.2", {}, name(ENV["1.2"], "Receiver"), []],
    [
      "1.1",
      { faultCode: name(ENV["1.2"], "Sender") },
      name(ENV["1.1"], "Client"),
      [],
    ],
    ["1.1", { faultCode: own }, own, []],
    ["1.2", { faultCode: own }, name(ENV["1.2"], "Receiver"), [own]],
    [
      "1.2",
      { faultCode: name(ENV["1.1"], "Client"), subcodes: [own, own] },
      name(ENV["1.2"], "Sender"),
      [own, own],
    ],
  ])("%s translates %j", (version, init, faultCode, subcodes) => {
    expect(roundTrip(version, { ...init, role: "urn:r" })).toMatchObject({
      faultCode,
      subcodes,
      reason: "a < b",
      role: "urn:r",
    });
  });

  test.each(["1.1", "1.2"])("%s carries a raw or a typed detail", (version) => {
    expect(
      roundTrip(version, { detail: [parseXml("<a>1</a>")] }).detail.map(textOf),
    ).toEqual(["1"]);
    const binding = schema.element(operations.echo.faults[0].detail);
    expect(
      roundTrip(version, { detail: { left: 3 } }, binding).detail,
    ).toMatchObject([
      { localName: "shortage", children: [{ children: ["3"] }] },
    ]);
  });
});
