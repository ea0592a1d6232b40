import { parseXml } from "../../../src/runtime/index.js";
import { wsSecurity } from "../../../src/runtime/security.js";
import { loadContract } from "../../../src/contract/load.js";
import { contractClient, contractEndpoint } from "../../../src/toolbox/run.js";
import { makeKeys } from "./kit.js";

const { contract } = await loadContract("fixtures/shared/people.wsdl");
const { alice } = makeKeys();
const CALLER = { namespace: "urn:people", localName: "caller" };

describe.each(["Literal11", "Encoded"])("%s: a signed Body", (port) => {
  /** Sends a Body that refers to a header, and gives what the endpoint made of it. */
  async function call(signedHeaders) {
    const seen = {};
    const meet = (input, { soapHeaders }) => {
      Object.assign(seen, soapHeaders, { person: [input.person].flat()[0] });
      return input;
    };
    const endpoint = contractEndpoint(
      contract,
      port,
      { meet },
      {
        features: [
          wsSecurity({
            verify: { certificates: [alice.certificate] },
            allowUnsigned: [CALLER],
          }),
        ],
        onError: (error) => (seen.error = error),
        onWarning() {},
      },
    );
    const T = 'xmlns:t="urn:people"';
    const handleMessage = ({ outbound, message }) => {
      if (outbound)
        message.setPayload([
          parseXml(`<t:meet ${T}><person href="#a"/></t:meet>`),
        ]);
      return true;
    };
    const client = contractClient(contract, port, {
      features: [wsSecurity({ sign: { ...alice, headers: signedHeaders } })],
      handlers: [{ handleMessage }],
      fetch: (url, init) => endpoint.fetch(new Request(url, init)),
      onWarning() {},
    });
    const $any = [
      parseXml(`<t:caller ${T} id="a"><name>Ann</name></t:caller>`),
    ];
    const person = port === "Encoded" ? null : [];
    await client
      .meet({ person }, { soapHeaders: { $any } })
      .catch((error) => (seen.fault = error));
    return seen;
  }

  test("takes a value from a signed header", async () => {
    const { person, caller } = await call([CALLER]);
    expect(person).toEqual({ name: "Ann" });
    expect(person).toBe(caller);
  });

  test("takes none from an unsigned one, though that is allowed and read first", async () => {
    const { person, fault } = await call([]);
    expect(person).toBeUndefined();
    expect(fault.message).toContain("no signed element has that id");
  });
});
