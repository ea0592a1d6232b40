import {
  decodeStart,
  decodeXml,
  parseContentType,
  parseUrl,
  publicUrl,
} from "../../spi.js";
import type { OpenBinaryXml, WireEvent, XmlReader } from "../../spi.js";
import { MASK, maskXml } from "./mask-xml.js";
import type { IsSecret } from "./mask-xml.js";

export function maskUrl(url: URL, isSecret: IsSecret): string {
  const query: string[] = [];
  url.searchParams.forEach((value, name) =>
    query.push(
      `${encodeURIComponent(name)}=${isSecret(name) ? MASK : encodeURIComponent(value)}`,
    ),
  );
  return publicUrl(url) + (query.length > 0 ? `?${query.join("&")}` : "");
}

/** Gives the headers in their order, with secrets masked. */
export function maskHeaders(
  { headers }: WireEvent,
  isSecret: IsSecret,
): [name: string, value: string][] {
  return headers.entries.map(([name, value]) => {
    if (/^www-authenticate$/i.test(name))
      value = value.replace(/\b(negotiate) +[\w+/]+=*/gi, `$1 ${MASK}`);
    if (!/^location$/i.test(name)) return [name, isSecret(name) ? MASK : value];
    const url = parseUrl(value);
    return [
      name,
      url ? maskUrl(url, isSecret) : value.replace(/[?;].*/, `?${MASK}`),
    ];
  });
}

export function formatHead(event: WireEvent, isSecret: IsSecret): string {
  return [
    "status" in event
      ? `HTTP ${event.status}`
      : `${event.method} ${maskUrl(event.url, isSecret)}`,
    ...maskHeaders(event, isSecret).map(([name, value]) => `${name}: ${value}`),
  ].join("\n");
}

/**
 * Formats a body for the log. `start` is as much as may be shown of the
 * `length` bytes that were seen.
 */
export function formatBody(
  start: Uint8Array,
  length: number,
  contentType: string,
  isSecret: IsSecret,
  open?: OpenBinaryXml,
): string {
  if (length === 0) return "";
  const { mediaType, parameters } = parseContentType(contentType);
  // A server's reply is seen before it has its Content-Type header.
  const boundary = mediaType.startsWith("multipart/")
    ? parameters.get("boundary")
    : /^--(\S+)\r\nContent-/.exec(decodeStart(start.subarray(0, 100)))?.[1];
  if (boundary)
    return formatParts(start, length, `--${boundary}`, isSecret, open);
  let xml: string | XmlReader;
  try {
    xml =
      open?.(start) ??
      decodeXml(start, parseContentType(contentType).parameters.get("charset"));
  } catch {
    xml = decodeStart(start, contentType);
  }
  const { text, whole } = maskXml(xml, isSecret);
  if (whole) return `\n\n${text}`;
  const why =
    start.length < length
      ? "maxBytes was reached"
      : "it is not well-formed XML";
  return `\n\n${text}${text && "\n"}[The rest of ${length} bytes is not shown: ${why}.]`;
}

/** Each part's headers. Only an envelope is shown, as nothing else can be masked. */
function formatParts(
  start: Uint8Array,
  length: number,
  delimiter: string,
  isSecret: IsSecret,
  open: OpenBinaryXml | undefined,
): string {
  let shown = "\n";
  // With a character to each byte, a place in the text is one in the bytes.
  const [preamble = "", ...parts] = Array.from(start, (byte) =>
    String.fromCharCode(byte),
  )
    .join("")
    .split(delimiter);
  let end = preamble.length;
  for (const part of parts) {
    const from = end + delimiter.length;
    end = from + part.length;
    const [opening] = /^[^\S\n]*\n[^]*?\r?\n\r?\n/.exec(part) ?? [];
    if (opening === undefined) continue;
    const head = decodeStart(
      start.subarray(from, from + opening.length),
    ).trim();
    const bytes = start.subarray(from + opening.length, end);
    const content = decodeStart(bytes);
    const envelope =
      open?.(part.endsWith("\r\n") ? bytes.subarray(0, -2) : bytes) ??
      (/^[^]{0,200}<([^\s<>]+:)?Envelope\b/.test(content) && content.trimEnd());
    shown += `\n${delimiter}\n${head.replace(/[^\n\P{Cc}]/gu, "")}\n\n`;
    const { text, whole } = envelope
      ? maskXml(envelope, isSecret)
      : { text: "", whole: false };
    shown += whole
      ? text
      : `${text}[The ${text ? "rest" : "content"} is not shown.]`;
  }
  return start.length < length
    ? `${shown}\n[The rest of ${length} bytes is not shown: maxBytes was reached.]`
    : shown;
}
