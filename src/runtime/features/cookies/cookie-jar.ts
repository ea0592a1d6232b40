// Cookie storage by RFC 6265, section 5, without a list of public suffixes.

interface Cookie {
  readonly name: string;
  readonly value: string;
  readonly domain: string;
  readonly hostOnly: boolean;
  readonly path: string;
  /** The port of the server that set the cookie. Matching ignores it. */
  readonly port: string;
  readonly secure: boolean;
  readonly expires: number;
}

const MAX_COOKIES = 300;
const MAX_LENGTH = 4096;
const MONTHS = "jan feb mar apr may jun jul aug sep oct nov dec".split(" ");

/**
 * Parses a cookie's date. `Date.parse` differs among engines, and reads a date
 * with no zone as local.
 */
function parseDate(text: string): number | undefined {
  const tokens = text.toLowerCase().split(/[^a-z\d:]+/);
  const take = (pattern: RegExp): string | undefined => {
    const at = tokens.findIndex((it) => pattern.test(it));
    return at < 0 ? undefined : tokens.splice(at, 1)[0];
  };
  const number = (it = ""): number => parseInt(it, 10);
  const time = take(/^\d\d?:\d\d?:\d\d?(?!\d)/)?.split(":");
  const day = number(take(/^\d\d?(?!\d)/));
  const month = MONTHS.findIndex((it) => take(new RegExp(`^${it}`)));
  let year = number(take(/^\d{2,4}(?!\d)/));
  if (year < 100) year += year < 70 ? 2000 : 1900;
  if (!time || month < 0 || !(year > 1600 && day >= 1 && day <= 31))
    return undefined;
  return Date.UTC(year, month, day, ...time.map((it) => number(it)));
}

function inDomain(host: string, domain: string): boolean {
  if (host === domain) return true;
  return host.endsWith(`.${domain}`) && !/^[\d.]+$|^\[/.test(host);
}

function inPath(path: string, base: string): boolean {
  return (
    path === base || path.startsWith(base.endsWith("/") ? base : `${base}/`)
  );
}

function parseCookie(header: string, url: URL): Cookie | undefined {
  const [first = "", ...rest] = header.split(";");
  const split = (pair: string): [string, string] => {
    const [name = "", ...value] = pair.split("=");
    return [name.trim(), value.join("=").trim()];
  };
  const [name, value] = split(first);
  if (!name || !first.includes("=") || first.length > MAX_LENGTH)
    return undefined;

  let domain = "";
  let path = "";
  let secure = false;
  let expires: number | undefined;
  let maxAge: number | undefined;
  for (const [written, text] of rest.map(split)) {
    const key = written.toLowerCase();
    if (key === "domain") domain = text.replace(/^\./, "") || domain;
    else if (key === "path") path = text;
    else if (key === "secure") secure = true;
    else if (key === "expires") expires = parseDate(text) ?? expires;
    else if (key === "max-age" && /^-?\d+$/.test(text)) maxAge = Number(text);
  }
  const host = url.hostname;
  domain = domain.toLowerCase();
  // A name with no dot is a public suffix.
  if (
    domain &&
    !(domain.includes(".") ? inDomain(host, domain) : host === domain)
  )
    return undefined;
  return {
    name,
    value,
    domain: domain || host,
    hostOnly: !domain.includes("."),
    path: path.startsWith("/")
      ? path
      : url.pathname.replace(/\/[^/]*$/, "") || "/",
    port: url.port,
    secure,
    expires:
      maxAge === undefined ? (expires ?? Infinity) : Date.now() + maxAge * 1000,
  };
}

export class CookieJar {
  /** The cookies, in the order of their creation. */
  readonly #cookies = new Map<string, Cookie>();

  /** Takes one Set-Cookie header of a response from `url`. */
  store(header: string, url: URL): void {
    const cookie = parseCookie(header, url);
    if (!cookie) return;
    const cookies = this.#cookies;
    const key = JSON.stringify([cookie.name, cookie.domain, cookie.path]);
    cookies.set(key, cookie);
    for (const [key, { expires }] of cookies)
      if (expires <= Date.now()) cookies.delete(key);
    const [oldest = ""] = cookies.keys();
    if (cookies.size > MAX_COOKIES) cookies.delete(oldest);
  }

  /** The cookies that a request to `url` carries, longest path first. */
  matching(url: URL): Cookie[] {
    const host = url.hostname;
    return [...this.#cookies.values()]
      .filter(
        (it) =>
          (it.hostOnly ? host === it.domain : inDomain(host, it.domain)) &&
          inPath(url.pathname, it.path) &&
          (!it.secure || url.protocol === "https:") &&
          it.expires > Date.now(),
      )
      .sort((a, b) => b.path.length - a.path.length);
  }

  clear(): void {
    this.#cookies.clear();
  }
}
