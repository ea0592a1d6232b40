import type { DataHandler } from "../core/data-handler.js";
import type { XmlElement } from "./element.js";
import type { XmlName } from "./names.js";

// The symbol is registered, so that a codec from another copy of the runtime finds it.
const ORIGIN: unique symbol = /* @__PURE__ */ Symbol.for(
  "wsimport.binaryContent",
);

type Origin = readonly [text: string, content: Uint8Array | DataHandler];

/** Records what an element's base64 text was made from. Copies of the element do not have it. */
export function keepBinaryContent(element: XmlElement, origin: Origin): void {
  Object.defineProperty(element, ORIGIN, { value: origin, configurable: true });
}

/**
 * Lets a writer send binary content as bytes although a tube has made the body
 * a tree. Given the name that `startElement` got, it returns the content whose
 * base64 text comes next, unless the tube has changed that text.
 */
export function binaryContentOf(
  name: XmlName,
): Uint8Array | DataHandler | undefined {
  const origin = (name as { [ORIGIN]?: Origin })[ORIGIN];
  if (!origin) return undefined;
  const { children } = name as XmlElement;
  const [text, content] = origin;
  return children.length === 1 && children[0] === text ? content : undefined;
}
