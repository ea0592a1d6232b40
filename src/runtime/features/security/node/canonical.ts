// The canonicalisation methods of XML Signature, by the elements that name them.
import { setImmediate } from "node:timers/promises";
import {
  excerpt,
  limitExceeded,
  START_ELEMENT,
  TEXT,
  XML_NS,
} from "../../../spi.js";
import type { Limits, XmlElement, XmlName } from "../../../spi.js";
import {
  algorithmOf,
  attribute,
  element,
  optionalChild,
  refused,
} from "../elements.js";
import { ec, EXCLUSIVE, INCLUSIVE } from "../names.js";
import { ElementCursor } from "../unread-content.js";
import { CanonicalWriter } from "./canonical-writer.js";
import type { CanonicalForm } from "./canonical-writer.js";

/**
 * The canonicalisation methods. A reference to an id leaves comments out, so
 * the WithComments forms are the same.
 */
const METHODS = new Map([
  [EXCLUSIVE, EXCLUSIVE],
  [`${EXCLUSIVE}WithComments`, EXCLUSIVE],
  [INCLUSIVE, INCLUSIVE],
  [`${INCLUSIVE}#WithComments`, INCLUSIVE],
]);

/** The CanonicalizationMethod or Transform for exclusive canonical XML. */
export function exclusiveMethod(
  name: XmlName,
  prefixes: readonly string[],
): XmlElement {
  const list = element(ec("InclusiveNamespaces"), {
    PrefixList: prefixes.join(" "),
  });
  return element(name, { Algorithm: EXCLUSIVE }, prefixes.length ? [list] : []);
}

function formOf(
  method: XmlElement | undefined,
  ancestors: readonly XmlElement[],
  limits: Limits,
): CanonicalForm {
  const uri = method ? algorithmOf(method) : INCLUSIVE;
  const algorithm = METHODS.get(uri);
  if (!algorithm)
    throw refused(`The transform ${excerpt(uri.slice(-80))} is not supported.`);
  if (algorithm === INCLUSIVE)
    return {
      isInclusive: () => true,
      inherited: ancestors.flatMap(({ attributes }) =>
        attributes.filter((it) => it.namespace === XML_NS),
      ),
    };
  const list = optionalChild(method, ec("InclusiveNamespaces"));
  const prefixes = new Set<string>();
  const tokens = (list && attribute(list, "PrefixList")) ?? "";
  let count = 0;
  for (const [token] of tokens.matchAll(/[^ \t\n\r]+/g)) {
    if (++count > limits.maxAttributes)
      throw limitExceeded(
        "The length of a PrefixList",
        limits,
        "maxAttributes",
      );
    prefixes.add(token === "#default" ? "" : token);
  }
  return { isInclusive: (prefix) => prefixes.has(prefix), inherited: [] };
}

/**
 * The canonical form in chunks of UTF-8. `top` holds all the namespaces in its
 * scope, and its `ancestors` come nearest first. Without a `method`, XML
 * Signature means the inclusive form.
 */
export function* canonicalChunks(
  top: XmlElement,
  method: XmlElement | undefined,
  limits: Limits,
  ancestors: readonly XmlElement[] = [],
  declaresTypes = false,
): Generator<Buffer> {
  const form = { ...formOf(method, ancestors, limits), declaresTypes };
  const writer = new CanonicalWriter(form, limits);
  const cursor = new ElementCursor(top);
  for (let event; (event = cursor.next());) {
    const { reader } = cursor;
    if (event === START_ELEMENT) writer.startElement(reader);
    else if (event === TEXT) writer.text(reader.text);
    else writer.endElement();
    if (writer.chunks.length > 0) yield* writer.chunks.splice(0);
  }
}

/** What `canonicalChunks` gives, as text. */
export function canonicalize(
  top: XmlElement,
  method: XmlElement | undefined,
  limits: Limits,
  ancestors: readonly XmlElement[] = [],
): string {
  const chunks = [...canonicalChunks(top, method, limits, ancestors)];
  return Buffer.concat(chunks).toString();
}

/** The bytes that are made before other work has its turn. */
const BYTES_PER_TURN = 2 ** 18;

/** Hands each chunk to `take`, and lets the event loop run during a large element. */
export async function inTurns(
  chunks: Iterable<Buffer>,
  take: (chunk: Buffer) => void,
): Promise<void> {
  let bytes = 0;
  for (const chunk of chunks) {
    take(chunk);
    if ((bytes += chunk.length) < BYTES_PER_TURN) continue;
    bytes = 0;
    await setImmediate();
  }
}
