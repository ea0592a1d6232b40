import {
  parseContentType,
  quoteParameter,
  WebServiceError,
  xmlMediaTypes,
} from "../../spi.js";
import type { Content, Rule, SoapVersion } from "../../spi.js";
import { fastInfosetType } from "../fast-infoset/index.js";
import { MAX_HEAD_BYTES } from "./frames.js";
import type { Description } from "./frames.js";

/**
 * The encoding of SOAP/TCP messages. `stateful` is Fast Infoset whose tables
 * last as long as the channel, and `stateless` starts them anew for each
 * message.
 */
export type TcpEncoding = "stateful" | "stateless" | "xml";

export const ENCODINGS: readonly TcpEncoding[] = [
  "stateful",
  "stateless",
  "xml",
];

export const encodingRule: Rule = [
  '"stateful", "stateless" or "xml"',
  (it: unknown): boolean => ENCODINGS.includes(it as TcpEncoding),
];

/** The lists of a channel, whose indexes stand in frames. */
export interface Terms {
  readonly mediaTypes: readonly string[];
  readonly parameters: readonly string[];
}

export function mediaTypeFor(
  encoding: TcpEncoding,
  version: SoapVersion,
): string {
  return encoding === "xml"
    ? xmlMediaTypes[version]
    : fastInfosetType(version, encoding === "stateful");
}

/**
 * The media types and parameters to offer, which always include XML. Metro
 * lacks `start`, which we can do without.
 */
export function termsFor(
  encodings: readonly TcpEncoding[],
  version: SoapVersion,
): Terms {
  const types = [...encodings, "xml" as const].map((it) =>
    mediaTypeFor(it, version),
  );
  const action = version === "1.1" ? "SOAPAction" : "action";
  return {
    mediaTypes: [...new Set(types), "multipart/related"],
    parameters: ["charset", action, "boundary", "start-info", "type", "start"],
  };
}

/**
 * The encoding of a channel with these terms. If Fast Infoset is on the list,
 * Metro reads nothing else on that channel.
 */
export function encodingOf(
  { mediaTypes }: Terms,
  version: SoapVersion,
): TcpEncoding | undefined {
  return ENCODINGS.find((it) => mediaTypes.includes(mediaTypeFor(it, version)));
}

/**
 * Gives a content type as the channel's indexes. Parameters that were not
 * agreed are left out.
 */
export function describe(content: Content, terms: Terms): Description {
  const { mediaType, parameters: given } = parseContentType(
    content.contentType,
  );
  const contentId = terms.mediaTypes.indexOf(mediaType);
  if (contentId < 0) {
    throw new WebServiceError(
      "UNSUPPORTED_MEDIA_TYPE",
      `The SOAP/TCP channel does not carry ${mediaType}, only ${terms.mediaTypes.join(", ")}.`,
    );
  }
  const parameters = terms.parameters.flatMap((name, id) => {
    const text = given.get(name.toLowerCase());
    const value =
      name === "SOAPAction"
        ? content.soapAction
        : text && (name === "charset" ? text : quoteParameter(text));
    return value ? [[id, value] as const] : [];
  });
  if (parameters.join().length > MAX_HEAD_BYTES / 2) {
    throw new WebServiceError(
      "INVALID_VALUE",
      "The action is too long for a SOAP/TCP frame.",
    );
  }
  return { contentId, parameters };
}

/** The labels that a frame stands for, or which of its ids is unknown. */
export function labelsOf(
  { contentId, parameters }: Description,
  terms: Terms,
): Pick<Content, "contentType" | "soapAction"> | "content" | "parameter" {
  let contentType = terms.mediaTypes[contentId];
  let soapAction: string | undefined;
  if (contentType === undefined) return "content";
  for (const [id, value] of parameters) {
    const name = terms.parameters[id];
    if (name === undefined) return "parameter";
    const printable = value.replace(/\p{Cc}/gu, " ");
    if (name === "SOAPAction") soapAction = printable;
    else contentType += `; ${name}=${printable}`;
  }
  return { contentType, soapAction };
}
