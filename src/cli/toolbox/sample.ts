import { fail } from "../../documents/diagnostics.js";
import { serializeXml } from "../../runtime/xml/api.js";
import { envelopeFor } from "../../toolbox/envelope.js";
import { jsonText } from "../../toolbox/json-text.js";
import { MessageForm } from "../../toolbox/messages.js";
import { findOperation, findPorts } from "../../toolbox/ports.js";
import { contractSchema } from "../../toolbox/run.js";
import { SampleBuilder } from "../../toolbox/sample.js";
import { openContract, sampleOptions, warn } from "./input.js";
import type { InputFlags, SizeFlags } from "./input.js";
import { schemaSample } from "./sample-schema.js";
import { escapedText, xmlText } from "./terminal.js";

interface Flags extends InputFlags, SizeFlags {
  readonly response?: boolean;
  readonly xml?: boolean;
  readonly withHeaders?: boolean;
}

export async function sample(
  [wsdl = "", name = ""]: string[],
  flags: Flags,
): Promise<number> {
  const loaded = await openContract(wsdl, flags);
  const { contract, model, types } = loaded;
  const options = sampleOptions(flags, (reason) =>
    warn(flags, `The sample is not valid: ${reason}.`),
  );
  if (contract.isSchemaOnly) {
    if (flags.response ?? flags.withHeaders ?? flags.port)
      fail("NOT_IN_CONTRACT", "A schema has no ports, responses or headers.", {
        hint: "Leave out --port, --response and --with-headers.",
      });
    process.stdout.write(
      await schemaSample(loaded, name, options, !!flags.xml),
    );
    return 0;
  }
  const [target] = findOperation(findPorts(contract, flags.port), name);
  const side = flags.response ? "output" : "input";
  if (!target.operation[side])
    fail("NOT_IN_CONTRACT", `${name} is one-way, so it has no response.`);
  if (flags.xml && "httpMethod" in target.port.binding.descriptor)
    fail(
      "NOT_IN_CONTRACT",
      `The port ${target.port.name} is plain HTTP, so it has no envelope to show.`,
    );

  const form = new MessageForm(types, target.operation, side);
  const values = form.sample(
    new SampleBuilder(contract.schema, model.schemas),
    options,
    !!flags.withHeaders,
  );
  process.stdout.write(
    flags.xml
      ? xmlText(
          serializeXml(
            envelopeFor(contractSchema(contract), target, side, values, false),
            { indent: 2 },
          ),
        )
      : escapedText(jsonText(await form.toJson(values))),
  );
  return 0;
}
