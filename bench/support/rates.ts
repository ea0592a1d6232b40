// Messages of a vendor's contract, made from its full samples when the benchmark runs.
import { serialize } from "node:v8";
import { loadContract } from "../../src/contract/load.js";
import { serializeXml } from "../../src/runtime/index.js";
import { envelopeFor } from "../../src/toolbox/envelope.js";
import { findOperation } from "../../src/toolbox/ports.js";
import { contractSchema } from "../../src/toolbox/run.js";
import { SampleBuilder } from "../../src/toolbox/sample.js";
import { newFile } from "./workspace.js";

/** Each sample is another variant, with other values, branches and enumerations. */
export async function rateSamples(wsdl: string, count: number) {
  const { contract } = await loadContract(wsdl);
  const [target] = findOperation(contract.ports, "getRates");
  const schema = contractSchema(contract);
  const builder = new SampleBuilder(contract.schema);

  function messages(side: "input" | "output", full: boolean, length: number) {
    const values = Array.from({ length }, (_, variant) =>
      builder.body(target.operation[side]!, { full, variant }),
    );
    const envelopes = values.map((body) =>
      serializeXml(envelopeFor(schema, target, side, { body }, true)),
    );
    return { values, envelopes };
  }

  const samples = {
    requests: messages("input", true, count),
    replies: messages("output", true, count),
    leastRequest: messages("input", false, 1).values[0],
    leastReply: messages("output", false, 1).envelopes[0],
  };
  return { ...samples, file: newFile("samples", serialize(samples)) };
}
