import { createHash, verify } from "node:crypto";
import type { X509Certificate } from "node:crypto";
import {
  excerpt,
  childElements,
  readElement,
  sameName,
  xmlTextReader,
} from "../../../spi.js";
import type { Limits, XmlElement } from "../../../spi.js";
import {
  acceptAlgorithm,
  DIGESTS,
  partsOf,
  SIGNATURES,
} from "../algorithms.js";
import { nameList } from "../coverage.js";
import {
  algorithmOf,
  attribute,
  bytesOf,
  element,
  optionalChild,
  refused,
  requiredChild,
} from "../elements.js";
import { ancestorsOf, detach, detachAt, indexIds } from "../envelope.js";
import type { Envelope, Place } from "../envelope.js";
import { ds, ENVELOPED, wsse, wsse11, wsu, xenc } from "../names.js";
import { lostPrefixes, restorePrefixes } from "../prefixes.js";
import type { SoleType } from "../prefixes.js";
import { adopt, readLike } from "../unread-content.js";
import { canonicalChunks, canonicalize, inTurns } from "./canonical.js";
import { certificatesFor } from "./key-reference.js";
import { sameSecret, sha256 } from "./secrets.js";
import type { Settings } from "./settings.js";
import { checkTrust } from "./trust.js";
import type { Trust } from "./trust.js";

export interface Verified {
  readonly certificate: X509Certificate;
  /** The one Signature that was checked. */
  readonly signature: XmlElement;
  /** The signed elements, each rebuilt from the bytes that were signed. */
  readonly signed: ReadonlySet<XmlElement>;
  /**
   * A hash that is the same for every replay, however its signature value is
   * respelled.
   */
  readonly hash: Buffer;
  /** A prefix that a value may need, whose declaration was not signed. */
  readonly lostPrefix: string | undefined;
}

/**
 * The most elements in SignedInfo, which is canonicalised for any sender before
 * the signature can be checked.
 */
const MAX_SIGNED_INFO_ELEMENTS = 1000;

function sizeOf(element: XmlElement): number {
  return childElements(element).reduce((sum, it) => sum + sizeOf(it), 1);
}

function parse(canonical: string, limits: Limits): XmlElement {
  const reader = xmlTextReader(canonical, { limits });
  reader.next();
  return readElement(reader);
}

/** The certificate that signed, and the canonical SignedInfo that it signed. */
function checkSignedInfo(
  signature: XmlElement,
  ancestors: readonly XmlElement[],
  find: (uri: string) => Place,
  trust: Trust,
  { legacyAlgorithms }: Settings,
  limits: Limits,
): [X509Certificate, string] {
  const info = detach(requiredChild(signature, ds("SignedInfo")), signature);
  if (sizeOf(info) > MAX_SIGNED_INFO_ELEMENTS)
    throw refused("The signature has too many references.");
  const uri = algorithmOf(requiredChild(info, ds("SignatureMethod")));
  const [keyType, hash] = partsOf(
    acceptAlgorithm(SIGNATURES, uri, legacyAlgorithms),
  );
  const keyInfo = requiredChild(signature, ds("KeyInfo"));
  const candidates = certificatesFor(keyInfo, trust.pinned, find);
  if (candidates.length === 0)
    throw refused(
      "The signature names a certificate that it does not enclose, and that is not in verify.certificates.",
    );
  for (const it of candidates) checkTrust(it, trust);

  const method = requiredChild(info, ds("CanonicalizationMethod"));
  const canonical = canonicalize(info, method, limits, [
    signature,
    ...ancestors,
  ]);
  const value = bytesOf(requiredChild(signature, ds("SignatureValue")));
  const signer = candidates.find(
    ({ publicKey: key }) =>
      key.asymmetricKeyType === keyType &&
      verify(
        hash,
        Buffer.from(canonical),
        { key, dsaEncoding: "ieee-p1363" },
        value,
      ),
  );
  if (!signer) throw refused("The signature value is wrong.");
  return [signer, canonical];
}

/**
 * Gives a Reference's canonicalising transform. The enveloped-signature
 * transform changes nothing, since the Signature lies outside what it signs.
 */
function transformOf(reference: XmlElement): XmlElement | undefined {
  const list = optionalChild(reference, ds("Transforms"));
  const transforms = list ? childElements(list, ds("Transform")) : [];
  if (transforms[0] && algorithmOf(transforms[0]) === ENVELOPED)
    transforms.shift();
  if (transforms.length > 1)
    throw refused("Transforms has more than one Transform.");
  return transforms[0];
}

/** The bytes that a Reference covers, if its digest is theirs. */
async function checkReference(
  reference: XmlElement,
  target: XmlElement,
  ancestors: readonly XmlElement[],
  { legacyAlgorithms }: Settings,
  limits: Limits,
): Promise<Buffer> {
  const uri = algorithmOf(requiredChild(reference, ds("DigestMethod")));
  const hash = acceptAlgorithm(DIGESTS, uri, legacyAlgorithms);
  const digest = createHash(hash);
  const chunks: Buffer[] = [];
  await inTurns(
    canonicalChunks(target, transformOf(reference), limits, ancestors),
    (chunk) => {
      digest.update(chunk);
      chunks.push(chunk);
    },
  );
  const stated = bytesOf(requiredChild(reference, ds("DigestValue")));
  if (sameSecret(digest.digest(), stated)) return Buffer.concat(chunks);
  throw refused(`${nameList([target])} was changed after it was signed.`);
}

function hasSignedAncestor(
  place: Place | undefined,
  signed: ReadonlySet<XmlElement>,
): boolean {
  while (place && !signed.has(place.element)) place = place.parent;
  return !!place;
}

/**
 * Whether a signed element is where its reader looks. A moved header would be
 * hidden, with the signature still good.
 */
function isInItsPlace(
  { element, parent }: Place,
  security: XmlElement,
  signed: ReadonlySet<XmlElement>,
): boolean {
  if (!parent) return true;
  let top = parent;
  while (top.parent) top = top.parent;
  if (top.element !== security) return signed.has(top.element);
  // A token within an unsigned wrapper would be left out with the wrapper.
  const isToken =
    sameName(element, wsse("UsernameToken")) ||
    element.localName === "Assertion";
  if (isToken && parent !== top) return hasSignedAncestor(parent, signed);
  return (
    [wsse, wsse11, wsu, ds, xenc].some(
      (it) => it("").namespace === element.namespace,
    ) || element.namespace.startsWith("urn:oasis:names:tc:SAML:")
  );
}

/** What a signature proves before the Body or any part of it has been read. */
export interface CheckedSigner {
  readonly certificate: X509Certificate;
  /** The URIs of the references, whose digests are yet to be checked. */
  readonly uris: readonly string[];
  /** The Security header's Timestamp, if it is as it was signed. */
  readonly timestamp: XmlElement | undefined;
}

/** Checks the signer's trust, the signature value and the Timestamp's digest. It changes nothing. */
export async function checkSigner(
  signature: XmlElement,
  security: XmlElement,
  envelope: Envelope,
  trust: Trust,
  settings: Settings,
  limits: Limits,
): Promise<CheckedSigner> {
  const find = indexIds(envelope);
  const around = [
    security,
    ...ancestorsOf({ element: security, parent: undefined }, envelope),
  ];
  const [certificate, signedInfo] = checkSignedInfo(
    detach(signature, security),
    around,
    find,
    trust,
    settings,
    limits,
  );
  const references = childElements(parse(signedInfo, limits), ds("Reference"));
  const uris = references.map((it) => attribute(it, "URI") ?? "");
  const timestamp = optionalChild(security, wsu("Timestamp"));
  const ids = new Set(timestamp?.attributes.map((it) => `#${it.value.trim()}`));
  const index = uris.findIndex(
    (it) => ids.has(it) && find(it).element === timestamp,
  );
  if (index < 0) return { certificate, uris, timestamp: undefined };
  await checkReference(
    references[index]!,
    detach(timestamp!, security),
    around,
    settings,
    limits,
  );
  return { certificate, uris, timestamp };
}

/** An element that a Reference covers, as it came and as it was signed. */
interface Covered {
  readonly place: Place;
  readonly sent: XmlElement;
  readonly canonical: Buffer;
  readonly transform: XmlElement | undefined;
}

/** Verifies the signature, and puts in the envelope what was signed in place of what came. */
export async function verifySignature(
  signature: XmlElement,
  security: XmlElement,
  envelope: Envelope,
  trust: Trust,
  settings: Settings,
  limits: Limits,
  soleType: SoleType,
): Promise<Verified> {
  const find = indexIds(envelope);
  const [certificate, signedInfo] = checkSignedInfo(
    detach(signature, security),
    [
      security,
      ...ancestorsOf({ element: security, parent: undefined }, envelope),
    ],
    find,
    trust,
    settings,
    limits,
  );
  const info = parse(signedInfo, limits);
  const covered: Covered[] = [];
  for (const reference of childElements(info, ds("Reference"))) {
    const place = find(attribute(reference, "URI") ?? "");
    const sent = detachAt(place);
    const canonical = await checkReference(
      reference,
      sent,
      ancestorsOf(place, envelope),
      settings,
      limits,
    );
    covered.push({ place, sent, canonical, transform: transformOf(reference) });
  }
  const signed = new Set(covered.map(({ place }) => place.element));
  if (!signed.has(envelope.body))
    throw refused("The signature does not cover the Body.");

  let lostPrefix: string | undefined;
  for (const { place, sent, canonical, transform } of covered) {
    if (!isInItsPlace(place, security, signed))
      throw refused(`The signed ${nameList([sent])} is not where it belongs.`);
    let rebuilt = readLike(sent, xmlTextReader(canonical, { limits }));
    if (settings.allowUnsigned.includes("prefixes"))
      restorePrefixes(sent, rebuilt);
    else {
      let lost = lostPrefixes(sent, rebuilt, soleType);
      if (lost.openType !== undefined)
        throw refused(
          `The xsi:type ${excerpt(lost.openType)} in ${nameList([sent])} relies on a namespace declaration that is not signed, and the contract does not settle which type it means. To accept that, add "prefixes" to allowUnsigned.`,
        );
      if (lost.hasSettledType) {
        // Only the declarations that those types use are taken from what came.
        const chunks: Buffer[] = [];
        const ancestors = ancestorsOf(place, envelope);
        await inTurns(
          canonicalChunks(sent, transform, limits, ancestors, true),
          (it) => chunks.push(it),
        );
        rebuilt = readLike(
          sent,
          xmlTextReader(Buffer.concat(chunks), { limits }),
        );
        lost = lostPrefixes(sent, rebuilt, soleType);
      }
      lostPrefix ??= lost.inValue;
    }
    adopt(place.element, rebuilt);
  }
  // Only the verified parts of the Signature are kept, since anyone on the way
  // could have added to the rest.
  const value = bytesOf(requiredChild(signature, ds("SignatureValue")));
  Object.assign(
    signature,
    element(ds("Signature"), {}, [
      info,
      element(ds("SignatureValue"), {}, value),
    ]),
  );
  const hash = sha256(
    certificate.publicKey.export({ type: "spki", format: "der" }),
    signedInfo,
  );
  return { certificate, signature, signed, hash, lostPrefix };
}
