// XML that no schema describes, read as plain objects.
import { WebServiceError } from "../core/errors.js";
import { attributeOf } from "./api.js";
import { excerpt, isBlank } from "./characters.js";
import type { XmlElement, XmlNode } from "./element.js";
import { XML_NS, XSI_NS } from "./names.js";
import { isXmlElement } from "./tree.js";

/** Elements by their local names, as `toObject` gives them when it has no shape. */
export interface XmlObject {
  [name: string]: XmlValue | XmlValue[] | undefined;
}

/** The content of one element: its text, `null` if it is nil, or its child elements. */
export type XmlValue = string | null | XmlObject;

/**
 * The elements to read, by local name. A function such as `String` converts an element's
 * text, an object reads its children, and either one in brackets reads every occurrence.
 */
export interface Shape {
  readonly [name: string]: ItemShape | readonly [ItemShape];
}

/** How one element is read: a function of its text, or the shape of its children. */
export type ItemShape = Shape | ((text: string) => unknown);

/** What `toObject` gives for a shape. A nil element is `null`, and an absent one `undefined`. */
export type Shaped<S> = {
  -readonly [Name in keyof S]: S[Name] extends readonly [infer Item]
    ? ShapedItem<Item>[]
    : ShapedItem<S[Name]> | null | undefined;
};

/** What `toObject` gives for one element of a shape. */
export type ShapedItem<S> = S extends (text: string) => infer Value
  ? Value | null
  : Shaped<S>;

/**
 * Turns elements, such as a wildcard's `$any`, into a plain object keyed by local name.
 * Text is a string, nil is `null`, and a repeated name is an array.
 *
 * @example
 * Response.json(toObject(record.$any));
 */
export function toObject(
  elements: XmlElement | readonly XmlNode[] | null | undefined,
): XmlObject;
/**
 * Reads the elements that `shape` names into an object of that type. Content that does
 * not fit the shape is an `INVALID_VALUE` error.
 *
 * @example
 * toObject(record.$any, { Account: { Name: String } }).Account?.Name;
 */
export function toObject<const S extends Shape>(
  elements: XmlElement | readonly XmlNode[] | null | undefined,
  shape: S,
): Shaped<S>;
export function toObject(
  elements: XmlElement | readonly XmlNode[] | null | undefined,
  shape?: Shape,
): object {
  const nodes: readonly unknown[] = [elements ?? []].flat();
  if (typeof elements === "string")
    throw new WebServiceError(
      "INVALID_VALUE",
      "toObject takes XmlElements, not a string. Give it parseXml(text).",
    );
  if (!nodes.every((it) => typeof it === "string" || isXmlElement(it)))
    throw new WebServiceError(
      "INVALID_VALUE",
      "toObject takes XmlElements, such as the $any of a value.",
    );
  const content = nodes as readonly XmlNode[];
  // `Array.map` passes an index where the shape goes.
  return typeof shape === "object"
    ? shapedObject(content, shape, "")
    : plainObject(content, []);
}

type Entry = [name: string, value: XmlObject[string]];

function plainObject(nodes: readonly XmlNode[], own: Entry[]): XmlObject {
  const groups = [...byName(nodes)].map(([name, found]): Entry => [
    name,
    found.length === 1 ? plainValue(found[0]!) : found.map(plainValue),
  ]);
  const text = ownText(nodes);
  if (groups.length > 0 ? !isBlank(text) : text !== "")
    groups.push(["$value", text]);
  // `fromEntries` defines own properties, so a name such as `__proto__` is only data.
  return Object.fromEntries([...own, ...groups]);
}

function plainValue(element: XmlElement): XmlValue {
  if (isNil(element)) return null;
  const { children } = element;
  const attributes = attributeEntries(element);
  if (attributes.length > 0)
    return plainObject(children, [
      ["$attributes", Object.fromEntries(attributes)],
    ]);
  return children.some(isXmlElement)
    ? plainObject(children, [])
    : ownText(children);
}

function shapedObject(
  nodes: readonly XmlNode[],
  shape: Shape,
  path: string,
): object {
  const groups = byName(nodes);
  const read = (name: string, wanted: Shape[string]): unknown => {
    const found = groups.get(name) ?? [];
    const at = path ? `${path}.${name}` : name;
    if (!Array.isArray(wanted))
      return singleValue(found, wanted as ItemShape, at);
    const item = wanted[0] as ItemShape;
    return found.map((element, index) =>
      // A nil row has no columns, so that a loop over rows need not test each for null.
      isNil(element) && typeof item === "function"
        ? null
        : shapedValue(element, item, `${at}[${index}]`),
    );
  };
  return Object.fromEntries(
    Object.entries(shape).map(([name, wanted]) => [name, read(name, wanted)]),
  );
}

/** Copies of one value count as one, because Salesforce sends a selected `Id` twice. */
function singleValue(
  found: readonly XmlElement[],
  shape: ItemShape,
  path: string,
): unknown {
  const [first] = found;
  if (!first) return undefined;
  if (found.length > 1) {
    const value = plainValue(first);
    if (found.some((it) => plainValue(it) !== value))
      throw misfit(
        path,
        `occurs ${found.length} times. Put its shape in brackets to read an array.`,
      );
  }
  return isNil(first) ? null : shapedValue(first, shape, path);
}

function shapedValue(
  { children }: XmlElement,
  shape: ItemShape,
  path: string,
): unknown {
  const text = ownText(children);
  const hasElements = children.some(isXmlElement);
  if (typeof shape === "function") {
    if (!hasElements) return converted(text, shape, path);
    throw misfit(path, "holds elements. Give it an object as its shape.");
  }
  if (typeof shape !== "object" || shape === null)
    throw misfit(path, "needs a function or an object as its shape.");
  if (hasElements || isBlank(text)) return shapedObject(children, shape, path);
  throw misfit(path, "holds text. Give it String as its shape.");
}

const BOOLEAN = /^\s*(?:(true|1)|false|0)\s*$/;
const NUMBER = /^\s*[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?\s*$/i;

/** `Boolean("false")`, `Number("")` and `BigInt("")` are wrong, so those three are checked. */
function converted(
  text: string,
  convert: (text: string) => unknown,
  path: string,
): unknown {
  const refuse = (what: string): never => {
    throw misfit(
      path,
      `is ${excerpt(text)}, which is not ${what}. Give it String as its shape.`,
    );
  };
  if (convert === Boolean)
    return (BOOLEAN.exec(text) ?? refuse("a boolean"))[1] !== undefined;
  if (convert === BigInt && !/^\s*[+-]?\d+\s*$/.test(text))
    refuse("an integer");
  if (convert === Number) {
    if (!NUMBER.test(text)) refuse("a number");
    if (!/e/i.test(text) && Math.abs(Number(text)) > Number.MAX_SAFE_INTEGER)
      refuse("exact as a number");
  }
  return convert(text);
}

function byName(nodes: readonly XmlNode[]): Map<string, XmlElement[]> {
  const groups = new Map<string, XmlElement[]>();
  for (const node of nodes) {
    if (typeof node === "string") continue;
    if (!groups.get(node.localName)?.push(node))
      groups.set(node.localName, [node]);
  }
  return groups;
}

function ownText(nodes: readonly XmlNode[]): string {
  return nodes.filter((node) => typeof node === "string").join("");
}

function isNil(element: XmlElement): boolean {
  const nil = attributeOf(element, { namespace: XSI_NS, localName: "nil" });
  return BOOLEAN.exec(nil ?? "")?.[1] !== undefined;
}

/** `xsi:` attributes and `xml:space` say how to read an element, and are not its data. */
function attributeEntries({ attributes }: XmlElement): Entry[] {
  return attributes
    .filter(({ namespace }) => namespace !== XSI_NS)
    .filter((it) => it.namespace !== XML_NS || it.localName !== "space")
    .map(({ namespace, localName, value }) => [
      namespace ? `{${namespace}}${localName}` : localName,
      value,
    ]);
}

function misfit(path: string, complaint: string): WebServiceError {
  return new WebServiceError("INVALID_VALUE", `${path} ${complaint}`, { path });
}
