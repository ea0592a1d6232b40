import type { Contract } from "../mapping/contract.js";
import { banner } from "./banner.js";
import { usesImport } from "./code/imports.js";
import { objectKey, stringLiteral } from "./code/literals.js";
import { dataText } from "./code/table.js";
import { RUNTIME, typeText } from "./code/type-text.js";
import type { Block } from "./format/formatter.js";
import type { Style } from "./format/style.js";
import type { Layout } from "./layout.js";
import { VALUES_ENTRY } from "./runtime/entries.js";

/**
 * `values.ts`: each type and global element as a value. It has a line for each,
 * which is laid out here because ts-morph and prettier would take far longer.
 */
export function valuesFile(
  { values: { types, elements, namespaces }, declarations }: Contract,
  layout: Layout,
  style: Style,
): Block[] {
  const { indent, quote, semicolon } = style;
  const declared = new Set(declarations.map(({ name }) => name));
  const spell = (name: string): string =>
    declared.has(name) ? `t.${name}` : name;
  const member = (key: string, type: string): string =>
    `${indent}readonly ${objectKey(key, quote)}: values.${type}${semicolon}\n`;
  const typeRows = types.map(({ name, family }) =>
    member(name, `TypeValue<${family ? `t.${family}, ` : ""}t.${name}>`),
  );
  const elementRows = elements.map(({ key, type }) =>
    member(key, `ElementValue<${typeText(type, spell)}>`),
  );
  const table = {
    ...(Object.keys(namespaces).length > 0 && { namespaces }),
    elements: elements.map(({ descriptor }) => descriptor),
  };

  const header = [
    banner(),
    "// The types of index.ts as values: JSON, validation and XML with no call.",
    "// A program that does not import this file pays nothing for it.",
    "",
    `import { schema } from ${stringLiteral(layout.sibling("descriptors"))};`,
    ...(typeRows.length > 0
      ? [`import type * as t from ${stringLiteral(layout.sibling("index"))};`]
      : []),
    ...(elements.some(({ type }) => usesImport(typeText(type), RUNTIME))
      ? [
          `import type * as ${RUNTIME} from ${stringLiteral(layout.versionedRuntime)};`,
        ]
      : []),
    `import * as values from ${stringLiteral(layout.runtime(VALUES_ENTRY))};`,
  ];
  const block = (comment: string, code: string): Block => ({
    code: `/** ${comment} */\n// prettier-ignore\n${code}`,
    laidOut: true,
  });
  // An interface with no members is an error to some linters.
  const record = (name: string, members: readonly string[]): string =>
    members.length > 0
      ? `export interface ${name} {\n${members.join("")}}`
      : `export type ${name} = Record<never, never>${semicolon}`;
  return [
    { code: header.join("\n") },
    block("What `types` holds.", record("Types", typeRows)),
    block("What `elements` holds.", record("Elements", elementRows)),
    block(
      "Each generated type, by its name.",
      `export const types: Types = /* @__PURE__ */ values.typeValues(schema)${semicolon}`,
    ),
    block(
      "Each global element, by its local name, or as `prefix:name` if another has that.",
      `export const elements: Elements = /* @__PURE__ */ values.elementValues(schema, ${dataText(table, 1, style)})${semicolon}`,
    ),
  ];
}
