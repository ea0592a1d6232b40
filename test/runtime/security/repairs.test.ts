import { inMemory, parseXml } from "../../../src/runtime/index.js";
import { wsSecurity } from "../../../src/runtime/security.js";
import { loadContract } from "../../../src/contract/load.js";
import { contractClient, contractEndpoint } from "../../../src/toolbox/run.js";
import {
  element,
  rootOf,
  schemaOf,
  sequence,
  wsdlOf,
} from "../../support/contract.js";
import { makeKeys } from "./kit.js";

const { contract } = await loadContract({
  text: wsdlOf(
    schemaOf(rootOf(sequence([element("on", "xs:boolean")]))),
  ).replace(
    "</definitions>",
    `<service name="S"><port name="P" binding="t:EchoBinding">
      <soap:address location="http://127.0.0.1/echo"/></port></service></definitions>`,
  ),
});
const { alice } = makeKeys();
const signing = () => ({
  features: [
    wsSecurity({ sign: alice, verify: { certificates: [alice.certificate] } }),
  ],
});

/** Makes its side send `True`, before any signature is made. */
const sloppy = {
  handlers: [
    {
      handleMessage({ outbound, message }) {
        const xml = '<t:root xmlns:t="urn:t"><on>True</on></t:root>';
        if (outbound) message.setPayload([parseXml(xml)]);
        return true;
      },
    },
  ],
};

function call({ features = [], ...client }, server) {
  const quiet = { onWarning() {} };
  const endpoint = contractEndpoint(
    contract,
    "P",
    { echo: (it) => it },
    { ...quiet, ...server },
  );
  return contractClient(contract, "P", {
    ...quiet,
    ...client,
    features: [...features, inMemory(endpoint)],
  }).echo({ on: false });
}

const REFUSED = '"True" is not a valid xs:boolean';
const correcting = { onInvalidValue: ({ text }) => text.toLowerCase() };

test("an endpoint repairs a request only if it is tolerant and the request is unsigned", async () => {
  await expect(call(sloppy, {})).rejects.toThrow(REFUSED);
  expect(await call(sloppy, { tolerant: true })).toEqual({ on: true });
  expect(await call(sloppy, correcting)).toEqual({ on: true });
  await expect(
    call({ ...sloppy, ...signing() }, { tolerant: true, ...signing() }),
  ).rejects.toThrow(REFUSED);
});

test("a client leaves a signed reply to onInvalidValue", async () => {
  expect(await call({}, sloppy)).toEqual({ on: true });
  const server = { ...sloppy, ...signing() };
  await expect(call(signing(), server)).rejects.toThrow(REFUSED);
  expect(await call({ ...signing(), ...correcting }, server)).toEqual({
    on: true,
  });
});
