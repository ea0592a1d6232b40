/**
 * A parsed Content-Type header.
 *
 * @inline
 */
export interface ContentType {
  /** The media type in lower case, such as `text/xml`. */
  readonly mediaType: string;
  /** The unquoted parameter values, keyed by lower-case name. */
  readonly parameters: ReadonlyMap<string, string>;
}

let last: readonly [string, ContentType] | undefined;

/**
 * Parses a Content-Type header. It never fails: an unreadable parameter is
 * skipped.
 */
export function parseContentType(text: string): ContentType {
  // The last result is cached, since each layer parses the type and most
  // messages repeat it.
  if (last?.[0] !== text) last = [text, parse(text)];
  return last[1];
}

function parse(text: string): ContentType {
  const parameters = new Map<string, string>();
  // A comma begins a second value, where the header was sent twice.
  const [mediaType = ""] = text.split(/[;,]/, 1);
  const parameter = /;\s*([^\s;=]+)\s*=\s*(?:"((?:[^"\\]|\\.)*)"?|([^\s;,]*))/g;
  // An XML attribute may hold megabytes, which would overflow the RegExp's stack.
  const found = text.slice(0, 2 ** 20).matchAll(parameter);
  for (const [, name = "", quoted, token = ""] of found) {
    const key = name.toLowerCase();
    if (!parameters.has(key))
      parameters.set(key, quoted?.replace(/\\(.)/g, "$1") ?? token);
  }
  return { mediaType: mediaType.trim().toLowerCase(), parameters };
}

/** A quoted string. What a header cannot hold is percent-encoded, as in a URI. */
export function quoteParameter(value: string): string {
  const printable = value.replace(/[^ -~]+/g, (run) =>
    Array.from(
      new TextEncoder().encode(run),
      (byte) => `%${byte.toString(16).toUpperCase().padStart(2, "0")}`,
    ).join(""),
  );
  return `"${printable.replace(/["\\]/g, "\\$&")}"`;
}

/** Leaves out parameters that are `undefined`, and quotes all but `charset`. */
export function formatContentType(
  mediaType: string,
  parameters: Readonly<Record<string, string | undefined>>,
): string {
  let text = mediaType;
  for (const [name, value] of Object.entries(parameters)) {
    if (value === undefined) continue;
    const bare = name === "charset" && /^[\w-]+$/.test(value);
    text += `; ${name}=${bare ? value : quoteParameter(value)}`;
  }
  return text;
}

export function mediaTypeOf(contentType: string): string {
  const end = contentType.indexOf(";");
  return (end < 0 ? contentType : contentType.slice(0, end))
    .trim()
    .toLowerCase();
}
