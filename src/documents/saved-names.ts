// The names under which people and their tools save the document at a URL.
import { unescape } from "node:querystring";

/** A pattern for the names of files that may hold a WSDL or a schema. */
const CONTRACT_FILE = String.raw`xsd|wsdl|\.(?:xml|svc|asmx)$`;
const ADDED_EXTENSION = /\.(?:xsd|wsdl|xml|txt)$/i;

/** `http://host/a/Shop.svc?xsd=xsd0` gives `Shop.svc` and `xsd=xsd0`. */
export function lastPart(location: string): [name: string, query: string] {
  const [, path = "", query = ""] = /^([^?#]*)\??([^#]*)/.exec(location)!;
  return [lastSegment(path), query];
}

function lastSegment(path: string): string {
  return path.split(/[\\/]/).filter(Boolean).pop() ?? "";
}

/** A pattern for the files of a folder that are worth a look for `location`. */
export function candidatePattern(location = ""): string {
  const name = unescape(lastPart(location)[0]);
  const escaped = name.replace(/[$()*+.?[\\\]^{|}]/g, "\\$&");
  return name ? `${CONTRACT_FILE}|^${escaped}` : CONTRACT_FILE;
}

/**
 * Tests for a file's name, the closest to `location` first. For `Shop.svc?xsd=xsd0` they
 * take `Shop.svc@xsd=xsd0` and `Shop.svc_xsd_xsd0.xml`, then `Shop-xsd0.xsd`, then `xsd0.xsd`.
 */
export function nameTests(location: string): ((file: string) => boolean)[] {
  const [name, query] = lastPart(location);
  const stem = name.replace(/\.\w+$/, "");
  const value = lastSegment(
    unescape(query.slice(query.lastIndexOf("=") + 1)),
  ).replace(ADDED_EXTENSION, "");
  const spellings = query
    ? [`${name} ${query}`, `${stem} ${query}`, `${stem} ${value}`, query, value]
    : [name, stem];
  return spellings
    .map(words)
    .filter(Boolean)
    .map(
      (wanted) => (file) =>
        words(file) === wanted ||
        words(file.replace(ADDED_EXTENSION, "")) === wanted,
    );
}

/** Each tool has its own replacement for the characters that a file's name cannot hold. */
function words(name: string): string {
  const plain = unescape(name).normalize().toLowerCase();
  return plain.match(/[\p{L}\p{N}]+/gu)?.join(" ") ?? "";
}
