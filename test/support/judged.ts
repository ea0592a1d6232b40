// Compares what `validate: true` says of documents with what xmllint says.
import { WebServiceError } from "../../src/runtime/index.js";
import { rootKit, schemaOf, XS, XSI } from "./contract.js";
import { xmllint } from "./xmllint.js";

export const VALIDATE = { validate: true };

export const documentOf = (content: string) =>
  `<t:root xmlns:t="urn:t" ${XS} ${XSI}>${content}</t:root>`;

/** Each content of `t:root`, with both verdicts, and the value where it was read. */
export async function judge(schema: string, contents: string[], options = {}) {
  const documents = contents.map(documentOf);
  const errors =
    documents.length > 0
      ? xmllint({ "t.xsd": schemaOf(schema) }, documents)
      : [];
  const kit = await rootKit(schema, options);
  const verdicts = documents.map((xml, index) => {
    const common = { content: contents[index], xml, theirs: errors[index] };
    try {
      return { ...common, value: kit.readAll(xml, VALIDATE).value };
    } catch (error) {
      if (!(error instanceof WebServiceError)) throw error;
      return { ...common, ours: error.message };
    }
  });
  return { kit, verdicts };
}

/**
 * Checks that both sides accept `valid`, also as it is sent back, and that both
 * refuse the keys of `invalid`, where our message has the text given.
 */
export async function agree(
  schema: string,
  valid: string[],
  invalid: Record<string, string> = {},
  options = {},
) {
  const contents = [...valid, ...Object.keys(invalid)];
  const { kit, verdicts } = await judge(schema, contents, options);
  for (const { content, ours, theirs } of verdicts) {
    const reason = invalid[content];
    expect({ content, ours, refused: theirs.length > 0 }).toEqual({
      content,
      ours: reason && expect.stringContaining(reason),
      refused: reason !== undefined,
    });
  }
  const echoes = verdicts
    .slice(0, valid.length)
    .map(({ value }) => kit.whole(value, VALIDATE));
  if (echoes.length > 0)
    expect(xmllint({ "t.xsd": schemaOf(schema) }, echoes).flat()).toEqual([]);
  return kit;
}
