import type { XmlName } from "../../../spi.js";

/**
 * A version of WS-Trust, with the WS-SecureConversation that goes with it:
 * `"2005/02"` as in WCF's `wsHttpBinding`, or OASIS's `"1.3"` as in `ws2007HttpBinding`.
 */
export type TrustVersion = "2005/02" | "1.3";

/** The names of one version of WS-Trust and WS-SecureConversation. */
export interface Vocabulary {
  readonly version: TrustVersion;
  readonly wst: (localName: string) => XmlName;
  readonly wsc: (localName: string) => XmlName;
  /** An action, a request type or another URI that WS-Trust defines. */
  readonly uri: (path: string) => string;
  /** The token type of a SecurityContextToken. */
  readonly contextType: string;
  /** The key type of a token that has no key. */
  readonly bearer: string;
}

function vocabulary(
  version: TrustVersion,
  trust: string,
  conversation: string,
  bearer: string,
): Vocabulary {
  return {
    version,
    wst: (localName) => ({ namespace: trust, localName, prefix: "wst" }),
    wsc: (localName) => ({ namespace: conversation, localName, prefix: "wsc" }),
    uri: (path) => `${trust}/${path}`,
    contextType: `${conversation}/sct`,
    bearer,
  };
}

export const VOCABULARIES: Readonly<Record<TrustVersion, Vocabulary>> = {
  "2005/02": /* @__PURE__ */ vocabulary(
    "2005/02",
    "http://schemas.xmlsoap.org/ws/2005/02/trust",
    "http://schemas.xmlsoap.org/ws/2005/02/sc",
    "http://schemas.xmlsoap.org/ws/2005/05/identity/NoProofKey",
  ),
  "1.3": /* @__PURE__ */ vocabulary(
    "1.3",
    "http://docs.oasis-open.org/ws-sx/ws-trust/200512",
    "http://docs.oasis-open.org/ws-sx/ws-secureconversation/200512",
    "http://docs.oasis-open.org/ws-sx/ws-trust/200512/Bearer",
  ),
};
