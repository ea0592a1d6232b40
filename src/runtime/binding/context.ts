import { WebServiceError } from "../core/errors.js";
import type { Warning, WarningCode } from "../core/errors.js";
import { limitExceeded } from "../core/limits.js";
import type { Limits } from "../core/limits.js";
import type { Rule } from "../core/options.js";
import { FORM_BYTES } from "../xml/byte-form.js";
import type { XmlReader } from "../xml/reader.js";
import type {
  AttachmentMarshaller,
  AttachmentUnmarshaller,
} from "./attachments.js";
import type { RequestCheck } from "./unchecked.js";

export interface BindingOptions {
  /** Checks facets and occurrence bounds, and makes each warning an error. */
  readonly validate: boolean;
  readonly limits: Limits;
}

/** Received text that is not of its type, as `onInvalidValue` sees it. */
export interface InvalidValue {
  /** The value's place, such as `getOrderResponse.line[0].price`. */
  readonly path: string;
  /** The text as it was sent. */
  readonly text: string;
  /** The built-in type that it should have, such as `decimal`; or `list` or `union`. */
  readonly type: string;
}

/**
 * What to do with received text that is not of its type. `"skip"` leaves the
 * value out. A function gives the text to read instead, or `undefined` to leave
 * the value out. Either way there is a warning.
 *
 * @example
 * const onInvalidValue: OnInvalidValue = ({ text, type }) =>
 *   type === "decimal" ? text.replace(",", ".") : undefined;
 */
export type OnInvalidValue =
  "skip" | ((value: InvalidValue) => string | undefined);

export const onInvalidValueRule: Rule = [
  '"skip" or a function',
  (it: unknown): boolean => it === "skip" || typeof it === "function",
];

/** How far the owner of a client or an endpoint lets a read go. */
export interface Leniency {
  /** Whether a server reads values and names as a client does. */
  readonly tolerant?: boolean | undefined;
  readonly onInvalidValue?: OnInvalidValue | undefined;
}

export interface ReadOptions extends BindingOptions, Leniency {
  /** Whether the message's signature was verified, so that it must not be repaired. */
  readonly signed?: boolean | undefined;
  /** Whether the contract gives this local name to the element of some message. */
  readonly isOtherMessage?: ((localName: string) => boolean) | undefined;
  /** A server refuses much that a client tolerates. */
  readonly side: "client" | "server";
  readonly onWarning: (warning: Warning) => void;
  /** Absent where the message has no attachments. */
  readonly unmarshaller?: AttachmentUnmarshaller | undefined;
}

export interface WriteOptions extends BindingOptions {
  /** Absent where the value is not written for a message. */
  readonly marshaller?: AttachmentMarshaller | undefined;
  /** The checks that are lifted. It is absent where there is no such option for a refusal to name. */
  readonly unchecked?: readonly RequestCheck[] | undefined;
  /** `"always"` gives an `xsi:type` to each element whose type has a name. */
  readonly xsiType?: "always" | undefined;
}

/** What a server still tolerates; its other warnings are errors. */
const serverTolerates: readonly WarningCode[] = [
  "UNKNOWN_ELEMENT",
  "UNKNOWN_ATTRIBUTE",
  "PRECISION_LOST",
  "INVALID_VALUE",
];

/** What even a tolerant server refuses, since an implementation relies on the shape of its input. */
const serverRefuses: readonly WarningCode[] = [
  "MISSING_VALUE",
  "CONFLICTING_CHOICE",
];

/** A server reports no more for one value, as a stranger decides their number. */
const MAX_SERVER_WARNINGS = 100;

/** A client reports this many for one value, and then as many of new kinds. */
const MAX_WARNINGS = 1000;

/** Forms check no facet and no limit. */
export function allowsForms({ validate, limits }: BindingOptions): boolean {
  return !validate && limits.maxDigits >= FORM_BYTES;
}

/** The state of one read or write: where in the value it stands. */
export abstract class BindingContext {
  readonly validate: boolean;
  readonly limits: Limits;
  /** Whether forms may be used. */
  readonly quick: boolean;
  /** Keys and array indexes from the root. A throw leaves it as it was. */
  readonly path: (string | number)[] = [];
  /** Whether a value that its enumeration lacks is formatted by the base type. */
  openEnumerations = false;

  constructor(options: BindingOptions) {
    this.validate = options.validate;
    this.limits = options.limits;
    this.quick = allowsForms(options);
  }

  /** The error for a value that does not fit, naming its path. */
  abstract error(reason: string, cause?: unknown): WebServiceError;

  formatPath(): string {
    let text = "";
    for (const step of this.path) {
      text += typeof step === "number" ? `[${step}]` : text ? `.${step}` : step;
    }
    return text;
  }
}

export class ReadContext extends BindingContext {
  readonly options: ReadOptions;
  /** What was charged without a reader that counts. */
  charged: { nodes: number } = { nodes: 0 };
  #warnings = 0;
  #kinds: Set<string> | undefined;

  constructor(options: ReadOptions) {
    super(options);
    this.options = options;
  }

  error(reason: string, cause?: unknown): WebServiceError {
    const path = this.formatPath();
    return new WebServiceError("INVALID_MESSAGE", `${path}: ${reason}`, {
      path,
      cause,
    });
  }

  /**
   * Counts values that take more heap than their elements pay for, as one node
   * for about 100 bytes. `maxNodes` bounds this count apart from that of elements.
   */
  charge(reader: Pick<XmlReader, "spend">, nodes: number = 1): void {
    if (reader.spend) reader.spend("maxNodes", nodes);
    else if ((this.charged.nodes += nodes) > this.limits.maxNodes)
      throw limitExceeded("The number of XML nodes", this.limits, "maxNodes");
  }

  /** Whether a wrong spelling or name may be read as what it must mean. */
  get repairs(): boolean {
    const { side, tolerant, signed } = this.options;
    return !this.validate && !signed && (side === "client" || !!tolerant);
  }

  /** Reports a flaw that can be read past, or throws if this side may not. */
  warn(code: WarningCode, message: string, content?: string): void {
    const { side } = this.options;
    const refused =
      side === "server" &&
      (this.repairs
        ? serverRefuses.includes(code)
        : !serverTolerates.includes(code));
    if (this.validate || refused) throw this.error(message);
    this.notify(code, message, content);
  }

  /** Reports what is no reason to refuse the message, on either side. */
  notify(code: WarningCode, message: string, content?: string): void {
    const { side, onWarning } = this.options;
    if (++this.#warnings > MAX_SERVER_WARNINGS && side === "server") return;
    const path = this.formatPath();
    if (this.#warnings > MAX_WARNINGS) {
      if (!this.#kinds) {
        this.#kinds = new Set();
        const message = `has over ${MAX_WARNINGS} warnings, so repeats are left out`;
        const root = String(this.path[0]);
        onWarning({ code: "TOO_MANY_WARNINGS", path: root, message });
      }
      const kind = code + path.replace(/\[\d+/g, "");
      if (this.#kinds.has(kind) || this.#kinds.size === MAX_WARNINGS) return;
      this.#kinds.add(kind);
    }
    onWarning({
      code,
      path,
      message,
      ...(content !== undefined && { content }),
    });
  }
}

export class WriteContext extends BindingContext {
  readonly marshaller?: AttachmentMarshaller | undefined;

  constructor(options: WriteOptions) {
    super(options);
    this.marshaller = options.marshaller;
  }

  error(reason: string, cause?: unknown): WebServiceError {
    const path = this.formatPath();
    return new WebServiceError("INVALID_VALUE", `${path}: ${reason}`, {
      path,
      cause,
    });
  }
}
