// What plain HTTP takes away from the options of a SOAP client or endpoint.
import { invalidOption } from "../../core/errors.js";
import type { OptionRules } from "../../core/options.js";
import type { LogicalHandler } from "../handlers/handler.js";
import type { HandlerOptions } from "../handlers/options.js";

/**
 * The given options, without those that need an envelope.
 *
 * @inline
 */
export type WithoutSoap<Options> = Omit<
  Options,
  "soapHeaders" | "senderFaultStatus" | keyof HandlerOptions
> & {
  readonly handlers?: readonly LogicalHandler[] | undefined;
};

export function withoutSoap(rules: OptionRules): OptionRules {
  const soapOnly = [
    "soapHeaders",
    "attachments",
    "roles",
    "understoodHeaders",
    "senderFaultStatus",
  ];
  return Object.fromEntries(
    Object.entries(rules).filter(([name]) => !soapOnly.includes(name)),
  );
}

export function checkLogical({ handlers = [] }: HandlerOptions): void {
  if (handlers.some((it) => it.kind !== "logical"))
    throw invalidOption(
      'Plain HTTP has no envelope, so handlers must have kind: "logical".',
    );
}
