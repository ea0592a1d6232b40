// Reads the request to a port of WSDL's `http:` binding, and finds its operation.
import type { HttpOperationDescriptor } from "../../binding/service-descriptors.js";
import { decodeText } from "../../core/charset.js";
import { mediaTypeOf } from "../../core/content-type.js";
import { limitExceeded } from "../../core/limits.js";
import type { Limits } from "../../core/limits.js";
import type { Content } from "../../pipeline/codec.js";
import { treeBody } from "../../pipeline/message/body.js";
import type { Message } from "../../pipeline/message/message.js";
import type { Packet } from "../../pipeline/packet.js";
import { xmlElement } from "../../xml/api.js";
import { requestError } from "../caller-faults.js";
import { isUntyped } from "./operation.js";
import { contentBytes, PlainMessage } from "./plain-message.js";
import type { Match } from "./routes.js";
import { readContent } from "./server.js";
import { decodePairs, FORM_TYPE } from "./url-text.js";
import type { Pairs } from "./url-text.js";

async function readForm(content: Content, limits: Limits): Promise<Pairs> {
  const bytes = await contentBytes(content, limits);
  const type = mediaTypeOf(content.contentType);
  if (bytes.length > 0 && type !== FORM_TYPE)
    throw requestError(
      `Expected the content type ${FORM_TYPE}, not ${JSON.stringify(type)}.`,
      415,
    );
  return decodePairs(decodeText(bytes, "utf-8", "INVALID_MESSAGE"), (count) => {
    if (count > limits.maxTreeNodes)
      throw limitExceeded("The number of parameters", limits, "maxTreeNodes");
  });
}

/** Operations that share a location are told apart by their root element or their parameters. */
function fits(
  { input, sends }: HttpOperationDescriptor,
  message: Message,
): boolean {
  if (isUntyped(sends)) return true;
  if ("element" in input)
    return input.element.split(":").pop() === message.payloadName?.localName;
  const given = message.payload().map((it) => it.localName);
  return (
    given.every((name) => input.parts.some((it) => it.element === name)) &&
    input.parts.every((it) => it.min === 0 || given.includes(it.element))
  );
}

/** Reads a request as the operations at its location take it, and sets the one that it fits. */
export async function readRequest(
  matches: readonly Match[],
  content: Content,
  request: Packet,
  limits: Limits,
): Promise<Message> {
  const { operation, parameters } = matches[0]!;
  const { sends } = operation.descriptor;
  let message: Message;
  if (sends === "xml" || isUntyped(sends)) {
    message = await readContent(content, sends, request, limits);
  } else {
    const form =
      sends === "form" ? await readForm(content, limits) : parameters;
    message = new PlainMessage(
      treeBody(
        form.map(([name, value]) => xmlElement(name, {}, value ? [value] : [])),
      ),
    );
  }
  const fitting =
    matches.length > 1
      ? matches.filter(
          (it) =>
            it.operation.descriptor.sends === sends &&
            fits(it.operation.descriptor, message),
        )
      : matches;
  if (fitting.length !== 1)
    throw requestError(
      `The request fits ${fitting.length === 0 ? "none" : "several"} of the operations at this location.`,
    );
  request.operation = fitting[0]!.operation;
  request.oneWay = !request.operation.descriptor.output;
  return message;
}
