// Who made a signature, and the checks that find out.
import type { X509Certificate } from "node:crypto";
import type { Principal, XmlElement } from "../../../spi.js";
import type { HmacAlgorithm } from "../algorithms.js";
import type { Place } from "../envelope.js";
import type { ConversationVersion } from "./derived-key.js";

/**
 * The caller that `wsSecurity` authenticated. `name` is the user name, or
 * without a UsernameToken the certificate's subject.
 */
export interface SecurityPrincipal extends Principal {
  /** The user name in the request's UsernameToken. */
  readonly username?: string | undefined;
  /** The certificate that signed the request. */
  readonly certificate?: X509Certificate | undefined;
}

/** Who made a signature. */
export interface Signatory {
  /** Bytes that tell the signer's key from any other. */
  readonly identity: Uint8Array;
  readonly certificate?: X509Certificate | undefined;
  /** The holder of a secret token. */
  readonly principal?: SecurityPrincipal | undefined;
  /** The algorithm, if a secret signed. */
  readonly hmac?: HmacAlgorithm | undefined;
  /** The version of the derived key that signed, if one did. */
  readonly derivedKeys?: ConversationVersion | undefined;
}

/** The parts of a Signature by which its value is checked. */
export interface SignatureParts {
  readonly method: XmlElement;
  readonly keyInfo: XmlElement;
  readonly value: Uint8Array;
  readonly security: XmlElement;
  readonly find: (uri: string) => Place;
  /** Gives the canonical SignedInfo, which a sender with an unknown key should not cost us. */
  readonly signedInfo: () => Buffer;
}

/**
 * Checks a signature's value, or throws. The settings choose the check and the
 * message cannot, so a certificate is never taken for the key of an HMAC.
 */
export type ValueCheck = (
  parts: SignatureParts,
) => Signatory | Promise<Signatory>;
