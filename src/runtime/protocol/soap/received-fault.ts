import type { ReadOptions } from "../../binding/context.js";
import { SoapFault } from "../../pipeline/message/fault.js";
import type { SoapFaultInit } from "../../pipeline/message/fault.js";
import type { Message } from "../../pipeline/message/message.js";
import type { FaultBinding } from "./operation-binding.js";
import { lenientQName, readFault } from "./read-fault.js";
import type { XmlElement } from "../../xml/element.js";
import { attributeOf } from "../../xml/api.js";
import { sameName, XSI_NS } from "../../xml/names.js";
import type { QName } from "../../xml/names.js";
import { XmlTreeReader } from "../../xml/tree-reader.js";

/** Generated fault classes, by name. */
export type FaultClasses = Readonly<
  Record<
    string,
    new (reason: string, detail: never, init?: SoapFaultInit) => SoapFault
  >
>;

/** The `xsi:type` of an element, or of the sibling that its `href` points at. */
function typeOf(element: XmlElement, others: XmlElement[]): QName | undefined {
  const href = attributeOf(element, "href");
  const target =
    others.find((it) => href === `#${attributeOf(it, "id")}`) ?? element;
  const type = attributeOf(target, { namespace: XSI_NS, localName: "type" });
  return type === undefined ? undefined : lenientQName(type, target);
}

/**
 * Scores how well a detail element fits a declared fault. Axis gives all faults
 * one part name, or names the element after a Java class.
 */
function likeness(
  { detail }: FaultBinding,
  element: XmlElement,
  type: QName | undefined,
): number {
  const typed = type && detail.typeName && sameName(type, detail.typeName);
  return (
    (sameName(detail.name, element) ? 4 : 0) +
    (typed ? 2 : 0) +
    (detail.name.localName === element.localName ? 1 : 0)
  );
}

/** The error for a fault message: the declared class where the detail fits one. */
export function toFault(
  message: Message,
  status: number | undefined,
  declared: readonly FaultBinding[],
  classes: FaultClasses,
  options: ReadOptions,
): SoapFault {
  const { reason, ...parts } = readFault(message);
  const init = { ...parts, status };
  const details = parts.detail ?? [];
  const targets = [...details, ...message.payload().slice(1)];

  let best:
    { score: number; fault: FaultBinding; element: XmlElement } | undefined;
  for (const element of details) {
    const type = typeOf(element, targets);
    for (const fault of declared) {
      const score = likeness(fault, element, type);
      if (score > (best?.score ?? 0)) best = { score, fault, element };
    }
  }
  if (!best) {
    for (const element of details) options.unmarshaller?.inline(element);
    return new SoapFault(reason, init);
  }

  const { fault, element } = best;
  let detail: unknown;
  try {
    const reader = new XmlTreeReader([
      element,
      ...targets.filter((it) => it !== element),
    ]);
    reader.next();
    detail = fault.detail.read(reader, options);
  } catch (cause) {
    // The declared class would promise a detail that is not there.
    return new SoapFault(reason, { ...init, cause });
  }
  if (detail === undefined) return new SoapFault(reason, init);
  const Declared = Object.hasOwn(classes, fault.fault) && classes[fault.fault];
  return Declared
    ? new Declared(reason, detail as never, init)
    : new SoapFault(reason, { ...init, detail });
}
