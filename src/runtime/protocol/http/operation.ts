// What the client and the endpoint of an http: port both make of an operation.
import type { BodyBinding } from "../../binding/bindings.js";
import type { ReadOptions } from "../../binding/context.js";
import type { Schema } from "../../binding/schema.js";
import type {
  HttpContent,
  HttpOperationDescriptor,
  MessageDescriptor,
} from "../../binding/service-descriptors.js";
import { DataHandler } from "../../core/data-handler.js";
import { WebServiceError } from "../../core/errors.js";
import { valueBody } from "../../pipeline/message/body.js";
import type { ValueOptions } from "../../pipeline/message/body.js";
import type { Message } from "../../pipeline/message/message.js";
import { PlainMessage, untypedMessage, untypedValue } from "./plain-message.js";

type Form = HttpOperationDescriptor["sends"];

export function isUntyped(form: Form): form is Exclude<HttpContent, "xml"> {
  return form === "anyXml" || form === "data" || form === "none";
}

/** The readers and writers of a port's typed messages, each built on first use. */
export class Bodies {
  readonly #schema: Schema;
  readonly #bound = new Map<MessageDescriptor, BodyBinding>();

  constructor(schema: Schema) {
    this.#schema = schema;
  }

  of(
    form: Form,
    descriptor: MessageDescriptor | undefined,
  ): BodyBinding | undefined {
    if (!descriptor || isUntyped(form)) return undefined;
    let body = this.#bound.get(descriptor);
    if (!body)
      this.#bound.set(descriptor, (body = this.#schema.body(descriptor)));
    return body;
  }

  message(
    form: Form,
    descriptor: MessageDescriptor | undefined,
    value: unknown,
    options: ValueOptions,
  ): Message {
    const body = this.of(form, descriptor);
    return body
      ? new PlainMessage(valueBody(body, value, options))
      : untypedMessage(form as HttpContent, value);
  }

  read(
    form: Form,
    descriptor: MessageDescriptor | undefined,
    message: Message,
    options: ReadOptions,
  ): unknown {
    const body = this.of(form, descriptor);
    return body
      ? message.readValue(body, options)
      : required(form, untypedValue(form as HttpContent, message));
  }
}

/**
 * Supplies or demands a value when the body is empty, since the operation's
 * type promises one.
 */
function required(form: Form, value: unknown): unknown {
  if (value !== undefined || form === "none") return value;
  if (form === "data") return DataHandler.from(new Uint8Array());
  throw new WebServiceError(
    "INVALID_MESSAGE",
    "Expected an XML document, but the body is empty.",
  );
}
