// Decrypts and verifies a message, and leaves in it only what may be read.
import { inlineIncludes } from "../../attachments/unmarshaller.js";
import { bytesInMemory } from "../../data-handler.js";
import type { Warning } from "../../errors.js";
import type { Limits } from "../../limits.js";
import { hasAttachments } from "../../message/attachments.js";
import { createHeader, flagsOf } from "../../message/header.js";
import type { Message } from "../../message/message.js";
import { childElements } from "../../xml/api.js";
import { excerpt } from "../../xml/characters.js";
import type { XmlElement } from "../../xml/element.js";
import { sameName } from "../../xml/names.js";
import { headersToWithhold, nameList, unsignedWarning } from "../coverage.js";
import { optionalChild, refused } from "../elements.js";
import { putBody, takeEnvelope } from "../envelope.js";
import { ds, xenc } from "../names.js";
import { unreadContent } from "../unread-content.js";
import { decryptReferences } from "./decrypt.js";
import type { Settings } from "./settings.js";
import { verifySignature } from "./verify.js";
import type { Verified } from "./verify.js";

export interface Unsealed {
  readonly verified: Verified | undefined;
  /** All of the Body came encrypted. */
  readonly confidential: boolean;
}

const isEncrypted = (it: XmlElement): boolean =>
  sameName(it, xenc("EncryptedData"));

function referenceListIn(step: XmlElement): XmlElement | undefined {
  if (sameName(step, xenc("ReferenceList"))) return step;
  return sameName(step, xenc("EncryptedKey"))
    ? optionalChild(step, xenc("ReferenceList"))
    : undefined;
}

/** Does the header's steps in their order, which is the reverse of the sender's. */
export async function unseal(
  message: Message,
  security: XmlElement | undefined,
  settings: Settings,
  limits: Limits,
): Promise<Unsealed> {
  const envelope = takeEnvelope(message);
  const { body } = envelope;
  // What MTOM carries is signed as the base64 that it stands for.
  if (hasAttachments(message.attachments))
    await inlineIncludes([body], message.attachments, limits);
  const confidential =
    !unreadContent(body) && childElements(body).every(isEncrypted);
  let verified: Verified | undefined;
  let decrypted = false;
  // By index, since decryption may bring out further steps.
  for (let i = 0; security && i < security.children.length; i++) {
    const step = security.children[i]!;
    if (typeof step === "string") continue;
    const list = referenceListIn(step);
    if (list) {
      if (decrypted) throw refused("The message is encrypted more than once.");
      decryptReferences(list, security, envelope, settings, limits);
      decrypted = true;
    } else if (settings.trust && sameName(step, ds("Signature"))) {
      if (verified) throw refused("The message has more than one signature.");
      verified = verifySignature(
        step,
        security,
        envelope,
        settings.trust,
        settings,
        limits,
      );
    }
  }
  if (!unreadContent(body) && childElements(body).some(isEncrypted))
    throw refused(
      "The Body has encrypted data that the Security header does not list.",
    );
  putBody(message, body);
  if (verified) {
    const { prefix, namespaces, attributes } = body;
    message.tags.Body = { prefix, namespaces, attributes };
    message.tags.Envelope.attributes = [];
    message.tags.Header.attributes = [];
  }
  return { verified, confidential };
}

/** Refuses or removes what the signature does not cover, and gives the warnings for it. */
export async function keepSigned(
  message: Message,
  security: XmlElement,
  { signed, lostPrefix }: Verified,
  { options, allowUnsigned }: Settings,
  roles: readonly string[],
  path: string,
): Promise<Warning[]> {
  if (!allowUnsigned.includes("attachments"))
    for await (const { contentId, data } of message.attachments)
      // Those that the XML includes were read into memory to be verified.
      if (!bytesInMemory(data))
        throw refused(
          `The attachment ${excerpt(contentId)} is not signed. To accept that, add "attachments" to allowUnsigned.`,
        );

  const { headers, soapVersion } = message;
  const others = headers.items.filter((it) => it.toElement() !== security);
  const required = options.verify?.headers ?? [];
  const withheld = new Set(
    headersToWithhold(others, signed, required, allowUnsigned, roles),
  );
  for (const header of headers.items.splice(0)) {
    const tree = header.toElement();
    if (withheld.has(tree)) continue;
    const flags = flagsOf(tree, soapVersion);
    headers.add({
      ...createHeader(tree, flags),
      understood: header.understood,
    });
  }

  const notes = [
    withheld.size > 0 &&
      `${nameList([...withheld])} is not signed, and was left out. To read it, add its name to allowUnsigned.`,
    lostPrefix !== undefined &&
      `A value may use the prefix ${excerpt(lostPrefix)}, whose declaration is not signed and was left out. To keep it, add "prefixes" to allowUnsigned.`,
  ];
  return notes.flatMap((it) => (it ? unsignedWarning(path, it) : []));
}
