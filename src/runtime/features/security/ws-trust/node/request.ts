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
  trustedUrlKey,
  WebServiceError,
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
  readonly httpLogin: HttpLogin;
}

/** How a call logs in over HTTP. Each way is bound to an origin, and no other issuer gets it. */
interface HttpLogin {
  readonly credentials: (typeof credentialsKey)["type"];
  /** Where a Kerberos ticket may go. */
  readonly trustedUrl: URL | undefined;
}

export function httpLoginOf(call: Packet): HttpLogin {
  return {
    credentials: call.get(credentialsKey),
    trustedUrl: call.get(trustedUrlKey),
  };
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
  const { address, addressing, vocabulary, httpLogin } = issuer;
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
  request.set(credentialsKey, httpLogin.credentials);
  request.set(trustedUrlKey, httpLogin.trustedUrl);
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

/** Gives the RequestSecurityTokenResponse of a reply, or throws its fault. */
export function tokenResponse(
  { message, status }: Packet,
  { vocabulary }: Issuer,
): XmlElement {
  if (!message) throw refused("The reply is empty.");
  try {
    if (!message.isFault) return responseIn(message, vocabulary);
    const { reason, ...rest } = readFault(message);
    throw new SoapFault(reason, { ...rest, status });
  } finally {
    message.attachments.close();
  }
}

/** A handshake may wait for an STS, whose failure must keep the STS's name alone. */
const reworded = /* @__PURE__ */ new WeakSet<Error>();

/**
 * Rewords the failure of a request for a token, since the caller made no such
 * request and would blame the call. The error keeps its class and its fields.
 */
export function rethrowAs(
  reword: (message: string) => string,
): (error: unknown) => never {
  return (error) => {
    if (
      error instanceof WebServiceError &&
      error.code !== "INVALID_OPTION" &&
      !reworded.has(error)
    ) {
      reworded.add(error);
      const { message, stack } = error;
      error.message = reword(message);
      // Node prints an error's stack, which has the message as it was first made.
      if (stack) error.stack = stack.replace(message, () => error.message);
    }
    throw error;
  };
}
