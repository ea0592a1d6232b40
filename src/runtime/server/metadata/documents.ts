// A contract's documents, cut at generation wherever an endpoint puts its URL.

/** What one endpoint publishes: format 1. */
export interface ServiceMetadata {
  /** The name of the endpoint's port. */
  readonly name: string;
  /** The number by which `documents` know that port. */
  readonly port: number;
  /** The WSDL, then all that it imports. A contract's endpoints share them. */
  readonly documents: readonly ServiceDocument[];
}

/** One WSDL or schema that an endpoint serves. */
export interface ServiceDocument {
  /** `wsdl`, `wsdl=1`, `xsd=1` and so on. */
  readonly query: string;
  readonly parts: readonly DocumentPart[];
}

/**
 * A piece of a served document: text, or a part that depends on the endpoint.
 */
export type DocumentPart =
  | string
  /** The endpoint's URL with this query; with `""`, its address. */
  | { readonly link: string }
  /** For the endpoints of these ports alone. */
  | {
      readonly only: readonly number[];
      readonly parts: readonly DocumentPart[];
    }
  /** For the endpoints of all other ports. */
  | {
      readonly except: readonly number[];
      readonly parts: readonly DocumentPart[];
    };

export function joinParts(
  parts: readonly DocumentPart[],
  port: number,
  publicUrl: string,
): string {
  return parts
    .map((part) => {
      if (typeof part === "string") return part;
      if ("link" in part) return escapeMarkup(linkTo(publicUrl, part.link));
      const wanted =
        "only" in part ? part.only.includes(port) : !part.except.includes(port);
      return wanted ? joinParts(part.parts, port, publicUrl) : "";
    })
    .join("");
}

export function linkTo(publicUrl: string, query: string): string {
  if (query === "") return publicUrl;
  return `${publicUrl}${publicUrl.includes("?") ? "&" : "?"}${query}`;
}

/**
 * Escapes text for use as content or as an attribute's value, in XML and in
 * HTML.
 */
export function escapeMarkup(text: string): string {
  return text.replace(/[&<>"']/g, (character) =>
    character === "&" ? "&amp;" : `&#${character.charCodeAt(0)};`,
  );
}
