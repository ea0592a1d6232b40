import type { Schema } from "../runtime/binding/schema.js";
import { clientLimits } from "../runtime/core/limits.js";
import { valueBody } from "../runtime/pipeline/message/body.js";
import { LazyMessage } from "../runtime/pipeline/message/message.js";
import { bindOperation } from "../runtime/protocol/soap/operation-binding.js";
import { buildHeaders } from "../runtime/protocol/soap/soap-headers.js";
import { envelopeOf } from "../runtime/protocol/soap/envelope.js";
import type { XmlElement } from "../runtime/xml/element.js";
import type { MessageValues } from "./messages.js";
import type { Target } from "./ports.js";

/** The envelope that holds the values. Throws where they do not fit the contract. */
export function envelopeFor(
  schema: Schema,
  { port, operation }: Target,
  side: "input" | "output",
  { body, soapHeaders = {} }: MessageValues,
  validate: boolean,
): XmlElement {
  const { descriptor } = port.binding;
  const version = "soapVersion" in descriptor ? descriptor.soapVersion : "1.1";
  // Attachments are not shown, and their ids are the same each time.
  let count = 0;
  const add = (): string => `attachment${++count}@wsimport`;
  const marshaller = { add, standIn: add };
  const options = { validate, limits: clientLimits, marshaller };
  const bound = bindOperation(schema, version, operation)[side]!;
  const message = new LazyMessage(
    version,
    valueBody(bound.body, body, options),
  );
  for (const header of buildHeaders(bound.headers, [soapHeaders], options))
    message.headers.add(header);
  return envelopeOf(message);
}
