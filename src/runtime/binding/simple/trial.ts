// Asks whether text or a value fits a type, without troubling the real context.
import { WebServiceError } from "../../core/errors.js";
import type { WarningCode } from "../../core/errors.js";
import { clientLimits } from "../../core/limits.js";
import type { Limits } from "../../core/limits.js";
import type { XmlReader } from "../../xml/reader.js";
import type { XmlWriter } from "../../xml/writer.js";
import { ReadContext } from "../context.js";
import type { SimpleType } from "./simple-type.js";

// One error serves all, since a stack trace costs more than the trial.
let misfit: WebServiceError | undefined;

/** One attempt to parse or format. */
export class Trial extends ReadContext {
  /** Why it failed, if it did. */
  reason: string | undefined;
  readonly warnings: (readonly [WarningCode, string])[] = [];

  constructor(validate: boolean, limits: Limits = clientLimits) {
    super({ validate, limits, side: "client", onWarning() {} });
  }

  override error(reason: string): WebServiceError {
    this.reason = reason;
    return (misfit ??= new WebServiceError("INVALID_VALUE", "Does not fit."));
  }

  override warn(code: WarningCode, message: string): void {
    // Valid text is no less valid for being rounded.
    if (this.validate && code !== "PRECISION_LOST") throw this.error(message);
    this.warnings.push([code, message]);
  }

  /** The value, or `undefined` if the text does not fit. */
  parse(
    type: SimpleType,
    text: string,
    scope: Pick<XmlReader, "resolvePrefix">,
  ): unknown {
    try {
      return type.parse(text, this, scope);
    } catch (error) {
      if (error === misfit) return undefined;
      throw error;
    }
  }

  /** The text, or `undefined` if the value does not fit. */
  format(
    type: SimpleType,
    value: unknown,
    scope: Pick<XmlWriter, "qualify"> = { qualify: (name) => name.localName },
  ): string | undefined {
    try {
      return type.format(value, this, scope);
    } catch (error) {
      if (error === misfit) return undefined;
      throw error;
    }
  }
}

/**
 * The value of an enumeration literal, default or fixed value, in which a
 * QName is `{namespace}local`. `undefined` if it is not of the type.
 */
export function literalValue(type: SimpleType, literal: string): unknown {
  const namespaces = new Map([["", ""]]);
  const text = type.qualifies
    ? literal.replace(/\{([^}]*)\}/g, (_, namespace: string) => {
        const prefix = `p${namespaces.size}`;
        namespaces.set(prefix, namespace);
        return namespace && `${prefix}:`;
      })
    : literal;
  return new Trial(false).parse(type, text, {
    resolvePrefix: (prefix) => namespaces.get(prefix),
  });
}
