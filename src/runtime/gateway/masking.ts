// A service may quote the request in a fault, so the gateway masks the credentials that it sent.
import { requestScrubber } from "../client/kept-reply.js";
import { WebServiceError } from "../core/errors.js";
import { isSecretName } from "../core/secrets.js";
import { addSecrets } from "../pipeline/delivery.js";
import type { Packet } from "../pipeline/packet.js";
import type { XmlElement } from "../xml/element.js";

export type Mask = (text: string) => string;

/** The texts within a SOAP header that stand under a name such as `password` or `AuthHeader`. */
function secretsIn(element: XmlElement, isInside: boolean): string[] {
  const { localName, attributes, children } = element;
  const isSecret =
    isInside || isSecretName(localName) || /auth(?!or$)/i.test(localName);
  return [
    ...attributes
      .filter((it) => isSecretName(it.localName))
      .map((it) => it.value),
    ...children.flatMap((child) => {
      if (typeof child !== "string") return secretsIn(child, isSecret);
      return isSecret ? [child.trim()] : [];
    }),
  ];
}

/** Masks the HTTP credentials of a request, and the secrets in its SOAP headers. */
export function maskOf(request: Packet): Mask {
  for (const header of request.message?.headers ?? [])
    addSecrets(request, secretsIn(header.toElement(), false));
  return requestScrubber(request);
}

/** Masks every string of JSON data, except the tags that name a type or a place. */
export function maskJson(json: unknown, mask: Mask): unknown {
  return JSON.parse(
    JSON.stringify(json, (key, value: unknown) =>
      typeof value === "string" && key !== "$type" && key !== "$ref"
        ? mask(value)
        : value,
    ),
  );
}

/** Masks an error's message, which may quote the service's reply and is about to be logged. */
export function maskMessage(error: unknown, request: Packet | undefined): void {
  if (!request || !(error instanceof WebServiceError)) return;
  const mask = maskOf(request);
  Reflect.set(error, "stack", error.stack && mask(error.stack));
  Reflect.set(error, "message", mask(error.message));
}
