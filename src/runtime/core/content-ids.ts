// Content ids name the parts of a message, in MIME headers and in `cid:` URLs.

export function percentDecode(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

/** The id in a `cid:` URL. */
export function contentIdOf(href: string): string {
  return percentDecode(href.trim().replace(/^cid:/i, "")).replace(/^<|>$/g, "");
}

/** The `cid:` URL of an id. Some receivers do not decode an `@` or a `=`. */
export function cidUrlOf(contentId: string): string {
  return `cid:${encodeURI(contentId).replace(/[#?]/g, encodeURIComponent)}`;
}

/**
 * Normalises a content id for look-up, since senders disagree on whether it is
 * percent-encoded as its URL is.
 */
export function idKey(contentId: string): string {
  return percentDecode(contentId.replace(/^cid:|^<|>$/gi, ""));
}

export function missingPart(contentId: string): string {
  return `The message has no attachment with the content id ${JSON.stringify(contentId)}.`;
}
