// How a client sends a RequestSecurityToken, beside the call that needs the token.
import {
  createMessage,
  createPacket,
  credentialsKey,
  invalidOption,
  publicUrl,
  readFault,
  SoapFault,
  TransportHeaders,
} from "../../../../spi.js";
import type { Next, Packet, SoapVersion, XmlElement } from "../../../../spi.js";
import {
  anonymousAddress,
  newMessageId,
  writeAddressing,
} from "../../../addressing/index.js";
import type { AddressingHeaders } from "../../../addressing/index.js";
import { element, refused } from "../../elements.js";
import type { Protection } from "../../node/plan.js";
import { responseIn } from "../messages.js";
import type { RequestLimits } from "../token-cache.js";
import type { Vocabulary } from "../versions.js";

/** Protects a request, sends it, and checks its reply. */
export type SecuredSend = (
  request: Packet,
  next: Next,
  protection?: Protection,
) => Promise<Packet>;

/** Where requests for a token go, and in what form. It holds nothing of the call's message. */
export interface Issuer {
  readonly address: string;
  readonly soapVersion: SoapVersion;
  readonly vocabulary: Vocabulary;
  /** The version and `wsa:To` of the addressing headers, if there are to be any. */
  readonly addressing: Pick<AddressingHeaders, "version" | "to"> | undefined;
  readonly httpHeaders: readonly (readonly [string, string])[];
  /** The call's HTTP credentials, which the transport sends only to their own origin. */
  readonly credentials: (typeof credentialsKey)["type"];
}

/** Refuses to send a call whose protection is left to TLS without TLS. */
export function requireHttps({ address }: Packet, option: string): void {
  if (/^https:/i.test(address)) return;
  throw invalidOption(
    `${option} needs HTTPS, which alone protects the message, and the address is ${publicUrl(new URL(address))}. Set the endpoint option to an https: URL.`,
  );
}

/** The packet of a RequestSecurityToken. `action` is the end of the action's URI. */
export function tokenRequest(
  issuer: Issuer,
  action: string,
  children: readonly XmlElement[],
  limits: RequestLimits,
): Packet {
  const { address, addressing, vocabulary } = issuer;
  const message = createMessage(issuer.soapVersion, [
    element(vocabulary.wst("RequestSecurityToken"), {}, children),
  ]);
  const request = createPacket({
    ...limits,
    address,
    message,
    action: vocabulary.uri(action),
    secure: true,
    transportHeaders: new TransportHeaders([...issuer.httpHeaders]),
  });
  request.set(credentialsKey, issuer.credentials);
  if (addressing) {
    const headers = {
      ...addressing,
      action: request.action,
      messageId: newMessageId(),
      replyTo: { address: anonymousAddress(addressing.version) },
    };
    writeAddressing(message, headers, undefined, true);
  }
  return request;
}

/**
 * Gives the RequestSecurityTokenResponse of a reply, or throws its fault. The
 * fault's message starts with `failure`, since the caller made no such request.
 */
export function tokenResponse(
  { message, status }: Packet,
  { vocabulary }: Issuer,
  failure: string,
): XmlElement {
  if (!message) throw refused(`${failure}: the reply is empty.`);
  try {
    if (!message.isFault) return responseIn(message, vocabulary);
    const { reason, ...rest } = readFault(message);
    const fault = new SoapFault(reason, { ...rest, status });
    fault.message = `${failure}: ${fault.message}`;
    throw fault;
  } finally {
    message.attachments.close();
  }
}
