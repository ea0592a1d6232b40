import { addSecrets, TransportHeaders } from "../../spi.js";
import type { Feature, HttpFilter } from "../../spi.js";
import { CookieJar } from "./cookie-jar.js";

/**
 * A feature that holds cookies. Clients that are given the same session share
 * them.
 */
export interface CookieSession extends Feature {
  /** Forgets all cookies. */
  clear(): void;
}

export function cookieFilter(jar: CookieJar): HttpFilter {
  return async (request, next) => {
    const { url, packet } = request;
    const headers = new TransportHeaders([...request.headers]);
    const own = headers.getAll("cookie").flatMap((it) => it.split(/;\s*/));
    const kept = jar
      .matching(url)
      // Cookies know no ports, but a redirect must not carry one to another server.
      .filter(({ port }) => !request.foreign || port === url.port)
      .filter(({ name }) => !own.some((it) => it.startsWith(`${name}=`)));
    if (kept.length > 0) {
      const pairs = kept.map(({ name, value }) => `${name}=${value}`);
      headers.set("Cookie", [...own, ...pairs].join("; "));
      addSecrets(
        packet,
        kept.map(({ value }) => value),
      );
    }
    const response = await next({ ...request, headers });
    for (const it of response.headers.getAll("set-cookie")) jar.store(it, url);
    return response;
  };
}

/**
 * Keeps the cookies that servers set, in memory, and sends them back.
 *
 * @example
 * const session = cookieSession();
 * const shop = createShopPortClient({ features: [session] });
 */
export function cookieSession(): CookieSession {
  const jar = new CookieJar();
  return {
    name: "cookieSession",
    httpFilter: () => cookieFilter(jar),
    clear: () => jar.clear(),
  };
}
