// Typed headers to and from the `soapHeaders` object, for clients and servers.
import type { ElementBinding } from "../../binding/bindings.js";
import type { ReadOptions } from "../../binding/context.js";
import type { ElementDescriptor } from "../../binding/descriptors.js";
import { WebServiceError } from "../../core/errors.js";
import type { ValueOptions } from "../../pipeline/message/body.js";
import { createHeader, valueHeader } from "../../pipeline/message/header.js";
import type { Header } from "../../pipeline/message/header.js";
import { LazyMessage } from "../../pipeline/message/message.js";
import type { Message } from "../../pipeline/message/message.js";
import { isAddressed } from "../../pipeline/message/roles.js";
import type { XmlElement } from "../../xml/element.js";
import { sameName } from "../../xml/names.js";
import { isXmlElement } from "../../xml/tree.js";

/** The bindings of declared headers, by their key in `soapHeaders`. */
export type HeaderBindings = ReadonlyMap<string, ElementBinding>;
export type HeaderValues = Readonly<Record<string, unknown>>;

export function headerKey({ key, element }: ElementDescriptor): string {
  return key ?? element.slice(element.indexOf(":") + 1);
}

const isEmpty = (values: HeaderValues): boolean =>
  Object.keys(values).length === 0;

function invalidHeader(key: string, reason: string): WebServiceError {
  const path = `soapHeaders.${key}`;
  return new WebServiceError("INVALID_VALUE", `${path}: ${reason}`, { path });
}

/**
 * Refuses a key of `soapHeaders` that is not declared. `owner` names the
 * operation or binding for the error.
 */
export function checkHeaderKeys(
  values: HeaderValues,
  declared: Iterable<string>,
  owner: string,
): void {
  if (isEmpty(values)) return;
  const keys = [...new Set(declared)];
  for (const [key, value] of Object.entries(values)) {
    if (value === undefined || keys.includes(key)) continue;
    if (key !== "$any") {
      throw invalidHeader(
        key,
        `${owner} declares no such header, ${keys.length > 0 ? `only ${keys.join(", ")}` : "nor any other"}. Send undeclared headers in $any.`,
      );
    }
    if (!Array.isArray(value) || !value.every(isXmlElement))
      throw invalidHeader(key, "expected an array of XmlElement");
  }
}

/**
 * Builds headers from layers of values. A later layer's value replaces an
 * earlier one's, and their `$any` add up.
 */
export function buildHeaders(
  bindings: HeaderBindings,
  layers: readonly HeaderValues[],
  options: ValueOptions,
): Header[] {
  if (layers.every(isEmpty)) return [];
  const valuesOf = (key: string): unknown[] =>
    layers
      .map((layer) => (Object.hasOwn(layer, key) ? layer[key] : undefined))
      .filter((value) => value !== undefined);
  const headers: Header[] = [];
  for (const [key, binding] of bindings) {
    const value = valuesOf(key).pop();
    if (value !== undefined) headers.push(valueHeader(binding, value, options));
  }
  for (const element of valuesOf("$any").flat().filter(isXmlElement))
    headers.push(createHeader(element));
  return headers;
}

/**
 * Reads the declared headers and marks them as understood. The rest go to
 * `$any`.
 */
export function readHeaders(
  bindings: HeaderBindings,
  message: Message,
  options: ReadOptions,
): HeaderValues {
  const { headers } = message;
  if (headers.items.length === 0) return {};
  const entries: [string, unknown][] = [];
  const rest = new Set(headers);
  for (const [key, binding] of bindings) {
    const named = [...rest].filter((it) => sameName(it.name, binding.name));
    // An intermediary's header of the same name may come first.
    const header = named.find((it) => isAddressed(it, [])) ?? named[0];
    if (!header) continue;
    rest.delete(header);
    header.understood = true;
    const value =
      message instanceof LazyMessage
        ? message.readHeader(header, binding, options)
        : header.readValue(binding, options);
    entries.push([key, value]);
  }
  if (rest.size > 0)
    entries.push(["$any", [...rest].map((it) => it.toElement())]);
  return Object.fromEntries(entries);
}

/** The declared SOAP headers of an operation that declares none. */
export type NoHeaders = Record<never, never>;

/** The headers that the contract declares, and under `$any` all others. */
export type SoapHeaders<Declared = NoHeaders> = Declared & {
  $any?: XmlElement[];
};
