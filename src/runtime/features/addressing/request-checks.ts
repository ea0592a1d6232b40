// A server's checks of a request's addressing headers. Each check gives its
// fault, if any.
import {
  inputAction,
  sameAction,
  sentActionKey,
  versionOf,
} from "../../spi.js";
import type {
  FeatureContext,
  Packet,
  SoapFault,
  XmlElement,
} from "../../spi.js";
import { isAllowed } from "./delivery.js";
import { actionNotSupported, headerRequired, invalidHeader } from "./faults.js";
import type { Dialect } from "./faults.js";
import type { AddressingHeaders, Flaw } from "./headers.js";
import type { AddressingOptions } from "./options.js";
import type { EndpointReference } from "./reference.js";
import { addressingVersionOf, isAnonymous, isNone } from "./versions.js";

/**
 * The most reference parameters. Each is copied into the reply, with all the
 * prefixes that are in scope.
 */
const MAX_PARAMETERS = 64;

/**
 * Whether a reference parameter is in a reserved namespace. It becomes a header
 * of our reply, so it must not pass for a protocol's own.
 */
function isReserved({ namespace }: XmlElement): boolean {
  return (
    !!(versionOf(namespace) ?? addressingVersionOf(namespace)) ||
    namespace.startsWith("http://docs.oasis-open.org/wss/")
  );
}

/** Why nothing may be sent to this ReplyTo or FaultTo. */
export async function destinationFlaw(
  header: string,
  { address, properties = [], parameters = [] }: EndpointReference,
  request: Packet,
  options: AddressingOptions,
): Promise<Flaw | undefined> {
  const all = [...properties, ...parameters];
  if (all.length > MAX_PARAMETERS)
    return [header, "InvalidEPR", `it has over ${MAX_PARAMETERS} parameters`];
  if (all.some(isReserved))
    return [header, "InvalidEPR", "a parameter is in a reserved namespace"];
  if (isNone(address)) return undefined;
  if (isAnonymous(address)) {
    return options.responses === "nonAnonymous" && !request.oneWay
      ? [header, "OnlyNonAnonymousAddressSupported", "it must have an address"]
      : undefined;
  }
  if (options.responses === "anonymous" || !options.allowReplyTo)
    return [header, "OnlyAnonymousAddressSupported", "it must be anonymous"];
  return (await isAllowed(address, request, options))
    ? undefined
    : [header, "InvalidAddress", "this service does not send to that address"];
}

export function missingHeader(
  dialect: Dialect,
  { action, to, messageId }: AddressingHeaders,
  needsId: boolean,
): SoapFault | undefined {
  if (!action) return headerRequired(dialect, "Action");
  if (!to && dialect.version === "submission")
    return headerRequired(dialect, "To");
  return needsId && !messageId
    ? headerRequired(dialect, "MessageID")
    : undefined;
}

/**
 * Checks that a request's actions agree, so that code which authorises by one
 * of them never sees another operation run.
 */
export function wrongAction(
  dialect: Dialect,
  action: string,
  request: Packet,
  binding: FeatureContext["binding"],
): SoapFault | undefined {
  const { operation } = request;
  if (operation) {
    const expected = inputAction(binding, operation);
    if (action !== expected)
      return actionNotSupported(dialect, action, expected);
  } else if (
    binding &&
    !Object.entries(binding.operations).some(
      ([name, descriptor]) =>
        inputAction(binding, { name, descriptor }) === action,
    )
  )
    return actionNotSupported(dialect, action, undefined);
  const sent = request.get(sentActionKey) ?? request.action;
  // A contract may itself give an operation two different actions.
  const declared = operation?.descriptor.soapAction ?? "";
  if (!sent || sameAction(action, sent) || sameAction(declared, sent))
    return undefined;
  const cause = "the SOAP action is another";
  return invalidHeader(dialect, "Action", "ActionMismatch", cause);
}
