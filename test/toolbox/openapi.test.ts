import { createConfig, lintFromString } from "@redocly/openapi-core";
import { loadContract } from "../../src/contract/load.js";
import { gatewayPort, portOpenApi } from "../../src/toolbox/openapi.js";
import {
  complexType,
  element,
  schemaOf,
  sequence,
  wsdlOf,
} from "../support/contract.js";
import { shopWsdl } from "../support/workspace.js";

// Redocly's recommended rules, less those that ask for what a WSDL does not have.
const rules = { "info-license": "off", "info-license-strict": "off" };
const config = await createConfig({ extends: ["recommended"], rules });

async function problemsOf(document: object) {
  const source = JSON.stringify(document);
  const problems = await lintFromString({ source, config });
  return problems
    .slice(0, 5)
    .map((it) => `${it.ruleId}: ${it.message} ${it.location[0].pointer}`);
}

async function documentOf(wsdl) {
  const loaded = await loadContract(wsdl);
  const document = portOpenApi(loaded, gatewayPort(loaded.contract));
  return JSON.parse(JSON.stringify(document));
}

test("the document has documentation, facets, derived types and faults", async () => {
  const document = await documentOf(shopWsdl);
  const { schemas } = document.components;
  const { post } = document.paths["/placeOrder"];
  expect(await problemsOf(document)).toEqual([]);
  expect(document.info.description).toBe("Takes orders for a small shop.");
  expect(post.description).toBe("Orders all the lines, or none.");
  expect(post.requestBody.content["application/json"].schema).toEqual({
    $ref: "#/components/schemas/PlaceOrder",
  });
  expect(schemas.Line.properties.sku.description).toMatch(/^As printed/);
  expect(
    post.requestBody.content["application/json"].examples.sample.value.line,
  ).toEqual(expect.any(Array));
  expect(schemas.LineSku.maxLength).toBe(12);
  expect(schemas.AnyPayment.oneOf).toHaveLength(2);
  expect(schemas["Fault.OutOfStockFault"].properties.detail).toEqual({
    $ref: "#/components/schemas/OutOfStock",
  });
  expect(document.paths["/cancelOrder"].post.responses).toHaveProperty("202");
  expect(await problemsOf({ ...document, info: {} })).not.toEqual([]);
});

test("a WSDL's text stays text, and any name makes a component", async () => {
  const note = `<xs:annotation><xs:documentation>&lt;img src=x> [a](b) a_b</xs:documentation></xs:annotation>`;
  const types =
    complexType("Größe", note + sequence([element("n")])) +
    element("root", "t:Größe");
  const document = await documentOf({ text: wsdlOf(schemaOf(types)) });
  expect(await problemsOf(document)).toEqual([]);
  expect(document.components.schemas["Gr_uf6__udf_e"].description).toBe(
    "\\<img src=x> \\[a](b) a_b",
  );
});
