// Our client, which runs in Mono's network namespace.
import { loadContract } from "../../../src/contract/load.js";
import { closeClient } from "../../../src/runtime/index.js";
import { wsSecurity } from "../../../src/runtime/security.js";
import { contractClient } from "../../../src/toolbox/run.js";

/** Calls an operation at a path of Mono's. A `wsdl` that starts with "/" is also fetched from Mono. */
export async function call(
  url,
  { wsdl, port, path, security },
  operation,
  ...args
) {
  const { contract } = await loadContract(wsdl[0] === "/" ? url + wsdl : wsdl);
  const warnings = [];
  const client = contractClient(contract, port, {
    endpoint: url + path,
    validate: true,
    features: security ? [wsSecurity(security)] : [],
    onWarning: ({ message }) => warnings.push(message),
  });
  try {
    const { value, soapHeaders } = await client[operation].withResponse(
      ...args,
    );
    return { value, soapHeaders, warnings };
  } finally {
    await closeClient(client);
  }
}
