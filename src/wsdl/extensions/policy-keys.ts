// What the policy extension hangs on the model, complete from `postFinished` on.
import type { Element } from "@xmldom/xmldom";
import type { QName } from "../../runtime/xml/names.js";
import { ExtensionKey } from "../model.js";

/** One requirement in a WS-Policy, such as `sp:TransportBinding`. */
export interface PolicyAssertion {
  readonly name: QName;
  /** As written, with its parameters. */
  readonly element: Element;
  /** The one alternative of its nested policy, where it has a nested policy. */
  readonly nested?: PolicyAlternative | undefined;
  /** Set it when you act on the assertion, and it is not reported as unknown. */
  understood: boolean;
}

/** One way to meet a WS-Policy: the assertions that must all hold. */
export type PolicyAlternative = readonly PolicyAssertion[];

/** A WS-Policy in normal form. It is met when all the assertions of one alternative are. */
export interface Policy {
  readonly alternatives: readonly PolicyAlternative[];
}

/**
 * The merge of all that is attached to one subject, where anything is:
 * - on a port: its own, its service's, its binding's and its port type's;
 * - on a binding: its own and its port type's;
 * - on a bound operation: its own and the port type's operation's;
 * - on a bound input, output or fault: its own, the port type's and the message's.
 */
export const effectivePolicy = new ExtensionKey<Policy>("wsp:Policy");

/** Set on a subject when some policy that may apply to it is missing or ignored. */
export const unreadPolicy = new ExtensionKey<true>("unread wsp:Policy");
