import { createHash, sign } from "node:crypto";
import type { KeyObject, X509Certificate } from "node:crypto";
import { clientLimits } from "../../../spi.js";
import type { XmlElement } from "../../../spi.js";
import { DIGESTS, partsOf, SIGNATURES, uriOf } from "../algorithms.js";
import type { DigestAlgorithm, SignatureAlgorithm } from "../algorithms.js";
import { attribute, element, referenceId } from "../elements.js";
import { ds } from "../names.js";
import { prefixListFor } from "../prefixes.js";
import {
  canonicalChunks,
  canonicalize,
  exclusiveMethod,
  inTurns,
} from "./canonical.js";
import { referTo } from "./key-reference.js";
import type { KeyReference } from "./key-reference.js";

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
  // The elements of XML Signature and XML Encryption have an Id of their own.
  const id = referenceId(target) ?? attribute(target, "Id");
  return element(ds("Reference"), { URI: `#${id}` }, [
    element(ds("Transforms"), {}, [transform]),
    element(ds("DigestMethod"), { Algorithm: uriOf(DIGESTS, digest) }),
    element(ds("DigestValue"), {}, hash.digest()),
  ]);
}

/** A key that signs one message. */
export interface SigningKey {
  /** The URI of the SignatureMethod. */
  readonly method: string;
  readonly digest: DigestAlgorithm;
  readonly keyInfo: XmlElement;
  /** The tokens that must stand before the Signature. `keyInfo` names the last. */
  readonly tokens: readonly XmlElement[];
  sign(signedInfo: Buffer): Buffer;
}

export function certificateKey({
  key,
  certificate,
  algorithm,
  digest,
  keyReference,
}: Signer): SigningKey {
  const [keyInfo, ...tokens] = referTo(certificate, keyReference);
  return {
    method: uriOf(SIGNATURES, algorithm),
    digest,
    keyInfo,
    tokens,
    sign: (bytes) =>
      sign(partsOf(algorithm)[1], bytes, { key, dsaEncoding: "ieee-p1363" }),
  };
}

/** The Signature over `targets`, which have ids. */
export async function signatureOver(
  targets: readonly XmlElement[],
  key: SigningKey,
  attributes: { Id?: string } = {},
): Promise<XmlElement> {
  const references: XmlElement[] = [];
  for (const it of targets) references.push(await referenceTo(it, key.digest));
  const method = exclusiveMethod(ds("CanonicalizationMethod"), []);
  const signedInfo = element(ds("SignedInfo"), {}, [
    method,
    element(ds("SignatureMethod"), { Algorithm: key.method }),
    ...references,
  ]);
  const value = key.sign(
    Buffer.from(canonicalize(signedInfo, method, clientLimits)),
  );
  return element(ds("Signature"), attributes, [
    signedInfo,
    element(ds("SignatureValue"), {}, value),
    key.keyInfo,
  ]);
}
