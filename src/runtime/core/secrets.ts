const secretName =
  /pass(word|wd|phrase|code)|pwd|^pass$|secret|token|credential|authorization|^(x?auth|key|sig|sid|pin)$|cookie|session(id|key|$)|(api|access|private|licen[sc]e|subscription|auth|functions)key/;

/** Whether a header, parameter or element of this name is likely a credential. */
export function isSecretName(name: string): boolean {
  return secretName.test(name.toLowerCase().replace(/[-_.]/g, ""));
}

/** A URL for an error message: user information and query may hold credentials. */
export function publicUrl(url: URL): string {
  return `${url.protocol}//${url.host}${url.pathname.replace(/;.*/, "")}`;
}

/** Parses a URL, or gives `undefined` if the text is not one. */
export function parseUrl(text: string, base?: string): URL | undefined {
  try {
    return new URL(text, base);
  } catch {
    return undefined;
  }
}

/**
 * Lists a URL's query parameters. `URLSearchParams` is iterable only under
 * TypeScript's `dom.iterable`.
 */
export function queryOf(url: URL): [name: string, value: string][] {
  const entries: [string, string][] = [];
  url.searchParams.forEach((value, name) => entries.push([name, value]));
  return entries;
}
