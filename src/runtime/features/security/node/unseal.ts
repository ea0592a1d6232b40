// Decrypts and verifies a message, and leaves in it only what may be read.
import {
  attachmentSet,
  childElements,
  createHeader,
  excerpt,
  headerFlagsOf,
  isHeaderFlag,
  sameName,
} from "../../../spi.js";
import type {
  FeatureContext,
  Message,
  Warning,
  XmlElement,
} from "../../../spi.js";
import {
  headersToWithhold,
  mayBeUnsigned,
  nameList,
  requireSigned,
  unsignedWarning,
} from "../coverage.js";
import { optionalChild, refused } from "../elements.js";
import { indexIds, putBody, takeEnvelope } from "../envelope.js";
import type { Envelope } from "../envelope.js";
import { ds, xenc } from "../names.js";
import { soleTypeIn } from "../prefixes.js";
import { unreadContent } from "../unread-content.js";
import { Decrypter, isEncryptedHeader } from "./decrypt.js";
import { checkDecryptedParts } from "./decrypted-parts.js";
import { checkEndorser } from "./endorsement.js";
import type { IncludedParts } from "./included-parts.js";
import { secretCheck, signaturesIn } from "./secret-token.js";
import type { Settings } from "./settings.js";
import type { MessageSecret, RequestEncryption } from "./symmetric.js";
import { certificateCheck } from "./trust.js";
import { checkSigner, verifySignature } from "./verify.js";
import type { CheckedSignature, CheckedSigner, Verified } from "./verify.js";

export interface Unsealed extends RequestEncryption {
  readonly verified: Verified | undefined;
  /** Whether all of the Body came encrypted. */
  readonly confidential: boolean;
  /** Under the symmetric binding, the certificate's signature over the one that was verified. */
  readonly endorsement?: CheckedSignature | undefined;
}

const isEncrypted = (it: XmlElement): boolean =>
  sameName(it, xenc("EncryptedData"));

function referenceListIn(step: XmlElement): XmlElement | undefined {
  if (sameName(step, xenc("ReferenceList"))) return step;
  return sameName(step, xenc("EncryptedKey"))
    ? optionalChild(step, xenc("ReferenceList"))
    : undefined;
}

/** The elements outside the Body that these references cover. */
function coveredHeaders(
  uris: readonly string[],
  envelope: Envelope,
): Set<XmlElement> {
  const find = indexIds(envelope);
  const covered = new Set<XmlElement>();
  for (const place of uris.map((it) => find(it))) {
    let top = place;
    while (top.parent) top = top.parent;
    if (top.element !== envelope.body) covered.add(place.element);
  }
  return covered;
}

/**
 * Does the header's steps in their order, which is the reverse of the sender's.
 * Under `verify`, no part of the content is read until `admit` has let the signer in.
 * `secret` is the symmetric binding's, which then signs and encrypts.
 */
export async function unseal(
  message: Message,
  security: XmlElement | undefined,
  parts: IncludedParts,
  admit: (signer: CheckedSigner) => Promise<void>,
  secret: MessageSecret | undefined,
  settings: Settings,
  context: FeatureContext,
): Promise<Unsealed> {
  const { limits } = context;
  const { trust } = settings;
  const envelope = takeEnvelope(message);
  const { body } = envelope;
  const { isFault } = message;
  const confidential =
    !unreadContent(body) && childElements(body).every(isEncrypted);
  const received = security && { security, envelope, settings, limits };
  const decrypter = received && new Decrypter(message, received, secret);
  const check = secret
    ? secretCheck((named) => ({ secret: secret.namedBy(named) }))
    : trust && certificateCheck(trust, settings.legacyAlgorithms);
  const hidSignature =
    !!security && childElements(security, ds("Signature")).length === 0;
  let verified: Verified | undefined;
  let endorsement: CheckedSignature | undefined;
  let lists = 0;
  let bodyListed = false;
  let decryptBody: (() => void) | undefined;
  const done = new Set<XmlElement>();
  for (let i = 0; received && i < security.children.length; i++) {
    const step = security.children[i]!;
    if (typeof step === "string" || done.has(step)) continue;
    done.add(step);
    const list = referenceListIn(step);
    if (list) {
      // CXF lists the tokens that it encrypts after signing apart from the Body that it encrypts before.
      if (++lists > (secret ? 2 : 1))
        throw refused("The message is encrypted more than once.");
      const inBody = decrypter!.decryptList(list, verified?.signed);
      if (inBody && bodyListed)
        throw refused("The message is encrypted more than once.");
      bodyListed ||= !!inBody;
      decryptBody ??= inBody;
      // Decryption may bring out further steps, before this one as well as after it.
      i = -1;
    } else if (check && sameName(step, ds("Signature"))) {
      if (secret && step !== signaturesIn(security).bySecret) continue;
      if (verified) throw refused("The message has more than one signature.");
      if (secret) endorsement = await checkEndorser(step, received);
      const signer = parts.present
        ? await checkSigner(step, check, received)
        : undefined;
      if (signer)
        await admit({
          ...signer,
          signatory: (endorsement ?? signer).signatory,
        });
      await parts.inline([body]);
      decryptBody?.();
      decryptBody = undefined;
      if (signer) await parts.inline(coveredHeaders(signer.uris, envelope));
      verified = await verifySignature(
        step,
        check,
        received,
        soleTypeIn(context),
      );
    }
  }
  if ((trust ?? settings.symmetric) && !verified) {
    // Only a fault can still be of use, and a client takes that from anyone.
    if (decryptBody || isFault) await parts.inlineUnverified([body]);
  } else if (decryptBody) await parts.inline([body]);
  decryptBody?.();
  if (!unreadContent(body) && childElements(body).some(isEncrypted))
    throw refused(
      "The Body has encrypted data that the Security header does not list.",
    );
  // The list is not signed, so anyone could take a header off it to hide that header.
  if (settings.decryptionKey ?? secret)
    for (const it of envelope.headers)
      if (isEncryptedHeader(it) && verified?.signed.has(it))
        throw refused(
          "The message has a signed EncryptedHeader that the Security header does not list.",
        );
  putBody(message, body);
  if (verified) {
    const { signed, signature } = verified;
    checkDecryptedParts(
      decrypter!.headerParts,
      (it) =>
        signed.has(it) || it === signature || it === endorsement?.signature,
      settings,
    );
    const { prefix, namespaces, attributes } = body;
    message.tags.Body = { prefix, namespaces, attributes };
    // A declaration out here would give a meaning to a prefix that was signed without one.
    message.tags.Envelope = { prefix, attributes: [] };
    message.tags.Header = { attributes: [] };
  }
  return {
    verified,
    confidential,
    endorsement,
    hidSignature,
    cipher: decrypter?.algorithm,
  };
}

/** Leaves in the Security header what is signed, and what need not be. `token` has been checked. */
export function pruneSecurityHeader(
  security: XmlElement,
  { signed, signature }: Verified,
  token: XmlElement | undefined,
  { allowUnsigned }: Settings,
): void {
  const children = childElements(security);
  const covered = children.filter((it) => signed.has(it) || it === signature);
  const kept = children.filter(
    (it) =>
      covered.includes(it) ||
      it === token ||
      (mayBeUnsigned(it, allowUnsigned) &&
        !covered.some((twin) => sameName(twin, it))),
  );
  security.children = kept;
  security.attributes = security.attributes.filter(isHeaderFlag);
  // Unsigned children may need the declarations, and signed ones have their own.
  if (kept.length === covered.length)
    security.namespaces = Object.fromEntries(
      [security, ...security.attributes].map((it) => [
        it.prefix ?? "",
        it.namespace,
      ]),
    );
}

/** Refuses or removes what the signature does not cover, and gives the warnings for it. */
export async function keepSigned(
  message: Message,
  security: XmlElement,
  parts: IncludedParts,
  { signed, lostPrefix }: Verified,
  { options, allowUnsigned }: Settings,
  roles: readonly string[],
  path: string,
): Promise<Warning[]> {
  const { headers, soapVersion } = message;
  const others = headers.items.filter((it) => it.toElement() !== security);
  const required = options.verify?.headers ?? [];
  const { requireHeaders } = options.symmetric ?? {};
  if (requireHeaders)
    requireSigned(
      others.map((it) => it.toElement()),
      signed,
      requireHeaders,
      "symmetric.requireHeaders",
    );
  const withheld = new Set(
    headersToWithhold(others, signed, required, allowUnsigned, roles),
  );
  for (const header of headers.items.splice(0)) {
    const tree = header.toElement();
    if (withheld.has(tree)) continue;
    const flags = headerFlagsOf(tree, soapVersion);
    headers.add({
      ...createHeader(tree, flags),
      understood: header.understood,
      unsigned: !signed.has(tree),
    });
  }

  // Of the unsigned elements, only those that allowUnsigned lists are left.
  await parts.inline(
    headers.items
      .map((it) => it.toElement())
      .flatMap((it) => (it === security ? childElements(it) : it))
      .filter((it) => !signed.has(it)),
  );
  if (!allowUnsigned.includes("attachments")) {
    await parts.refuseOthers();
    // A part's bytes are signed, but not its id, type or name, nor that it is a
    // part at all. So it can be read only where the XML has it.
    message.attachments = attachmentSet();
  }

  const notes = [
    withheld.size > 0 &&
      `${nameList([...withheld])} is not signed, and was left out. To read it, add its name to allowUnsigned.`,
    lostPrefix !== undefined &&
      `A value may use the prefix ${excerpt(lostPrefix)}, whose declaration is not signed and was left out. To keep it, add "prefixes" to allowUnsigned.`,
  ];
  return notes.flatMap((it) => (it ? unsignedWarning(path, it) : []));
}
