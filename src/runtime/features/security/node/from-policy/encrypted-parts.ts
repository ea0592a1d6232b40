// What a policy asks to encrypt, and wsSecurity's ordinary options cannot demand.
import {
  childElements,
  formatName,
  invalidOption,
  sameName,
} from "../../../../spi.js";
import type { Message, Next, Packet, QName } from "../../../../spi.js";
import type {
  ProtectedParts,
  SecurityAlternative,
} from "../../../policy/index.js";
import { nameList } from "../../coverage.js";
import { refused } from "../../elements.js";
import { ds, wsse } from "../../names.js";
import { isEncryptedHeader } from "../decrypt.js";
import { matches, namesOf } from "./headers.js";

/** A policy may ask to encrypt a whole namespace, but only headers that are known by name can be. */
export function checkEncryptable(
  { request: parts }: SecurityAlternative,
  { message }: Packet,
  known: readonly QName[],
): void {
  const patterns = parts?.encryptHeaders;
  if (!patterns) return;
  const names = namesOf(patterns, known);
  for (const { name } of message?.headers.items ?? [])
    if (matches(patterns, name) && !names.some((it) => sameName(it, name)))
      throw invalidOption(
        `EncryptedParts asks to encrypt the header ${formatName(name)}, which the WSDL does not declare, so nothing was sent. Leave it out, or give wsSecurity its options by hand.`,
      );
}

/** The first header or signature that should be encrypted and is not, in words. */
function readablePart(
  { encryptHeaders, encryptSignature }: ProtectedParts,
  { headers }: Message,
): string | undefined {
  for (const header of headers.items) {
    const { name } = header;
    if (sameName(name, wsse("Security"))) {
      if (
        encryptSignature &&
        childElements(header.toElement(), ds("Signature"))[0]
      )
        return "signature";
    } else if (!isEncryptedHeader(name) && matches(encryptHeaders, name))
      return `header ${nameList([name])}`;
  }
  return undefined;
}

/** Makes `next` refuse a reply that shows a header or a signature which the policy encrypts. */
export function requiringEncryption(
  { reply }: SecurityAlternative,
  next: Next,
): Next {
  if (!reply?.encryptHeaders && !reply?.encryptSignature) return next;
  return async (request) => {
    const response = await next(request);
    const { message, status = 200 } = response;
    // A fault need not be encrypted. One that is shows only by its status.
    if (!message || message.isFault || status >= 300) return response;
    const part = readablePart(reply, message);
    if (!part) return response;
    message.attachments.close();
    throw refused(
      `The reply's ${part} is not encrypted, as the policy asks. To accept that, give wsSecurity its options by hand.`,
    );
  };
}
