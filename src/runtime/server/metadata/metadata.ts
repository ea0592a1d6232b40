import { joinParts, type ServiceMetadata } from "./documents.js";
import { operationsPage } from "./page.js";

export type { ServiceDocument, ServiceMetadata } from "./documents.js";

export interface MetadataRequest {
  /** The request's query, with or without its `?`. */
  readonly query: string;
  readonly publicUrl: string;
  readonly operations: readonly string[];
}

export interface MetadataAnswer {
  readonly status: number;
  readonly contentType: string;
  readonly body: string;
  readonly headers: Readonly<Record<string, string>>;
}

/** Answers a GET with one of the contract's documents, or a page of operations. */
export function answerMetadata(
  metadata: ServiceMetadata | undefined,
  { query, publicUrl, operations }: MetadataRequest,
): MetadataAnswer {
  const wanted = documentQuery(query);
  if (wanted === undefined) {
    return answer(200, "html", operationsPage(metadata, publicUrl, operations));
  }
  if (!metadata) return answer(404, "plain", "This endpoint has no WSDL.\n");
  const document = metadata.documents.find((each) => each.query === wanted);
  return document
    ? answer(200, "xml", joinParts(document.parts, metadata.port, publicUrl))
    : answer(404, "plain", "There is no such document. Start from ?wsdl.\n");
}

/**
 * Finds the query parameter that names a document. Others, such as a gateway's
 * key, are ignored.
 */
function documentQuery(query: string): string | undefined {
  let found: string | undefined;
  new URLSearchParams(query.toLowerCase()).forEach((value, name) => {
    if (name === "wsdl" || name === "xsd") {
      found = value === "" ? name : `${name}=${value}`;
    }
  });
  return found;
}

function answer(status: number, subtype: string, body: string): MetadataAnswer {
  return {
    status,
    contentType: `text/${subtype}; charset=utf-8`,
    body,
    headers: {
      // A browser would run XHTML scripts in a vendor's documentation.
      "content-security-policy":
        "default-src 'none'; style-src 'unsafe-inline'",
      "x-content-type-options": "nosniff",
    },
  };
}
