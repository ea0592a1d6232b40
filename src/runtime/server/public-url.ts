import { parseUrl } from "../core/secrets.js";
import type { HttpCall } from "../transport/endpoint.js";
import type { EndpointOptions } from "./options.js";

const HOST = /^(?:[\w-]+(?:\.[\w-]+)*\.?|\[[\da-f:.]+\])(?::\d{1,5})?$/i;
const NOT_IN_PATH = /[^\w\-.~!$&()*+,;=:@%/]/g;

interface Forwarded {
  readonly host?: string | undefined;
  readonly proto?: string | undefined;
  readonly prefix?: string | undefined;
}

/**
 * Reads the proxy headers. Only the last entry of a list counts, since the
 * caller may have written the others.
 */
function forwarded({ headers }: HttpCall): Forwarded {
  const last = (name: string): string | undefined =>
    headers.get(name)?.split(",").pop()?.trim();
  const standard = last("forwarded") ?? "";
  const field = (name: string): string | undefined =>
    last(`x-forwarded-${name}`) ??
    new RegExp(`(?:^|;)\\s*${name}="?([^;"]*)`, "i").exec(standard)?.[1];
  return {
    host: field("host"),
    proto: field("proto")?.toLowerCase(),
    prefix: last("x-forwarded-prefix"),
  };
}

let lastUsable: string | undefined;

function usable(host: string | undefined): string | undefined {
  if (host === lastUsable) return host;
  return host && HOST.test(host) && parseUrl(`http://${host}`)
    ? (lastUsable = host)
    : undefined;
}

function escapePath(path: string): string {
  return path.replace(
    NOT_IN_PATH,
    (it) =>
      `%${(it.charCodeAt(0) & 0xff).toString(16).toUpperCase().padStart(2, "0")}`,
  );
}

/** Where the caller believes the endpoint to be. Its headers give no more than a host and a path. */
export function locate(
  call: HttpCall,
  path: string,
  { publicUrl, trustProxy }: EndpointOptions,
): { address: string; secure: boolean } {
  const trusted =
    typeof trustProxy === "function"
      ? trustProxy(call.remoteAddress)
      : trustProxy;
  const { host, proto, prefix }: Forwarded = trusted ? forwarded(call) : {};
  const secure = proto ? proto === "https" : call.secure;
  if (publicUrl !== undefined) return { address: String(publicUrl), secure };
  const authority =
    usable(host) ?? usable(call.headers.get("host")) ?? call.localHost;
  const base = prefix?.startsWith("/") ? prefix.replace(/\/$/, "") : "";
  return {
    address: `${secure ? "https" : "http"}://${authority}${escapePath(base + path)}`,
    secure,
  };
}
