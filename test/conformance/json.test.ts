// Samples of what vendors' operations carry go to JSON text and back, and Ajv judges the JSON.
import { loadContract } from "../../src/contract/load.js";
import { JsonMapping } from "../../src/runtime/binding/json/mapping.js";
import { JsonSchemaBuilder } from "../../src/runtime/binding/json/schema.js";
import { contractSchema } from "../../src/toolbox/run.js";
import { SampleBuilder } from "../../src/toolbox/sample.js";
import { corpus, describeCorpus } from "../support/corpus.js";
import { strictAjv } from "../support/json-schema.js";
import { operationsOf } from "./messages.js";
import { lines } from "./round-trip.js";

const thorough = process.env.WSIMPORT_THOROUGH;
const largest =
  /^(bingads|e-conomic|virtualbox|vmware|exchange|salesforce-(?!partner))/;
const samples = [{}, { full: true }, { full: true, variant: 1 }];

async function problemsOf(wsdl, options) {
  const loaded = await loadContract(wsdl, { ...options, offline: true });
  const { contract, model } = loaded;
  const mapping = new JsonMapping(contractSchema(contract));
  const schemas = new JsonSchemaBuilder(mapping, { refPrefix: "all#/$defs/" });
  const builder = new SampleBuilder(contract.schema, model.schemas);
  const distinct = new Map(
    operationsOf(loaded)
      .flatMap(({ messages }) => messages)
      .map((it) => [JSON.stringify(it.descriptor), it]),
  );
  const messages = [...distinct.values()]
    .slice(0, thorough ? Infinity : 12)
    .map(({ kind, descriptor }) => {
      const form = mapping[kind](descriptor);
      return { kind, descriptor, form, schema: schemas.schemaOf(form) };
    });
  const ajv = strictAjv().addSchema({ $defs: schemas.definitions() }, "all");

  const problems = [];
  for (const { kind, descriptor, form, schema } of messages) {
    const accepts = ajv.compile(schema);
    for (const sample of samples) {
      const value = builder[kind](descriptor, sample);
      const json = JSON.parse(JSON.stringify(form.toJson(value)));
      const { value: again, findings } = form.read(json);
      const [before, after] = [lines(value), lines(again)];
      const found = [
        ...form.validate(value),
        ...findings,
        ...(accepts(json) ? [] : accepts.errors),
        ...[...before].filter((line) => !after.has(line)),
        ...[...after].filter((line) => !before.has(line)),
      ];
      if (found.length > 0) problems.push([form.label[0], found[0]]);
    }
  }
  expect(messages.length).toBeGreaterThan(0);
  return problems.slice(0, 3);
}

describe.each([
  [{}],
  [{ long: "string", decimal: "number", dateTime: "date", xsiType: "keep" }],
])("with the forms %j", (forms) => {
  test.each(["samples/shapes", "encoded/library", "depot/depot"])(
    "%s keeps its values as JSON",
    async (name) =>
      expect(await problemsOf(`fixtures/${name}.wsdl`, forms)).toEqual([]),
  );
});

describeCorpus("the corpus keeps its values as JSON", () => {
  for (const { name, wsdl, catalogs } of corpus)
    if (thorough || !largest.test(name))
      test(name, async () =>
        expect(await problemsOf(wsdl, { catalogs })).toEqual([]),
      );
});
