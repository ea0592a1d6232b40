import { WebServiceError } from "../../core/errors.js";
import type { Feature } from "../../pipeline/feature.js";
import type { Header } from "../../pipeline/message/header.js";
import type { Packet } from "../../pipeline/packet.js";
import type { Tube } from "../../pipeline/tube.js";
import { formatName, sameName } from "../../xml/names.js";
import type { QName } from "../../xml/names.js";
import type { SoapHandler } from "../handlers/handler.js";
import type { HandlerOptions } from "../handlers/options.js";

/**
 * The most header names that are reported, since the sender decides how many
 * there are.
 */
const MAX_NAMES = 20;

/** The headers that the contract declares for a packet's message. */
export type DeclaredHeaders = (packet: Packet) => Iterable<QName>;

/** Gives the names of the mandatory headers that nobody here will process. */
export function notUnderstood(
  { handlers = [], roles = [], understoodHeaders = [] }: HandlerOptions,
  declared: DeclaredHeaders,
): (packet: Packet) => QName[] {
  const always = [
    ...understoodHeaders,
    ...handlers.flatMap((it) => (it as SoapHandler).understoodHeaders ?? []),
  ];
  const isOpen = (it: Header): boolean => it.mustUnderstand && !it.understood;
  return (packet) => {
    const headers = packet.message?.headers;
    if (!headers?.items.some(isOpen)) return [];
    const known = [...always, ...declared(packet)];
    const names: QName[] = [];
    for (const { name } of headers.addressedTo(roles).filter(isOpen)) {
      const same = (it: QName): boolean => sameName(it, name);
      if (known.some(same) || names.some(same)) continue;
      if (names.push(name) === MAX_NAMES) break;
    }
    return names;
  };
}

/** The feature that holds the check. A user's feature of this name replaces it. */
export function checkingFeature(mustUnderstand: Tube): Feature {
  return { name: "mustUnderstand", tubes: () => ({ mustUnderstand }) };
}

function notUnderstoodError(names: readonly QName[]): WebServiceError {
  const entries = names.map(
    ({ namespace, localName }) =>
      `{ namespace: ${JSON.stringify(namespace)}, localName: ${JSON.stringify(localName)} }`,
  );
  return new WebServiceError(
    "NOT_UNDERSTOOD",
    `The server answered, but its reply marks ${names.map(formatName).join(", ")} as mustUnderstand, which nothing here processes. To accept such replies, add to the client's options: understoodHeaders: [${entries.join(", ")}]`,
  );
}

/** A Header after the Body escapes the check, so the caller must hear of it. */
function warnOfStrays(response: Packet): void {
  const { message, operation } = response;
  if (!message) return;
  let warned = false;
  const onStrayElement = (problem: string): void => {
    // Each copy of the message comes upon the element again.
    if (warned) return;
    warned = true;
    response.warn({
      code: "UNKNOWN_ELEMENT",
      path: operation?.name ?? "",
      message: `${problem} It was skipped.`,
    });
  };
  message.readListener = { ...message.readListener, onStrayElement };
}

/**
 * Makes a client's mustUnderstand check of replies. Faults pass unchecked,
 * since they say more than the check could.
 */
export function mustUnderstandFeature(
  options: HandlerOptions & { readonly validate?: boolean | undefined },
  declared: DeclaredHeaders,
): Feature {
  const check = notUnderstood(options, declared);
  const mustUnderstand: Tube = {
    headersOnly: true,
    async process(request, next) {
      const response = await next(request);
      if (!options.validate) warnOfStrays(response);
      if (request.oneWay || response.message?.isFault) return response;
      const names = check(response);
      if (names.length > 0) throw notUnderstoodError(names);
      return response;
    },
  };
  return checkingFeature(mustUnderstand);
}
