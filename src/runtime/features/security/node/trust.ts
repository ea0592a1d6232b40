import type { X509Certificate } from "node:crypto";
import { excerpt } from "../../../spi.js";
import { refused } from "../elements.js";
import { distinguishedName } from "./certificate-names.js";

export interface Trust {
  readonly pinned: readonly X509Certificate[];
  readonly authorities: readonly X509Certificate[];
}

function isValidNow({ validFrom, validTo }: X509Certificate): boolean {
  const now = Date.now();
  return Date.parse(validFrom) <= now && now <= Date.parse(validTo);
}

export function checkTrust(certificate: X509Certificate, trust: Trust): void {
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
