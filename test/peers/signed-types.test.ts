// WSS4J signs only the prefixes that are declared outside the Body, and JAXB
// declares that of an xsi:type inside it.
import fs from "node:fs";
import { join } from "node:path";
import { loadContract } from "../../src/contract/load.js";
import { createDispatch } from "../../src/runtime/index.js";
import { wsSecurity } from "../../src/runtime/security.js";
import { contractClient, contractEndpoint } from "../../src/toolbox/run.js";
import { makeKeys } from "../runtime/security/kit.js";
import {
  complexType,
  element,
  extension,
  MANY,
  OPTIONAL,
  rootOf,
  schemaOf,
  sequence,
  wsdlOf,
  XS,
  XSI,
} from "../support/contract.js";
import { describeWss4j, runWss4j } from "../support/wss4j.js";

const derived = (name, base = "t:Pet") =>
  complexType(name, extension(base, ""));
const { contract } = await loadContract({
  text: wsdlOf(
    schemaOf(
      `<xs:import namespace="urn:other"/>` +
        complexType("Pet", sequence([element("kind", "xs:QName", OPTIONAL)])) +
        derived("Dog") +
        derived("Cat") +
        derived("Fish") +
        complexType("date", "") +
        rootOf(
          sequence([
            element("pet", "t:Pet", MANY),
            element("any", "xs:anyType", OPTIONAL),
            element("dish", "o:Fish", `${OPTIONAL} xmlns:o="urn:other"`),
          ]),
        ),
    ) +
      `<xs:schema xmlns:t="urn:t" targetNamespace="urn:other"><xs:import namespace="urn:t"/>
        ${derived("Cat") + complexType("Fish", "") + derived("Bird")}</xs:schema>`,
  ),
});

const typed = (name, type, namespace, content = "") =>
  `<${name} ${XSI} xmlns:n="${namespace}" xsi:type="n:${type}">${content}</${name}>`;
const XSD = /"(.*)"/.exec(XS)[1];
const BODIES = {
  sole:
    typed("pet", "Dog", "urn:t") +
    typed("pet", "Bird", "urn:other") +
    typed("any", "int", XSD, "7"),
  soleHere: typed("pet", "Fish", "urn:t"),
  twoDerived: typed("pet", "Cat", "urn:t"),
  twoForAnyType: typed("any", "Fish", "urn:t"),
  builtInTwin: typed("any", "date", "urn:t"),
  name: typed("pet", "Dog", "urn:t", '<kind xmlns:k="urn:k">k:x</kind>'),
};

describeWss4j("an xsi:type whose prefix WSS4J has not signed", () => {
  let keys;
  const signed = (name) =>
    fs.readFileSync(join(keys.folder, `${name}.out`), "utf8");
  const features = (more = {}) => [
    wsSecurity({ verify: { certificates: keys.server.certificate }, ...more }),
  ];
  const headers = { "Content-Type": "text/xml" };
  const answering = (text, more?) => ({
    endpoint: "http://127.0.0.1:1/",
    features: features(more),
    fetch: async () => new Response(text, { headers }),
    onWarning(warning) {
      throw new Error(warning.message);
    },
  });
  const read = (text, more?) =>
    contractClient(contract, undefined, answering(text, more)).echo({});
  const UNSETTLED = "the contract does not settle which type it means";

  beforeAll(async () => {
    keys = makeKeys();
    for (const [name, body] of Object.entries(BODIES))
      fs.writeFileSync(
        join(keys.folder, name),
        `<S:Envelope xmlns:S="http://schemas.xmlsoap.org/soap/envelope/"><S:Body><r:root xmlns:r="urn:t">${body}</r:root></S:Body></S:Envelope>`,
      );
    await runWss4j(
      keys,
      Object.keys(BODIES).map((it) => `seal ${it} sign,BST_DIRECT_REFERENCE`),
    );
  });

  test("is read where its local name has one meaning", async () => {
    expect(await read(signed("sole"))).toEqual({
      pet: [{ $type: "Dog" }, { $type: "Bird" }],
      any: { $type: "xs:int", $value: 7 },
    });
  });

  test("also by an endpoint", async () => {
    let pets;
    const echo = ({ pet }) => ((pets = pet), {});
    const endpoint = contractEndpoint(
      contract,
      undefined,
      { echo },
      { features: features() },
    );
    await endpoint.fetch(
      new Request("http://127.0.0.1/", {
        method: "POST",
        headers,
        body: signed("sole"),
      }),
    );
    expect(pets).toEqual([{ $type: "Dog" }, { $type: "Bird" }]);
  });

  test("a namesake that cannot stand there does not count", async () => {
    const { pet } = await read(signed("soleHere"));
    expect(contract.schema.types[pet[0].$type].extends).toBe("Pet");
  });

  test.each(["twoDerived", "twoForAnyType", "builtInTwin"])(
    "is refused where it has two: %s",
    async (name) => {
      await expect(read(signed(name))).rejects.toThrow(UNSETTLED);
      await expect(
        read(signed(name), { allowUnsigned: ["prefixes"] }),
      ).resolves.toBeDefined();
    },
  );

  test.each(["sole", "soleHere"])(
    "is refused if its declaration was changed: %s",
    async (name) => {
      const changed = signed(name).replace(
        'xmlns:n="urn:t"',
        'xmlns:n="urn:other"',
      );
      await expect(read(changed)).rejects.toThrow(UNSETTLED);
    },
  );

  test("brings no other unsigned declaration with it", async () => {
    await expect(read(signed("name"))).rejects.toThrow(/prefix "k"/);
  });

  test("is refused where there is no contract", async () => {
    await expect(
      createDispatch(answering(signed("sole"))).invoke("<a/>"),
    ).rejects.toThrow(UNSETTLED);
  });
});
