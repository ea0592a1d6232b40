import { messageOf, WebServiceError } from "./errors.js";
import { oldTlsOf } from "./old-tls.js";

interface SystemError {
  readonly code?: unknown;
  readonly cause?: SystemError;
}

/** `fetch` hides what the network did in a `cause`. */
const rootOf = (thrown: unknown): unknown =>
  (thrown as SystemError | undefined)?.cause ?? thrown;

/** The system's code for a network failure, such as `ECONNREFUSED`. */
export function systemCode(thrown: unknown): string {
  const code = (rootOf(thrown) as SystemError | undefined)?.code;
  return typeof code === "string" ? code : "";
}

/** The system codes which mean that no connection was made. */
export const UNREACHED: RegExp =
  /^(ECONNREFUSED|ENOTFOUND|EAI_AGAIN|UND_ERR_CONNECT_TIMEOUT)$/;
export const UNKNOWN_AUTHORITY: RegExp = /SELF_SIGNED|UNABLE_TO_(GET|VERIFY)/;
/**
 * Matches the TLS alerts of a server that wants a client certificate. Under TLS
 * 1.2, a missing one is a handshake failure.
 */
export const CERTIFICATE_WANTED: RegExp =
  /alert[_ ](\w*[_ ]?certificate|unknown[_ ]ca|handshake[_ ]failure)/i;

/**
 * Makes the error for a network failure, with a message that names its cause.
 */
export function connectionError(
  thrown: unknown,
  peer: string,
  proxy?: string,
  adviceIfCut = "The request may have arrived, so it was not sent again.",
): WebServiceError {
  if (thrown instanceof WebServiceError) return thrown;
  const code = systemCode(thrown);
  const text = messageOf(rootOf(thrown)).trim();
  const reason = text.includes(code) ? text : `${text} (${code})`.trim();
  let advice = "";
  if (UNREACHED.test(code))
    advice = ` Check the ${proxy ? "proxy" : "endpoint"} option.`;
  else if (UNKNOWN_AUTHORITY.test(code))
    advice = " To trust a private authority, set tls.ca.";
  else if (CERTIFICATE_WANTED.test(reason))
    advice = " For a client certificate, set tls.cert and tls.key, or tls.pfx.";
  else if (/^(ECONNRESET|EPIPE|UND_ERR_SOCKET)$/.test(code))
    advice = ` ${adviceIfCut}`;
  else if (/^HPE_(INVALID_HEADER_TOKEN|CR_EXPECTED|LF_EXPECTED)$/.test(code))
    advice =
      " The reply's HTTP headers are malformed. To read them all the same, set insecureHTTPParser: true.";
  const old = oldTlsOf(reason);
  if (old)
    advice += ` The server ${old.problem}. To allow that, set tls: { ${old.options} }.`;
  return new WebServiceError(
    "CONNECTION_FAILED",
    `The connection to ${peer}${proxy ? ` through the proxy ${proxy}` : ""} failed: ${reason}.${advice}`,
    { cause: thrown },
  );
}
