import { checkOptions, optionRule, parseUrl, toElement } from "../../spi.js";
import type {
  ConnectionOptions,
  Packet,
  PacketKey,
  Rule,
  Rules,
  XmlInput,
} from "../../spi.js";
import { endpointReference } from "./reference.js";
import type { EndpointReferenceInput } from "./reference.js";
import type { AddressingVersion } from "./versions.js";

/**
 * The WS-Addressing headers that a client may set for all its calls, and a call
 * for itself.
 */
export interface RequestAddressing {
  /** The destination, where it is not the endpoint's URL or has parameters. */
  readonly to?: EndpointReferenceInput | undefined;
  /** The sender, sent as `wsa:From`. */
  readonly from?: EndpointReferenceInput | undefined;
  /** Where the reply should go, sent as `wsa:ReplyTo`. */
  readonly replyTo?: EndpointReferenceInput | undefined;
  /** Where a fault should go, sent as `wsa:FaultTo`. */
  readonly faultTo?: EndpointReferenceInput | undefined;
}

/** The WS-Addressing headers of one call, given under `callAddressingKey`. */
export interface CallAddressing extends RequestAddressing {
  /** Replaces the `wsa:Action` that the contract gives. */
  readonly action?: string | undefined;
  /** Replaces the generated `wsa:MessageID`. */
  readonly messageId?: string | undefined;
  /** The id of an earlier message, sent as `wsa:RelatesTo`. */
  readonly relatesTo?: string | undefined;
}

/** Sets the headers of one call, through its `properties` option. */
export const callAddressingKey: PacketKey<CallAddressing> = {
  name: "wsimport.callAddressing",
  scope: "application",
};

/** The options of `addressing`. */
export interface AddressingOptions extends RequestAddressing {
  /**
   * The version of WS-Addressing. By default a client sends `"w3c"`, and a
   * server takes either.
   */
  readonly version?: AddressingVersion | undefined;
  /**
   * Makes a server refuse requests without WS-Addressing, and a client set
   * `mustUnderstand`.
   */
  readonly required?: boolean | undefined;
  /** Client: reference parameters, sent unless the destination has its own. */
  readonly parameters?: readonly XmlInput[] | undefined;
  /** Server: takes only requests whose replies go back, or only those whose do not. */
  readonly responses?: "anonymous" | "nonAnonymous" | undefined;
  /** Server: the URLs at or below which a ReplyTo or FaultTo may lie, or a test. Default: none. */
  readonly allowReplyTo?:
    | readonly (string | URL)[]
    | ((address: URL, request: Packet) => boolean | PromiseLike<boolean>)
    | undefined;
  /** Server: sends the replies to such addresses. Default: the global `fetch`. */
  readonly fetch?: ConnectionOptions["fetch"];
}

export function httpUrl(address: unknown): URL | undefined {
  const url = parseUrl(String(address));
  return url && /^https?:$/.test(url.protocol) && !url.username && !url.password
    ? url
    : undefined;
}

function requestRules(): Rules<RequestAddressing> {
  const reference: Rule = [
    "an endpoint reference",
    (it) => !!endpointReference(it as EndpointReferenceInput),
  ];
  return {
    to: reference,
    from: reference,
    replyTo: reference,
    faultTo: reference,
  };
}

export function checkCallAddressing(call: CallAddressing | undefined): void {
  if (call === undefined) return;
  const text = optionRule.is("string");
  checkOptions(
    call,
    { ...requestRules(), action: text, messageId: text, relatesTo: text },
    "callAddressingKey.",
  );
}

export function checkAddressingOptions(options: AddressingOptions): void {
  const rules: Rules<AddressingOptions> = {
    version: optionRule.either("w3c", "submission"),
    required: optionRule.is("boolean"),
    ...requestRules(),
    parameters: [
      "an array of XML",
      (it) => Array.isArray(it) && !!(it as XmlInput[]).map(toElement),
    ],
    responses: optionRule.either("anonymous", "nonAnonymous"),
    allowReplyTo: [
      "a function, or an array of http: or https: URLs without credentials",
      (it) =>
        typeof it === "function" || (Array.isArray(it) && it.every(httpUrl)),
    ],
    fetch: optionRule.is("function"),
  };
  checkOptions(options, rules);
}
