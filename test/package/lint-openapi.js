// Reads a list of contracts from standard input, and prints Redocly's problems with the
// OpenAPI of each. It is a program of its own because the linter is far slower under jest.
import { json } from "node:stream/consumers";
import { createConfig, lintFromString } from "@redocly/openapi-core";
import { loadContract } from "../../src/contract/load.js";
import { gatewayPort, portOpenApi } from "../../src/toolbox/openapi.js";

const config = await createConfig({
  extends: ["recommended"],
  rules: {
    // A WSDL names no licence.
    "info-license": "off",
    "info-license-strict": "off",
    // This rule compiles a schema for each of thousands of operations.
    "no-invalid-media-type-examples": "off",
  },
});

const found = {};
for (const { name, wsdl, catalogs } of await json(process.stdin)) {
  const loaded = await loadContract(wsdl, { catalogs });
  const document = portOpenApi(loaded, gatewayPort(loaded.contract));
  const source = JSON.stringify(document);
  found[name] = (await lintFromString({ source, config }))
    .slice(0, 5)
    .map((it) => `${it.ruleId}: ${it.message} ${it.location[0].pointer}`);
}
console.log(JSON.stringify(found));
