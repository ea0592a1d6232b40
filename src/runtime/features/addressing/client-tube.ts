import {
  excerpt,
  inputAction,
  invalidOption,
  toElement,
  WebServiceError,
} from "../../spi.js";
import type {
  FeatureContext,
  Message,
  Packet,
  PacketKey,
  Tube,
  XmlElement,
} from "../../spi.js";
import {
  readAddressing,
  receivedAddressingKey,
  versionIn,
  writeAddressing,
} from "./headers.js";
import type { AddressingHeaders } from "./headers.js";
import { newMessageId } from "./message-id.js";
import { callAddressingKey, checkCallAddressing } from "./options.js";
import type { AddressingOptions } from "./options.js";
import { endpointReference } from "./reference.js";
import type { EndpointReference } from "./reference.js";
import { anonymousAddress, isAnonymous, wsaName } from "./versions.js";

/** The reference that the client was made from. */
export const referenceKey: PacketKey<EndpointReference> = {
  name: "wsimport.endpointReference",
  scope: "handler",
};

/**
 * The property that keeps a call's message id across retries, so that a server
 * can recognise a repeat.
 */
const messageIdKey: PacketKey<string> = {
  name: "wsimport.messageId",
  scope: "handler",
};

/** The message that has its headers already, from an earlier tube or try. */
const addressedKey: PacketKey<{ message: Message; sent: AddressingHeaders }> = {
  name: "wsimport.addressed",
  scope: "handler",
};

/** What a fault relates to when the request's id could not be read. */
const UNSPECIFIED = /\/addressing\/(id\/)?unspecified$/;

/**
 * Adds the addressing headers to a request, and gives them as they are sent,
 * including any that the user added.
 */
function address(
  request: Packet,
  options: AddressingOptions,
  binding: FeatureContext["binding"],
  parameters: readonly XmlElement[],
): AddressingHeaders {
  const { operation, oneWay } = request;
  const message = request.message!;
  const call = request.get(callAddressingKey);
  checkCallAddressing(call);
  const [to, from, replyTo, faultTo] = (
    ["to", "from", "replyTo", "faultTo"] as const
  ).map((key) => {
    const given =
      call?.[key] ??
      (key === "to" ? request.get(referenceKey) : undefined) ??
      options[key];
    return given === undefined ? undefined : endpointReference(given);
  });
  if (replyTo && !oneWay && !isAnonymous(replyTo.address)) {
    throw invalidOption(
      "This call waits for its reply, which replyTo would send elsewhere. Set replyTo on one-way calls, or on a Dispatch's invokeOneWay.",
    );
  }
  const version = versionIn(message) ?? options.version ?? to?.version ?? "w3c";
  const action =
    call?.action ??
    (operation ? inputAction(binding, operation) : request.action);
  if (!action && !message.headers.has(wsaName(version, "Action")))
    throw invalidOption(
      "WS-Addressing needs an action. Set the action option.",
    );
  const messageId =
    call?.messageId ?? request.get(messageIdKey) ?? newMessageId();
  request.set(messageIdKey, messageId);
  const back = oneWay ? undefined : { address: anonymousAddress(version) };
  writeAddressing(
    message,
    {
      version,
      to: to?.address ?? request.address,
      action,
      messageId,
      relatesTo: call?.relatesTo,
      from,
      replyTo: replyTo ?? back,
      faultTo,
    },
    (to?.parameters ?? to?.properties) ? to : { parameters },
    options.required,
  );
  const sent = readAddressing(message, version).headers;
  // The SOAP action must equal `wsa:Action`, or be empty.
  request.action &&= sent.action;
  return sent;
}

function checkReply(
  response: Packet,
  sent: AddressingHeaders,
  required: boolean | undefined,
): void {
  const { message } = response;
  if (!message) return;
  const version = versionIn(message, sent.version) ?? versionIn(message);
  const { headers, flaw } = version ? readAddressing(message, version) : {};
  response.set(receivedAddressingKey, headers);
  const relatesTo = headers?.relatesTo;
  const fail = (problem: string): never => {
    throw new WebServiceError("INVALID_MESSAGE", `The reply ${problem}.`);
  };
  if (flaw?.[0] === "RelatesTo") fail("relates to several requests");
  if (relatesTo === undefined) {
    if (!required || message.isFault || response.oneWay) return;
    response.warn({
      code: "MISSING_VALUE",
      path: "soapHeaders.RelatesTo",
      message: "The reply does not say which request it answers.",
    });
  } else if (
    relatesTo !== sent.messageId &&
    !(message.isFault && UNSPECIFIED.test(relatesTo))
  ) {
    fail(
      `answers another request: its RelatesTo is ${excerpt(relatesTo)}, and the MessageID was ${sent.messageId}`,
    );
  }
}

export function clientTube(
  options: AddressingOptions,
  binding: FeatureContext["binding"],
): Tube {
  const parameters = (options.parameters ?? []).map(toElement);
  return {
    headersOnly: true,
    async process(request, next) {
      const { message } = request;
      if (!message) return next(request);
      const earlier = request.get(addressedKey);
      const sent =
        earlier?.message === message
          ? earlier.sent
          : address(request, options, binding, parameters);
      request.set(addressedKey, { message, sent });
      const response = await next(request);
      checkReply(response, sent, options.required);
      return response;
    },
  };
}
