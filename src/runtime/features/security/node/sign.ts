import { createHash, sign } from "node:crypto";
import type { KeyObject, X509Certificate } from "node:crypto";
import { clientLimits } from "../../../spi.js";
import type { XmlElement } from "../../../spi.js";
import { DIGESTS, partsOf, SIGNATURES, uriOf } from "../algorithms.js";
import type { DigestAlgorithm, SignatureAlgorithm } from "../algorithms.js";
import { element, referenceId } from "../elements.js";
import { ds } from "../names.js";
import { prefixListFor } from "../prefixes.js";
import {
  canonicalChunks,
  canonicalize,
  exclusiveMethod,
  inTurns,
} from "./canonical.js";
import { referTo } from "./key-reference.js";
import type { KeyReference } from "./options.js";

export interface Signer {
  readonly key: KeyObject;
  readonly certificate: X509Certificate;
  readonly algorithm: SignatureAlgorithm;
  readonly digest: DigestAlgorithm;
  readonly keyReference: KeyReference;
}

async function referenceTo(
  target: XmlElement,
  digest: DigestAlgorithm,
): Promise<XmlElement> {
  const transform = exclusiveMethod(ds("Transform"), prefixListFor(target));
  const hash = createHash(digest);
  await inTurns(canonicalChunks(target, transform, clientLimits), (it) =>
    hash.update(it),
  );
  return element(ds("Reference"), { URI: `#${referenceId(target)}` }, [
    element(ds("Transforms"), {}, [transform]),
    element(ds("DigestMethod"), { Algorithm: uriOf(DIGESTS, digest) }),
    element(ds("DigestValue"), {}, hash.digest()),
  ]);
}

/** The Signature over `targets`, which have ids, after the token that it needs. */
export async function signatureElements(
  targets: readonly XmlElement[],
  { key, certificate, algorithm, digest, keyReference }: Signer,
  signsToken: boolean,
): Promise<XmlElement[]> {
  const [keyInfo, ...tokens] = referTo(certificate, keyReference);
  const references: XmlElement[] = [];
  for (const it of signsToken ? [...targets, ...tokens] : targets)
    references.push(await referenceTo(it, digest));
  const method = exclusiveMethod(ds("CanonicalizationMethod"), []);
  const signedInfo = element(ds("SignedInfo"), {}, [
    method,
    element(ds("SignatureMethod"), { Algorithm: uriOf(SIGNATURES, algorithm) }),
    ...references,
  ]);
  const value = sign(
    partsOf(algorithm)[1],
    Buffer.from(canonicalize(signedInfo, method, clientLimits)),
    { key, dsaEncoding: "ieee-p1363" },
  );
  return [
    ...tokens,
    element(ds("Signature"), {}, [
      signedInfo,
      element(ds("SignatureValue"), {}, value),
      keyInfo,
    ]),
  ];
}
