import { verify } from "node:crypto";
import type { X509Certificate } from "node:crypto";
import { excerpt } from "../../../spi.js";
import { acceptAlgorithm, partsOf, SIGNATURES } from "../algorithms.js";
import { algorithmOf, refused } from "../elements.js";
import { distinguishedName } from "./certificate-names.js";
import { certificatesFor } from "./key-reference.js";
import type { ValueCheck } from "./signatory.js";

export interface Trust {
  readonly pinned: readonly X509Certificate[];
  readonly authorities: readonly X509Certificate[];
}

function isValidNow({ validFrom, validTo }: X509Certificate): boolean {
  const now = Date.now();
  return Date.parse(validFrom) <= now && now <= Date.parse(validTo);
}

function checkTrust(certificate: X509Certificate, trust: Trust): void {
  if (trust.pinned.some((it) => it.raw.equals(certificate.raw))) return;
  const what = `The certificate of ${excerpt(distinguishedName(certificate.subject))}`;
  const issuers = trust.authorities.filter(
    (it) => certificate.checkIssued(it) && certificate.verify(it.publicKey),
  );
  if (issuers.length === 0)
    throw refused(
      `${what} is not trusted: it is not in verify.certificates, nor issued by one of verify.ca.`,
    );
  if (!isValidNow(certificate))
    throw refused(
      `${what} is valid only from ${certificate.validFrom} to ${certificate.validTo}.`,
    );
  if (!issuers.some(isValidNow))
    throw refused(`${what} is from a CA whose own is not valid now.`);
}

/** Accepts only the signature of a trusted certificate's private key. */
export function certificateCheck(
  trust: Trust,
  legacyAlgorithms: readonly string[],
): ValueCheck {
  return ({ method, keyInfo, find, signedInfo, value }) => {
    const [keyType, hash] = partsOf(
      acceptAlgorithm(SIGNATURES, algorithmOf(method), legacyAlgorithms),
    );
    const candidates = certificatesFor(keyInfo, trust.pinned, find);
    if (candidates.length === 0)
      throw refused(
        "The signature names a certificate that it does not enclose, and that is not in verify.certificates.",
      );
    for (const it of candidates) checkTrust(it, trust);
    const certificate = candidates.find(
      ({ publicKey: key }) =>
        key.asymmetricKeyType === keyType &&
        verify(hash, signedInfo(), { key, dsaEncoding: "ieee-p1363" }, value),
    );
    if (!certificate) throw refused("The signature value is wrong.");
    const identity = certificate.publicKey.export({
      type: "spki",
      format: "der",
    });
    return { identity, certificate };
  };
}
