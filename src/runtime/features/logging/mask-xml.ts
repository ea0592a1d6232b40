import { END_DOCUMENT, START_ELEMENT, TEXT, xmlTextReader } from "../../spi.js";
import type { XmlReader } from "../../spi.js";

export const MASK = "***";
export type IsSecret = (name: string) => boolean;

const entities: Record<string, string> = {
  "&": "&amp;",
  "<": "&lt;",
  ">": "&gt;",
  '"': "&quot;",
};

/**
 * Escapes text for the log. Control characters become references too, so that
 * none reaches a terminal.
 */
function escape(text: string, special = /[&<>]|[^\P{Cc}\n\t]/gu): string {
  return text.replace(
    special,
    (it) => entities[it] ?? `&#${it.charCodeAt(0)};`,
  );
}

function attribute(name: string, value: string): string {
  return ` ${name}="${escape(value, /[&<"\p{Cc}]/gu)}"`;
}

function spell(prefix: string, localName: string): string {
  return prefix ? `${prefix}:${localName}` : localName;
}

function attributes(
  reader: XmlReader,
  secret: boolean,
  isSecret: IsSecret,
): string {
  let text = "";
  for (const [prefix, uri] of Object.entries(reader.declaredNamespaces() ?? {}))
    text += attribute(prefix ? `xmlns:${prefix}` : "xmlns", uri);
  for (let i = 0; i < reader.attributeCount; i++) {
    const name = reader.attributeLocalName(i);
    const structural =
      /^(nil|href|mustUnderstand|(Encoding|Value)?type)$/i.test(name);
    const masked = isSecret(name) || (secret && !structural);
    text += attribute(
      spell(reader.attributePrefix(i), name),
      masked ? MASK : reader.attributeValue(i),
    );
  }
  return text;
}

/** The parts of a Security header that prove nothing to a server. Any other may be a bearer token. */
const PUBLIC_SECURITY = /^(Timestamp|Signature|EncryptedKey|ReferenceList)$/;

/** Whether an element is a credential by its place in a Security header, whatever its name. */
function isCredential(
  { localName }: XmlReader,
  open: readonly { isSecurity: boolean }[],
): boolean {
  // A signature over nothing but a timestamp logs in whoever repeats it.
  return open.at(-1)?.isSecurity
    ? !PUBLIC_SECURITY.test(localName)
    : localName === "SignatureValue" && !!open.at(-2)?.isSecurity;
}

/**
 * The XML with the values in and below secret names masked. It stops where
 * the text is cut or malformed, since what follows cannot be judged.
 */
export function maskXml(
  xml: string | XmlReader,
  isSecret: IsSecret,
  nesting = 0,
): { text: string; whole: boolean } {
  const open: { name: string; secret: boolean; isSecurity: boolean }[] = [];
  // SOAP encoding may put a secret's value in a later element.
  const secretHrefs = new Set<string | undefined>();
  let text = "";
  try {
    const reader =
      typeof xml === "string"
        ? xmlTextReader(xml, { onForbiddenCharacter() {} })
        : xml;
    for (let event; (event = reader.next()) !== END_DOCUMENT;) {
      const parent = open.at(-1);
      if (event === START_ELEMENT) {
        const name = spell(reader.prefix, reader.localName);
        const secret =
          !!parent?.secret ||
          isSecret(reader.localName) ||
          isCredential(reader, open) ||
          secretHrefs.has(`#${reader.attribute("", "id")}`);
        if (secret) secretHrefs.add(reader.attribute("", "href"));
        text += `<${name}${attributes(reader, secret, isSecret)}>`;
        const isSecurity =
          reader.localName === "Security" &&
          reader.namespace.includes("secext");
        open.push({ name, secret, isSecurity });
      } else if (event !== TEXT) {
        text += `</${open.pop()?.name}>`;
      } else if (parent?.secret && reader.text.trim() !== "") {
        text += MASK;
      } else if (/^\s*<[?\w]/.test(reader.text)) {
        // Many services carry a whole document in a string.
        const inner =
          nesting < 3 && maskXml(reader.text, isSecret, nesting + 1);
        text += inner ? escape(inner.text) + (inner.whole ? "" : MASK) : MASK;
      } else {
        text += escape(reader.text);
      }
    }
    return { text, whole: true };
  } catch {
    return { text, whole: false };
  }
}
