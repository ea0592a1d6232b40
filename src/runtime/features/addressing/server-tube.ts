import {
  backChannelKey,
  createHeader,
  failureKey,
  faultMessage,
  readFault,
  responseAction,
  substituteFaultKey,
} from "../../spi.js";
import type {
  FeatureContext,
  Message,
  Next,
  Packet,
  SoapFault,
  Tube,
} from "../../spi.js";
import { destinationKey } from "./delivery.js";
import { headerRequired, invalidHeader } from "./faults.js";
import type { Dialect } from "./faults.js";
import {
  readAddressing,
  receivedAddressingKey,
  versionIn,
  writeAddressing,
} from "./headers.js";
import type { AddressingHeaders, Flaw } from "./headers.js";
import { newMessageId } from "./message-id.js";
import type { AddressingOptions } from "./options.js";
import type { EndpointReference } from "./reference.js";
import {
  destinationFlaw,
  missingHeader,
  wrongAction,
} from "./request-checks.js";
import {
  addressingNamespace,
  anonymousAddress,
  isAnonymous,
  isNone,
  WSA_NS,
} from "./versions.js";

/** Where a request's reply and its fault go. Both may be used. */
interface Route {
  readonly reply: EndpointReference;
  readonly fault: EndpointReference;
}

function messageFor({ soapVersion }: Dialect, fault: SoapFault): Message {
  const message = faultMessage(soapVersion, fault);
  for (const element of fault.headers)
    message.headers.add(createHeader(element));
  return message;
}

/** Whether it is one of the faults that WS-Addressing defines. */
function isAddressingFault(message: Message): boolean {
  const { faultCode, subcodes = [] } = readFault(message);
  return (subcodes[0] ?? faultCode)?.namespace === WSA_NS;
}

/** The action of a fault that the contract does not declare. */
function faultAction(fault: Message, version: Dialect["version"]): string {
  return version === "w3c" && !isAddressingFault(fault)
    ? `${WSA_NS}/soap/fault`
    : `${addressingNamespace(version)}/fault`;
}

export function serverTube(
  options: AddressingOptions,
  { binding, soapVersion }: FeatureContext,
): Tube {
  /**
   * Decides where the reply and the fault go. A flawed address is replaced by
   * the caller's own connection.
   */
  async function routeOf(
    request: Packet,
    { version, replyTo, faultTo }: AddressingHeaders,
  ): Promise<[Route, Flaw | undefined]> {
    const back = { address: anonymousAddress(version) };
    const reply = replyTo ?? back;
    const flawOf = (header: string, it: EndpointReference) =>
      destinationFlaw(header, it, request, options);
    const replyFlaw = await flawOf("ReplyTo", reply);
    const faultFlaw = faultTo ? await flawOf("FaultTo", faultTo) : replyFlaw;
    // Nothing goes to the ReplyTo of a one-way request but a fault.
    const flaw =
      (request.oneWay && faultTo ? undefined : replyFlaw) ?? faultFlaw;
    const fault = faultFlaw ? back : (faultTo ?? reply);
    return [{ reply: replyFlaw ? back : reply, fault }, flaw];
  }

  function actionOf(
    response: Packet,
    { version, action = "" }: AddressingHeaders,
  ): string {
    const declared = responseAction(binding, response);
    if (declared !== undefined) return declared;
    if (!response.message?.isFault)
      return `${action.replace(/Request$/, "")}Response`;
    return faultAction(response.message, version);
  }

  function address(
    response: Packet,
    received: AddressingHeaders,
    route: Route,
    action: string,
  ): EndpointReference {
    const { version, messageId } = received;
    const { message } = response;
    const destination = message?.isFault ? route.fault : route.reply;
    const to = destination.address;
    if (isNone(to)) response.message = response.status = undefined;
    else if (message) {
      const headers = { version, to, action, relatesTo: messageId };
      writeAddressing(
        message,
        { ...headers, messageId: newMessageId() },
        destination,
      );
      // The implementation may have set an Action of its own.
      if (!isAnonymous(to))
        response.action = readAddressing(message, version).headers.action;
    }
    return destination;
  }

  async function process(request: Packet, next: Next): Promise<Packet> {
    const { message, oneWay } = request;
    if (!message) return next(request);
    const found = versionIn(message, options.version);
    if (!found && !options.required) return next(request);
    const version = found ?? options.version ?? "w3c";
    const dialect = { version, soapVersion };
    const { headers, flaw } = readAddressing(message, version);
    request.set(receivedAddressingKey, headers);

    const [route, routeFlaw] = await routeOf(request, headers);
    const away = [oneWay ? route.fault : route.reply, route.fault].map(
      ({ address }) => !isAnonymous(address),
    );
    const needsId =
      !oneWay &&
      !isNone(route.reply.address) &&
      (!!options.required || away.includes(true));
    const invalid = flaw ?? routeFlaw;
    const fault = !found
      ? headerRequired(dialect, "Action")
      : invalid
        ? invalidHeader(dialect, ...invalid)
        : (missingHeader(dialect, headers, needsId) ??
          wrongAction(dialect, headers.action!, request, binding));

    const backChannel = request.get(backChannelKey);
    if (backChannel && away.includes(true))
      backChannel.diversion = away.includes(false) ? "possible" : "certain";
    if (fault) request.set(failureKey, fault);
    const response = fault
      ? request.createResponse(messageFor(dialect, fault))
      : await next(request);
    const action = fault
      ? `${addressingNamespace(version)}/fault`
      : actionOf(response, headers);
    const destination = address(response, headers, route, action);
    if (!isAnonymous(destination.address) && !isNone(destination.address))
      request.set(destinationKey, { address: destination.address, version });
    const addInner = request.get(substituteFaultKey);
    request.set(substituteFaultKey, (substitute) => {
      addInner?.(substitute);
      writeAddressing(substitute, {
        version,
        to: destination.address,
        action: faultAction(substitute, version),
        relatesTo: headers.messageId,
        messageId: newMessageId(),
      });
    });
    return response;
  }

  return { process };
}
