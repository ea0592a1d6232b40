// Plain objects, written as XML that no schema describes.
import { encodeBase64 } from "../core/base64.js";
import { WebServiceError } from "../core/errors.js";
import type { XmlAttribute, XmlElement, XmlNode } from "./element.js";
import { XSI_NS } from "./names.js";
import type { QName } from "./names.js";
import { isNCName } from "./qname.js";

const NIL: XmlAttribute = {
  namespace: XSI_NS,
  localName: "nil",
  prefix: "xsi",
  value: "true",
};

/**
 * Turns a plain object into elements in `namespace`, as for a wildcard's `$any`. `null` is
 * nil, `undefined` is left out, an array repeats its name, and an object nests.
 *
 * @example
 * fromObject({ LastName: "Ng", Phone: null }, "urn:sobject.partner.soap.sforce.com");
 */
export function fromObject(object: object, namespace = ""): XmlElement[] {
  if (!isRecord(object) || typeof namespace !== "string")
    throw new WebServiceError(
      "INVALID_VALUE",
      "fromObject takes a plain object and a namespace.",
    );
  return elementsOf(Object.entries(object), namespace, "", [object]);
}

function elementsOf(
  entries: readonly [string, unknown][],
  namespace: string,
  path: string,
  ancestors: readonly object[],
): XmlElement[] {
  return entries.flatMap(([key, value]) => {
    if (value === undefined) return [];
    const at = path ? `${path}.${key}` : key;
    const name = nameOf(key, namespace, at);
    return Array.isArray(value)
      ? Array.from(value, (item, index) =>
          elementOf(name, item, `${at}[${index}]`, ancestors),
        )
      : elementOf(name, value, at, ancestors);
  });
}

function elementOf(
  name: QName,
  value: unknown,
  path: string,
  ancestors: readonly object[],
): XmlElement {
  if (value === null)
    return { ...name, attributes: [{ ...NIL }], children: [] };
  if (!isRecord(value))
    return { ...name, attributes: [], children: textNodes(value, path) };
  if (ancestors.includes(value)) throw refused(path, "contains itself.");
  const { $attributes = {}, $value = "" } = value;
  const entries = Object.entries(value).filter(
    ([key]) => key !== "$attributes" && key !== "$value",
  );
  return {
    ...name,
    attributes: attributesOf($attributes, `${path}.$attributes`),
    children: [
      ...textNodes($value, `${path}.$value`),
      ...elementsOf(entries, name.namespace, path, [...ancestors, value]),
    ],
  };
}

function attributesOf(given: unknown, path: string): XmlAttribute[] {
  if (!isRecord(given))
    throw refused(path, "must be an object of values by name.");
  return Object.entries(given)
    .filter(([, value]) => value !== undefined)
    .map(([key, value]) => ({
      ...nameOf(key, "", `${path}.${key}`),
      value: textFor(value, `${path}.${key}`),
    }));
}

function nameOf(key: string, usual: string, path: string): QName {
  const [, namespace = usual, localName = key] =
    /^\{([^}]*)\}(.*)$/.exec(key) ?? [];
  if (isNCName(localName)) return { namespace, localName };
  throw refused(
    path,
    "is not an XML name. A key is a local name, or {namespace}name.",
  );
}

function textNodes(value: unknown, path: string): XmlNode[] {
  const text = textFor(value, path);
  return text === "" ? [] : [text];
}

function textFor(value: unknown, path: string): string {
  if (/^(?:string|boolean|bigint)$/.test(typeof value)) return String(value);
  if (Number.isFinite(value)) return String(value);
  if (tagOf(value) === "Uint8Array") return encodeBase64(value as Uint8Array);
  if (tagOf(value) === "Date" && !Number.isNaN(Number(value)))
    return (value as Date).toISOString();
  throw refused(
    path,
    "has no form as text. Give a string, a finite number, a bigint, a boolean, a valid Date or bytes.",
  );
}

/** Unlike `instanceof`, the tag holds for values from another realm. */
function tagOf(value: unknown): string {
  return Object.prototype.toString.call(value).slice("[object ".length, -1);
}

function isRecord(value: unknown): value is Record<string, unknown> {
  return tagOf(value) === "Object";
}

function refused(path: string, complaint: string): WebServiceError {
  return new WebServiceError("INVALID_VALUE", `${path} ${complaint}`, { path });
}
