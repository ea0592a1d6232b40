// Messages made of a part of a reply whose items are streamed.
import { WebServiceError } from "../../core/errors.js";
import type { Limits } from "../../core/limits.js";
import type { Body } from "../../pipeline/message/body.js";
import type { Message } from "../../pipeline/message/message.js";
import { XmlTextReader } from "../../xml/text-reader.js";
import { readMessageWith } from "./read-message.js";

const textOf = (xml: Uint8Array): string => new TextDecoder().decode(xml);

function refuseBody(): never {
  throw new WebServiceError(
    "MESSAGE_CONSUMED",
    "The reply's body is being streamed. Remove headersOnly from the tube or handler that uses it.",
  );
}

/**
 * The message that tubes check while its body is still arriving. There is none for
 * headers that need a repair, hold a signature, or include a part that comes later.
 */
export function headMessage(
  head: Uint8Array,
  limits: Limits,
): Message | undefined {
  if (/[<:](SignatureValue|Include)[\s>]/.test(textOf(head))) return undefined;
  try {
    const reader = new XmlTextReader(head, { limits });
    const message = readMessageWith(reader, ({ name }) => {
      const body: Body = {
        name,
        toTree: refuseBody,
        read: refuseBody,
        writeTo: refuseBody,
        copy: () => body,
      };
      return body;
    });
    if (message.isFault) return undefined;
    return Object.assign(message, { setBody: refuseBody });
  } catch {
    return undefined;
  }
}

/**
 * The envelope of a fault that a server wrote after it had begun its reply: a Fault
 * that ends the Body, or a second envelope where the first breaks off.
 */
export function faultWithin(
  rest: Uint8Array,
  isCutShort: boolean,
): Uint8Array | undefined {
  const text = textOf(rest);
  const last = (
    name: string,
    before = Infinity,
  ): RegExpMatchArray | undefined =>
    [...text.matchAll(new RegExp(`<([\\w.-]{1,99}:|)${name}[\\s>]`, "g"))]
      .filter((it) => it.index! < before)
      .pop();
  const fault = last("Fault");
  const envelope = fault && last("Envelope", fault.index);
  const body = fault && last("Body", fault.index);
  if (!envelope || !body || fault[1] !== body[1]) return undefined;
  const endOf = (tag: string, from: number): number =>
    text.indexOf(">", text.indexOf(tag, from)) + 1;
  const end = endOf(`</${fault[1]}Fault`, fault.index!);
  const endsBody = text.slice(end).trimStart().startsWith(`</${body[1]}Body`);
  if (end < fault.index! || !(isCutShort || endsBody)) return undefined;
  const startTag = ({ index }: RegExpMatchArray): string =>
    text.slice(index, endOf("<", index!));
  return new TextEncoder().encode(
    startTag(envelope) +
      startTag(body) +
      text.slice(fault.index, end) +
      `</${body[1]}Body></${envelope[1]}Envelope>`,
  );
}
