// Text to and from paths, queries and forms, with nothing changed on the way.
import { WebServiceError } from "../../core/errors.js";

export type Pairs = (readonly [name: string, value: string])[];

export const FORM_TYPE = "application/x-www-form-urlencoded";

export function invalidText(path: string, reason: string): WebServiceError {
  return new WebServiceError("INVALID_VALUE", `${path}: ${reason}`, { path });
}

export function encodeText(text: string, path: string): string {
  try {
    return encodeURIComponent(text);
  } catch {
    throw invalidText(path, "has half of a surrogate pair");
  }
}

/**
 * Refuses the segments `.` and `..`. Escaping cannot save them, since URL
 * parsers resolve `%2e%2e` as well.
 */
export function checkSegment(segment: string, path: string): string {
  if (!/^(\.|%2e){1,2}$/i.test(segment)) return segment;
  throw invalidText(path, '"." and ".." cannot be segments of a URL\'s path');
}

export function encodeSegment(text: string, path: string): string {
  return checkSegment(encodeText(text, path), path);
}

export function encodePairs(pairs: Pairs): string {
  return pairs
    .map(
      ([name, value]) =>
        `${encodeText(name, "query")}=${encodeText(value, name)}`,
    )
    .join("&");
}

/** `relative` goes below the address even if it starts with a slash, as ASMX means it. */
export function joinUrl(address: string, relative: string): URL {
  const url = new URL(address);
  const [path = "", ...rest] = relative.split("?");
  if (path)
    url.pathname = `${url.pathname.replace(/\/$/, "")}/${path.replace(/^\//, "")}`;
  url.search = [url.search.slice(1), ...rest].filter(Boolean).join("&");
  return url;
}

/**
 * Undoes percent-escapes strictly. `URLSearchParams` would put U+FFFD in place
 * of what is not UTF-8.
 */
export function decodeUrlText(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    throw new WebServiceError(
      "INVALID_MESSAGE",
      "The request has a percent-escape that is cut short or is not UTF-8.",
    );
  }
}

/**
 * Decodes a query or a form. `count` is told the number of pairs so far, and
 * may throw.
 */
export function decodePairs(
  text: string,
  count?: (length: number) => void,
): Pairs {
  const pairs: Pairs = [];
  const decode = (it: string): string => decodeUrlText(it.replaceAll("+", " "));
  for (const [pair] of text.matchAll(/[^&]+/g)) {
    const at = `${pair}=`.indexOf("=");
    pairs.push([decode(pair.slice(0, at)), decode(pair.slice(at + 1))]);
    count?.(pairs.length);
  }
  return pairs;
}
