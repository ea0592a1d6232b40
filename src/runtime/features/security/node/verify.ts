import { createHash } from "node:crypto";
import {
  childElements,
  excerpt,
  limitExceeded,
  readElement,
  sameName,
  xmlTextReader,
} from "../../../spi.js";
import type { Limits, XmlElement } from "../../../spi.js";
import { acceptAlgorithm, DIGESTS } from "../algorithms.js";
import type { DigestAlgorithm } from "../algorithms.js";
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
import { canonicalChunks, inTurns } from "./canonical.js";
import { CONVERSATION_NS } from "./derived-key.js";
import { sameSecret, sha256 } from "./secrets.js";
import type { Settings } from "./settings.js";
import type { Signatory, ValueCheck } from "./signatory.js";

/** A message whose signatures are to be checked. */
export interface Received {
  readonly security: XmlElement;
  readonly envelope: Envelope;
  readonly settings: Settings;
  readonly limits: Limits;
}

export interface Verified {
  readonly signatory: Signatory;
  /** The one Signature that was checked. */
  readonly signature: XmlElement;
  /** The signed elements, each rebuilt from the bytes that were signed. */
  readonly signed: Set<XmlElement>;
  readonly value: Uint8Array;
  /** The hash of its first reference. */
  readonly digest: DigestAlgorithm;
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

function parse(canonical: Buffer, limits: Limits): XmlElement {
  const reader = xmlTextReader(canonical, { limits });
  reader.next();
  return readElement(reader);
}

/** A Signature whose value is right, and whose references are yet to be checked. */
interface CheckedValue {
  readonly signatory: Signatory;
  /** The SignedInfo, rebuilt from the bytes that were signed. */
  readonly info: XmlElement;
  readonly value: Uint8Array;
  readonly hash: Buffer;
  readonly find: (uri: string) => Place;
}

async function checkValue(
  step: XmlElement,
  check: ValueCheck,
  { security, envelope, limits }: Received,
): Promise<CheckedValue> {
  const signature = detach(step, security);
  const info = detach(requiredChild(signature, ds("SignedInfo")), signature);
  if (sizeOf(info) > MAX_SIGNED_INFO_ELEMENTS)
    throw refused("The signature has too many references.");
  const top = { element: security, parent: undefined };
  let canonical: Buffer | undefined;
  const signedInfo = (): Buffer =>
    (canonical ??= Buffer.concat([
      ...canonicalChunks(
        info,
        requiredChild(info, ds("CanonicalizationMethod")),
        limits,
        [signature, security, ...ancestorsOf(top, envelope)],
      ),
    ]));
  const find = indexIds(envelope);
  const value = bytesOf(requiredChild(signature, ds("SignatureValue")));
  const signatory = await check({
    method: requiredChild(info, ds("SignatureMethod")),
    keyInfo: requiredChild(signature, ds("KeyInfo")),
    value,
    security,
    find,
    signedInfo,
  });
  const hash = sha256(signatory.identity, signedInfo());
  return { signatory, info: parse(signedInfo(), limits), value, hash, find };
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

function digestOf(
  reference: XmlElement,
  { legacyAlgorithms }: Settings,
): DigestAlgorithm {
  const uri = algorithmOf(requiredChild(reference, ds("DigestMethod")));
  return acceptAlgorithm(DIGESTS, uri, legacyAlgorithms);
}

/** The bytes that a Reference covers, if its digest is theirs. */
async function checkReference(
  reference: XmlElement,
  target: XmlElement,
  ancestors: readonly XmlElement[],
  settings: Settings,
  limits: Limits,
): Promise<Buffer> {
  const digest = createHash(digestOf(reference, settings));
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
    ) ||
    Object.values(CONVERSATION_NS).includes(element.namespace) ||
    element.namespace.startsWith("urn:oasis:names:tc:SAML:")
  );
}

/** What a signature proves before the Body or any part of it has been read. */
export interface CheckedSigner {
  readonly signatory: Signatory;
  /** The URIs of the references, whose digests are yet to be checked. */
  readonly uris: readonly string[];
  /** The Security header's Timestamp, if it is as it was signed. */
  readonly timestamp: XmlElement | undefined;
}

/** Checks the signer's trust, the signature value and the Timestamp's digest. It changes nothing. */
export async function checkSigner(
  signature: XmlElement,
  check: ValueCheck,
  received: Received,
): Promise<CheckedSigner> {
  const { security, envelope, settings, limits } = received;
  const { signatory, info, find } = await checkValue(
    signature,
    check,
    received,
  );
  const around = [
    security,
    ...ancestorsOf({ element: security, parent: undefined }, envelope),
  ];
  const references = childElements(info, ds("Reference"));
  const uris = references.map((it) => attribute(it, "URI") ?? "");
  const timestamp = optionalChild(security, wsu("Timestamp"));
  const ids = new Set(timestamp?.attributes.map((it) => `#${it.value.trim()}`));
  const index = uris.findIndex(
    (it) => ids.has(it) && find(it).element === timestamp,
  );
  if (index < 0) return { signatory, uris, timestamp: undefined };
  await checkReference(
    references[index]!,
    detach(timestamp!, security),
    around,
    settings,
    limits,
  );
  return { signatory, uris, timestamp };
}

/** An element that a Reference covers, as it came and as it was signed. */
interface Covered {
  readonly place: Place;
  readonly sent: XmlElement;
  readonly canonical: Buffer;
  readonly transform: XmlElement | undefined;
}

export interface CheckedSignature extends CheckedValue {
  readonly signature: XmlElement;
  readonly covered: readonly Covered[];
  readonly signed: Set<XmlElement>;
}

/** Refuses references of which one repeats another, or lies within it. */
function requireDisjoint(places: readonly Place[]): void {
  const elements = new Set(places.map((it) => it.element));
  if (
    elements.size < places.length ||
    places.some((it) => hasSignedAncestor(it.parent, elements))
  )
    throw refused("The signature covers an element more than once.");
}

/** Checks a signature's value, its digests and the places of what it covers. It changes nothing. */
export async function checkSignature(
  signature: XmlElement,
  check: ValueCheck,
  received: Received,
  coversBody = false,
): Promise<CheckedSignature> {
  const { security, envelope, settings, limits } = received;
  const checked = await checkValue(signature, check, received);
  const { info, find } = checked;
  const covered: Covered[] = [];
  const references = childElements(info, ds("Reference"));
  const places = references.map((it) => find(attribute(it, "URI") ?? ""));
  // Under the symmetric binding anyone can make a good HMAC, so references must not multiply the work.
  const isStranger = !!settings.symmetric && !!checked.signatory.hmac;
  if (isStranger) requireDisjoint(places);
  let bytes = 0;
  for (const [index, reference] of references.entries()) {
    const place = places[index]!;
    const sent = detachAt(place);
    const canonical = await checkReference(
      reference,
      sent,
      ancestorsOf(place, envelope),
      settings,
      limits,
    );
    if (isStranger && (bytes += canonical.length) > limits.maxXmlBytes)
      throw limitExceeded(
        "The canonical XML of the signed parts",
        limits,
        "maxXmlBytes",
      );
    covered.push({ place, sent, canonical, transform: transformOf(reference) });
  }
  const signed = new Set(covered.map(({ place }) => place.element));
  if (coversBody && !signed.has(envelope.body))
    throw refused("The signature does not cover the Body.");
  for (const { place, sent } of covered)
    if (!isInItsPlace(place, security, signed))
      throw refused(`The signed ${nameList([sent])} is not where it belongs.`);
  return { ...checked, signature, covered, signed };
}

/** Verifies the signature, and puts in the envelope what was signed in place of what came. */
export async function verifySignature(
  signature: XmlElement,
  check: ValueCheck,
  received: Received,
  soleType: SoleType,
): Promise<Verified> {
  const { envelope, settings, limits } = received;
  const { signatory, info, value, hash, covered, signed } =
    await checkSignature(signature, check, received, true);
  let lostPrefix: string | undefined;
  for (const { place, sent, canonical, transform } of covered) {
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
  Object.assign(
    signature,
    element(ds("Signature"), {}, [
      info,
      element(ds("SignatureValue"), {}, value),
    ]),
  );
  const digest = digestOf(childElements(info, ds("Reference"))[0]!, settings);
  return { signatory, signature, signed, value, digest, hash, lostPrefix };
}
