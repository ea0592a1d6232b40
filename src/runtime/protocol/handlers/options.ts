import { isList } from "../../core/options.js";
import type { QName } from "../../xml/names.js";
import type { Handler } from "./handler.js";

/**
 * The options for handlers and SOAP headers, which clients and endpoints share.
 */
export interface HandlerOptions {
  /**
   * The handlers, in the order that an outbound message passes them. Logical
   * ones always come first.
   */
  readonly handlers?: readonly Handler[] | undefined;
  /** The SOAP roles that it plays, besides those of any final receiver. */
  readonly roles?: readonly string[] | undefined;
  /** Undeclared headers that may come marked `mustUnderstand`. */
  readonly understoodHeaders?: readonly QName[] | undefined;
}

/** Whether an option's value is an array of `QName`s. */
export function isNameList(list: unknown): boolean {
  return isList<QName | undefined>(
    list,
    (it) =>
      typeof it?.localName === "string" && typeof it.namespace === "string",
  );
}

export function isHandler(it: Record<string, unknown> | undefined): boolean {
  const members = ["handleMessage", "handleFault", "close"]
    .map((name) => it?.[name])
    .filter((member) => member !== undefined);
  const { kind = "soap", understoodHeaders: names } = it ?? {};
  return (
    members.every((member) => typeof member === "function") &&
    (kind === "soap" || kind === "logical") &&
    (names === undefined ? members.length > 0 : isNameList(names))
  );
}
