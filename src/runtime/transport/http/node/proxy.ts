// Which proxy a request goes through. The conventions are curl's.
import { BlockList, isIP } from "node:net";
import { unescape } from "node:querystring";
import { invalidOption } from "../../../core/errors.js";
import { basicAuthorization } from "../../../pipeline/credentials.js";
import { parseUrl } from "../../../core/secrets.js";
import type { ConnectionOptions } from "../../../pipeline/transport.js";

export interface ProxyServer {
  readonly secure: boolean;
  readonly host: string;
  readonly port: number;
  /** The proxy's address and the setting that chose it, for error messages. */
  readonly label: string;
  /** The value of Proxy-Authorization. */
  readonly authorization: string | undefined;
}

type Environment = Readonly<Record<string, string | undefined>>;

/** A host name without the brackets of an IPv6 address. */
export const bareHost = (host: string): string => host.replace(/^\[|\]$/g, "");

export const portOf = (url: URL): number =>
  Number(url.port) || (url.protocol === "https:" ? 443 : 80);

function parseProxy(text: string, source: string): ProxyServer {
  const address = text.includes("://") ? text.trim() : `http://${text.trim()}`;
  const url = parseUrl(address);
  // The text is not quoted, since it may hold a password.
  if (!url || !/^https?:$/.test(url.protocol) || url.pathname !== "/") {
    throw invalidOption(
      `${source} must be an HTTP proxy, as in http://[user:password@]host:port. SOCKS is not supported.`,
    );
  }
  const secure = url.protocol === "https:";
  // A URL forgets a port of 80, but a proxy with no port is at 1080.
  const port = secure || /:\d+\/?$/.test(address) ? portOf(url) : 1080;
  return {
    secure,
    host: bareHost(url.hostname),
    port,
    label: `${url.hostname}:${port} (from ${source})`,
    authorization:
      url.username || url.password
        ? basicAuthorization(unescape(url.username), unescape(url.password))
        : undefined,
  };
}

function inRange(address: string, range: string): boolean {
  const [network = "", bits] = range.split("/");
  const version = isIP(address);
  const most = version === 4 ? 32 : 128;
  const prefix = bits === undefined ? most : parseInt(bits, 10);
  if (isIP(network) !== version || !(prefix >= 0 && prefix <= most))
    return false;
  const family = version === 4 ? "ipv4" : "ipv6";
  const list = new BlockList();
  list.addSubnet(network, prefix, family);
  return list.check(address, family);
}

function isExempt(url: URL, noProxy: string): boolean {
  const host = bareHost(url.hostname).replace(/\.$/, "");
  return noProxy
    .toLowerCase()
    .split(/[\s,]+/)
    .some((entry) => {
      const [, name = entry, port] = /^(\[.*\]|[^:]*):(\d+)$/.exec(entry) ?? [];
      if (port && Number(port) !== portOf(url)) return false;
      if (name === "*") return true;
      if (isIP(host)) return inRange(host, bareHost(name));
      const domain = name.replace(/^\*?\.|\.$/g, "");
      return domain !== "" && `.${host}`.endsWith(`.${domain}`);
    });
}

function variableFor(url: URL, env: Environment): string | undefined {
  const name = `${url.protocol.slice(0, -1)}_proxy`;
  return [name, name.toUpperCase(), "all_proxy", "ALL_PROXY"].find(
    // Under CGI, any caller can set HTTP_PROXY with a Proxy header.
    (it) => env[it] && !(it === "HTTP_PROXY" && env["REQUEST_METHOD"]),
  );
}

export function proxySelector(
  { proxy, noProxy }: ConnectionOptions,
  env: Environment = process.env,
): (url: URL) => ProxyServer | undefined {
  const given = proxy ? parseProxy(proxy, "the proxy option") : undefined;
  return (url) => {
    const variable = proxy === undefined && variableFor(url, env);
    if (!given && !variable) return undefined;
    if (isExempt(url, noProxy ?? (env["no_proxy"] || env["NO_PROXY"] || "")))
      return undefined;
    return variable ? parseProxy(env[variable] ?? "", variable) : given;
  };
}
