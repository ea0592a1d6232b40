// Words what stopped a fetch, with the flag that gets past it.
import { STATUS_CODES } from "node:http";
import { messageOf, WebServiceError } from "../runtime/core/errors.js";
import {
  CERTIFICATE_WANTED,
  systemCode,
  UNREACHED,
} from "../runtime/core/connection-error.js";
import { oldTlsOf } from "../runtime/core/old-tls.js";
import { loginAdviceKey, proxyKey } from "../runtime/pipeline/delivery.js";
import { HttpError } from "../runtime/protocol/http-error.js";
import type {
  HttpRequest,
  HttpResponse,
} from "../runtime/pipeline/http-filter.js";
import type { Packet } from "../runtime/pipeline/packet.js";
import { FetchError, toFetchError } from "./fetcher.js";
import { loginInTermsOfFlags } from "./login-flags.js";

const PROXY_LOGIN =
  "Give the proxy valid credentials: --proxy http://USER:PASSWORD@HOST:PORT, or the same in HTTPS_PROXY and HTTP_PROXY.";
const PROXY_CHECK =
  "Check --proxy, HTTPS_PROXY and HTTP_PROXY, or list the server in --noproxy or NO_PROXY.";

const statusText = (status: number): string =>
  `${status} ${STATUS_CODES[status] ?? ""}`.trim();

export function statusError(
  { url, headers: sent, foreign, packet }: HttpRequest,
  { status, headers }: HttpResponse,
): FetchError {
  const proxy = packet.get(proxyKey);
  if (status === 407) {
    const message = `the proxy ${proxy ? `${proxy} ` : ""}answered ${statusText(status)}`;
    return new FetchError(message, PROXY_LOGIN);
  }
  const server = url.href === packet.address ? "the server" : url.href;
  const through = proxy ? ` through the proxy ${proxy}` : "";
  const message = `${server} answered ${statusText(status)}${through}`;
  if (status !== 401 && status !== 403)
    return new FetchError(
      message,
      proxy && status >= 500 ? PROXY_CHECK : undefined,
    );

  const challenge = headers.get("www-authenticate");
  if (
    challenge &&
    !/\b(basic|bearer|digest|ntlm|negotiate)\b/i.test(challenge)
  ) {
    return new FetchError(
      `${message}, asking for ${challenge.split(/[\s,]/)[0]} authentication`,
      "--user answers Basic, Digest and NTLM, and --bearer sends a token. Save the document from a browser and name the file.",
    );
  }
  let hint =
    "Give credentials with --user USER:PASSWORD or --bearer TOKEN, or in WSIMPORT_USERNAME and WSIMPORT_PASSWORD.";
  const advice = status === 401 ? packet.get(loginAdviceKey) : undefined;
  const wantsPassword = challenge && !/\b(basic|bearer)\b/i.test(challenge);
  if (wantsPassword)
    hint =
      "Give --user USER:PASSWORD, or WSIMPORT_USERNAME and WSIMPORT_PASSWORD. A Windows domain's user is DOMAIN\\user or user@domain.";
  if (wantsPassword && /\bnegotiate\b/i.test(challenge))
    hint += " For Kerberos, give --auth-scheme negotiate and no password.";
  if (advice && /Kerberos|httpAuth/.test(advice))
    hint = loginInTermsOfFlags(advice);
  else if (advice && !advice.startsWith("The credentials"))
    hint = `${advice} Check --user, --auth-file and --auth-scheme.`;
  else if (wantsPassword && sent.get("authorization"))
    hint =
      "Give --user, with no --bearer, Authorization header or --auth-scheme basic.";
  else if (sent.get("authorization"))
    hint = "It refused the credentials. Check --user, --bearer or --auth-file.";
  else if (foreign)
    hint = `--user goes only to the origin of the WSDL's URL. Give --auth-file a line ${url.protocol}//USER:PASSWORD@${url.host}/*`;
  const asking = wantsPassword
    ? `, asking for ${challenge.split(/[\s,]/)[0]} authentication`
    : "";
  return new FetchError(message + asking, hint);
}

export function failure(thrown: unknown, packet: Packet): FetchError {
  const proxy = packet.get(proxyKey);
  if (thrown instanceof HttpError) {
    return new FetchError(
      `the proxy ${proxy} answered ${statusText(thrown.status)}`,
      [401, 407].includes(thrown.status) ? PROXY_LOGIN : PROXY_CHECK,
    );
  }
  if (thrown instanceof WebServiceError) {
    if (thrown.code === "TIMEOUT") {
      return new FetchError(
        `the server sent nothing for ${packet.timeoutMs} ms`,
        "Check that you can reach it, or raise timeoutMs (--timeout-ms).",
      );
    }
    return thrown.code === "CONNECTION_FAILED"
      ? toFetchError(thrown.cause)
      : new FetchError(loginInTermsOfFlags(thrown.message).replace(/\.$/, ""));
  }
  const code = systemCode(thrown);
  const reason = `${code} ${messageOf(thrown)}`;
  const old = oldTlsOf(reason);
  const oldHint = old && `It ${old.problem}. To allow that, give ${old.flags}.`;
  if (CERTIFICATE_WANTED.test(reason)) {
    return new FetchError(
      `the server refused the TLS handshake (${code})`,
      `If it wants a client certificate, give --cert and --key, or --pfx. ${oldHint ?? ""}`.trim(),
      { cause: thrown },
    );
  }
  if (oldHint) {
    const message = `the TLS handshake with the server failed (${code})`;
    return new FetchError(message, oldHint, { cause: thrown });
  }
  const error = toFetchError(thrown);
  return proxy && UNREACHED.test(code)
    ? new FetchError(`${error.message}, at the proxy ${proxy}`, PROXY_CHECK)
    : error;
}
