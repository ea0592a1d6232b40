// The credentials of `fromPolicy` with their keys loaded, so that a bad one fails at the start.
import { X509Certificate } from "node:crypto";
import type { KeyObject } from "node:crypto";
import { invalidOption } from "../../../../spi.js";
import type { SecurityPolicy } from "../../../policy/index.js";
import { loadCertificates, loadKey } from "../settings.js";
import { plainFingerprint } from "./options.js";
import type { PolicyCredentials } from "./options.js";

export interface Credentials extends Pick<
  PolicyCredentials,
  "token" | "sts" | "signatureAlgorithm"
> {
  readonly user:
    | { readonly username: string; readonly password: string | Uint8Array }
    | undefined;
  readonly client:
    | { readonly key: KeyObject; readonly certificate: X509Certificate }
    | undefined;
  /** The server's certificates, of which requests use the first. */
  readonly server: readonly X509Certificate[];
}

export function loadCredentials(given: PolicyCredentials): Credentials {
  const { username, password, token, sts, signatureAlgorithm } = given;
  const [key, certificate] =
    given.key === undefined
      ? []
      : loadKey("fromPolicy", { ...given, key: given.key });
  return {
    user:
      username === undefined ? undefined : { username, password: password! },
    client: key && certificate && { key, certificate },
    server: loadCertificates(
      "fromPolicy.serverCertificate",
      given.serverCertificate,
    ),
    token,
    sts,
    signatureAlgorithm,
  };
}

/**
 * The certificate in the WSDL, if it has the fingerprint. Whoever can change a WSDL
 * on its way could put their own there, so it is never trusted by itself.
 */
export function pinnedCertificate(
  { serverCertificate }: SecurityPolicy,
  fingerprint: string,
): X509Certificate {
  if (!serverCertificate)
    throw invalidOption(
      "fromPolicy.serverFingerprint is for a certificate in the WSDL, and this port has none. Give serverCertificate instead.",
    );
  const found = new X509Certificate(Buffer.from(serverCertificate, "base64"));
  const own = [found.fingerprint256, found.fingerprint].map(plainFingerprint);
  if (own.includes(plainFingerprint(fingerprint))) return found;
  throw invalidOption(
    `The certificate in the WSDL has the fingerprint ${found.fingerprint256}, which is not fromPolicy.serverFingerprint. Ask the service's owner which is right, and generate again if the WSDL has changed.`,
  );
}
