import type { CharsetLabel } from "../core/charset.js";
import { parseContentType } from "../core/content-type.js";
import { credentialsKey } from "../pipeline/credentials.js";
import { loginAdviceKey, secretsKey } from "../pipeline/delivery.js";
import { HttpError, toWebHeaders } from "./http-error.js";
import { isSecretName, parseUrl, publicUrl, queryOf } from "../core/secrets.js";
import type { HttpRequest, HttpResponse } from "../pipeline/http-filter.js";

const BODY_CHARACTERS = 2000;
const MESSAGE_CHARACTERS = 200;
const STATUS_CHARACTERS = 500;

export const REDIRECT_ADVICE =
  "If that is the service, set the endpoint option to it";

export const PROXY_ADVICE =
  " Give the proxy option valid credentials, as in http://user:password@host:port.";

/** The start of a body as text, however it is cut or mislabelled. */
export function decodeStart(bytes: Uint8Array, contentType = ""): string {
  const charset = parseContentType(contentType).parameters.get("charset");
  try {
    return new TextDecoder(charset as CharsetLabel).decode(bytes);
  } catch {
    return new TextDecoder().decode(bytes);
  }
}

/** A longer secret is a token and no password, and its pattern could be too large to compile. */
const MAX_ESCAPED_SECRET = 256;

/** Any character as a reference, which may be escaped again, or as JSON's `\u` escape. */
const ESCAPED = /(?:&|\\u0026)(?:#?\w{1,8};){1,3}|\\u\w{4}/;

/** Matches a secret also where XML, HTML or JSON has escaped its punctuation and accents. */
function spellingsOf(secret: string): RegExp | string {
  if (secret.length > MAX_ESCAPED_SECRET) return secret;
  // JSON doubles backslashes. A run is matched as one, or the search would try every reading of it.
  const pattern = secret.replace(/\\+|\W/g, (it) =>
    it.startsWith("\\")
      ? `\\\\{${it.length},${it.length * 2}}`
      : `(?:${ESCAPED.source}|\\\\?\\${it})`,
  );
  return new RegExp(pattern, "g");
}

/**
 * Makes a function that masks the request's secrets in a text, since error
 * pages often echo the request.
 */
export function scrubber({
  headers,
  url,
  packet,
}: Pick<HttpRequest, "headers" | "url" | "packet">): (text: string) => string {
  const auth = packet.get(credentialsKey)?.auth;
  const secrets = [...headers, ...queryOf(url)]
    .filter(([name]) => isSecretName(name))
    .flatMap(([, value]) => value.split(/;\s*/))
    .concat(packet.get(secretsKey) ?? [])
    .map((value) => value.replace(/^(Basic|Bearer) /i, ""))
    .flatMap((value) => [value, encodeURIComponent(value)]);
  if (auth && "password" in auth) secrets.push(auth.password);
  // Very short secrets are not masked, since that would garble the page and so
  // reveal them.
  const masked = secrets
    .filter((it) => it.length > 3)
    // A secret may hold another, whose mask would leave the rest of it in view.
    .sort((a, b) => b.length - a.length)
    .map(spellingsOf);
  return (text) =>
    masked.reduce<string>((rest, it) => rest.replaceAll(it, "***"), text);
}

export function isRedirect(status: number): boolean {
  // A browser hides a redirect behind status 0.
  return status === 0 || (status >= 300 && status < 400);
}

function loginAdvice(
  { headers: sent, packet }: HttpRequest,
  headers: HttpResponse["headers"],
): string {
  const offered = headers.get("www-authenticate") ?? "";
  const scheme = /(?:^|,) *(digest|ntlm|negotiate)(?![^ ,])/i.exec(
    offered,
  )?.[1];
  return (
    packet.get(loginAdviceKey) ??
    (sent.get("authorization") === undefined
      ? "No credentials were sent: set the auth option for this origin."
      : "The credentials were refused.") +
      (scheme
        ? ` It offers ${scheme}: add httpAuth("${/^d/i.test(scheme) ? "digest" : "ntlm"}") from runtime/node to features.${/^ne/i.test(scheme) ? ' For Kerberos, give no password and use httpAuth("negotiate").' : ""}`
        : "")
  );
}

/** WCF names the type that it wants. A WSDL never tells that a binary encoder compresses. */
function binaryXmlAdvice(statusText: string): string {
  const [wanted, compression] =
    /expected type '[^']*msbin1(?:\+(gzip|deflate))?/.exec(statusText) ?? [];
  return wanted
    ? ` Add binaryXml(${compression ? `{ compression: "${compression}" }` : ""}) from runtime/binary-xml to features.`
    : "";
}

export function replyError(
  request: HttpRequest,
  { status, statusText: phrase = "", headers }: HttpResponse,
  start: string,
  problem: string,
  cause?: unknown,
): HttpError {
  const scrub = scrubber(request);
  const body = scrub(start).slice(0, BODY_CHARACTERS);
  const location = headers.get("location");
  const targetUrl = location ? parseUrl(location, request.url.href) : undefined;
  const target = targetUrl && publicUrl(targetUrl);
  const excerpt = body.replace(/[\s\p{Cc}]+/gu, " ").trim();

  // WCF explains a 415 here and nowhere else.
  const statusText = scrub(phrase)
    .replace(/[\s\p{Cc}]+/gu, " ")
    .trim()
    .slice(0, STATUS_CHARACTERS);

  let message = `${publicUrl(request.url)} answered HTTP ${status} `;
  if (isRedirect(status)) {
    message += `with a redirect${target ? ` to ${target}` : ""}, which is not followed${problem || `. ${REDIRECT_ADVICE}`}.`;
  } else {
    message += `${problem}${statusText && ` (status text: ${statusText})`}.`;
    if (status === 401) message += ` ${loginAdvice(request, headers)}`;
    if (status === 415) message += binaryXmlAdvice(statusText);
    if (status === 407) message += PROXY_ADVICE;
    if (excerpt)
      message += ` It begins: ${excerpt.slice(0, MESSAGE_CHARACTERS)}`;
  }
  const shown = headers.entries
    .filter(([name]) => !isSecretName(name))
    .map(([name, value]): [string, string] => [
      name,
      /^location$/i.test(name) ? (target ?? "") : scrub(value),
    ]);
  return new HttpError(message, {
    status,
    statusText,
    headers: toWebHeaders(shown),
    body,
    cause,
  });
}
