import type { Publication } from "../mapping/metadata/metadata.js";
import type { DocumentPart } from "../runtime/server/metadata/documents.js";
import { banner } from "./banner.js";
import { inlineData, stringLiteral, templateLiteral } from "./code/literals.js";
import { RUNTIME } from "./code/type-text.js";
import type { Block } from "./format/formatter.js";
import type { Style } from "./format/style.js";
import type { Layout } from "./layout.js";

/** The constant that holds the documents of the publication at `index`. */
export function documentsName(index: number): string {
  return index === 0 ? "documents" : `documents${index + 1}`;
}

/** `metadata.ts`: the documents that endpoints publish, line for line. */
export function metadataFile(
  publications: readonly Publication[],
  layout: Layout,
  { indent, quote, semicolon }: Style,
): Block[] {
  const header = [
    banner(),
    "// The WSDL and all that it imports, cut wherever an endpoint puts its URL.",
    "",
    `import type * as ${RUNTIME} from ${stringLiteral(layout.versionedRuntime)};`,
  ];
  const partRows = (parts: readonly DocumentPart[]): string[] =>
    parts.map(
      (part) =>
        `${indent}${indent}${typeof part === "string" ? templateLiteral(part) : inlineData(part, quote)},`,
    );
  // Related WSDLs import the same large schemas, which are printed once.
  const printed = new Map<string, string>();
  const constants = publications.map(({ documents }, index): Block => {
    const name = documentsName(index);
    const own = new Map<string, string>();
    const rows = documents.flatMap(({ query, parts }, position) => {
      const head = `${indent}{ query: ${stringLiteral(query, quote)}, parts:`;
      const body = partRows(parts);
      const earlier = printed.get(body.join("\n"));
      if (earlier) return [`${head} ${earlier} },`];
      own.set(body.join("\n"), `${name}[${position}]!.parts`);
      return [`${head} [`, ...body, `${indent}] },`];
    });
    for (const [body, reference] of own) printed.set(body, reference);
    const lines = [
      "// prettier-ignore",
      `export const ${name}: ${RUNTIME}.ServiceMetadata[${stringLiteral("documents", quote)}] = [`,
      ...rows,
      `]${semicolon}`,
    ];
    return { code: lines.join("\n"), laidOut: true };
  });
  return [{ code: header.join("\n") }, ...constants];
}
