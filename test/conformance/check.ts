import { attachmentSet } from "../../src/runtime/pipeline/message/attachments.js";
import { loadContract } from "../../src/contract/load.js";
import { contractSchema } from "../../src/toolbox/run.js";
import { SampleBuilder } from "../../src/toolbox/sample.js";
import { SchemaRefused, xmllint } from "../support/xmllint.js";
import { operationsOf } from "./messages.js";
import { encode, expectDecoded } from "./round-trip.js";
import { quoted, SchemaFiles } from "./schemas.js";

const usualSamples = [{}, { full: true }, { full: true, variant: 1 }];

export interface Outcome {
  name: string;
  encoded: boolean;
  /** Of our own making: a sample that cannot be built, sent or read back. */
  errors: string[];
  /** What xmllint said against a sample, or against the schemas. */
  objections: string[];
}

/** Sends samples of all that a contract's operations carry, and judges them. */
export async function checkContract(
  wsdl,
  { samples = usualSamples, amend, ...options } = {},
) {
  const loaded = await loadContract(wsdl, { ...options, offline: true });
  const schema = contractSchema(loaded.contract);
  const builder = new SampleBuilder(
    loaded.contract.schema,
    loaded.model.schemas,
  );
  const files = new SchemaFiles(wsdl, options.catalogs);
  const documents = [];

  function check({ kind, descriptor, encoded, namespace, particles }, root) {
    const result = { errors: [], objections: [] };
    if (!encoded) declareRoot(files, root, namespace, particles);
    const texts = new Set();
    for (const sample of samples) {
      try {
        const binding = schema[kind](descriptor, encoded);
        const value = builder[kind](descriptor, sample);
        const attachments = attachmentSet();
        const xml = encode(binding, value, root, attachments);
        // Content ids are random.
        const text = xml.replace(/cid:\w+/g, "");
        if (texts.has(text)) continue;
        texts.add(text);
        documents.push({ xml, encoded, result });
        expectDecoded(binding, xml, value, attachments);
      } catch (error) {
        result.errors.push(error.message);
      }
    }
    return result;
  }

  // Twin bindings, headers and faults repeat the same message many times.
  const results = new Map();
  const operations = operationsOf(loaded).map(({ messages, ...operation }) => ({
    ...operation,
    messages: messages.map(({ role, ...message }) => {
      const key = JSON.stringify(message);
      if (!results.has(key))
        results.set(key, check(message, `conformance${results.size}`));
      return { role, result: results.get(key) };
    }),
  }));
  judge(
    files.toFiles(),
    documents.filter(({ encoded }) => !encoded),
    amend,
  );

  const outcomes: Outcome[] = operations.map(({ name, encoded, messages }) => {
    const all = (kind) =>
      messages.flatMap(({ role, result }) =>
        result[kind].map((text) => `${role}: ${text}`),
      );
    return {
      name,
      encoded: !!encoded,
      errors: all("errors"),
      objections: all("objections"),
    };
  });
  return { outcomes, documents: documents.length };
}

/** By way of a group, whose local elements can be in any namespace. */
function declareRoot(files, root, namespace, particles) {
  files.declare(
    namespace,
    `<xs:group name="${root}"><xs:sequence>${particles}</xs:sequence></xs:group>`,
  );
  const group = namespace
    ? `"p:${root}" xmlns:p=${quoted(namespace)}`
    : `"${root}"`;
  files.declare(
    "",
    `<xs:element name="${root}"><xs:complexType><xs:group ref=${group}/></xs:complexType></xs:element>`,
  );
}

/** Schemas that xmllint refuses are tried again with `amend` applied to each text. */
function judge(schemas, documents, amend) {
  if (documents.length === 0) return;
  const texts = documents.map(({ xml }) => xml);
  const object = (verdicts) =>
    documents.forEach(({ result }, index) =>
      result.objections.push(...verdicts[index]),
    );
  try {
    object(xmllint(schemas, texts));
  } catch (error) {
    if (!(error instanceof SchemaRefused)) throw error;
    const prefix = amend ? "schema refused" : "not judged";
    const reasons = new Set(
      error.message.match(/(?<=error : ).*/g) ?? [error.message],
    );
    object(
      documents.map(() => [...reasons].map((reason) => `${prefix}: ${reason}`)),
    );
    if (!amend) return;
    const amended = Object.entries(schemas).map(([name, text]) => [
      name,
      amend(text),
    ]);
    judge(
      Object.fromEntries(amended),
      documents.map((each) => ({ ...each, xml: amend(each.xml) })),
      undefined,
    );
  }
}
