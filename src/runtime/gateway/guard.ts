// The gateway calls with its owner's credentials, so a page of another site must not reach it
// through the owner's browser. The Origin check stops forged requests, and the Host check stops DNS rebinding.
import { parseUrl } from "../core/secrets.js";
import type { HttpCall } from "../transport/endpoint.js";
import { hostnameOf } from "./options.js";
import type { GatewayOptions } from "./options.js";
import { ErrorReply } from "./replies.js";

/** Whether a host name, as a URL spells it, can only mean this machine. */
export function isLoopback(hostname: string): boolean {
  return /^(localhost|127(\.\d+){3}|\[::1\])$/.test(hostname);
}

const forbidden = (message: string): ErrorReply =>
  new ErrorReply(403, { code: "FORBIDDEN", message });

/** Browsers leave out a default port and spell in lower case. An app's own scheme has no origin in `URL`. */
function spellOrigin(text: string): string {
  const url = parseUrl(text);
  return url ? `${url.protocol}//${url.host}` : text;
}

/**
 * Makes a function that throws for a foreign request. It gives the request's
 * origin if that is another allowed one, which then needs CORS headers.
 */
export function callerGuard({
  allowedHosts = [],
  allowedOrigins = [],
}: GatewayOptions): (call: HttpCall) => string | undefined {
  const hosts = new Set(allowedHosts.map(hostnameOf));
  const origins = new Set(allowedOrigins.map(spellOrigin));
  return (call) => {
    const host = call.headers.get("host") ?? call.localHost;
    const name = hostnameOf(host);
    if (!name || !(isLoopback(name) || hosts.has(name) || hosts.has("*")))
      throw forbidden(
        "The gateway does not go by the name in the Host header. Add it to allowedHosts, or give --allow-host.",
      );
    const origin = call.headers.get("origin");
    if (origin === undefined || origins.has(origin)) return origin;
    // A proxy may have ended TLS, so a plain request can come from an https page.
    const schemes = call.secure ? ["https"] : ["http", "https"];
    if (schemes.some((it) => spellOrigin(`${it}://${host}`) === origin))
      return undefined;
    throw forbidden(
      "Pages of this origin may not call the gateway. Add it to allowedOrigins, or give --allow-origin.",
    );
  };
}
