// An operation's messages, as a method's types and as the runtime's tables.
import type { BodyDescriptor } from "../runtime/binding/descriptors.js";
import type {
  FaultDescriptor,
  HeaderDescriptor,
  MessageDescriptor,
  OperationDescriptor,
} from "../runtime/binding/service-descriptors.js";
import { mimeParts } from "../wsdl/extensions/mime-keys.js";
import { soapMessage, soapOperation } from "../wsdl/extensions/soap-keys.js";
import type {
  WSDLBoundMessage,
  WSDLBoundOperation,
  WSDLMessage,
  WSDLPart,
} from "../wsdl/model.js";
import type { Type } from "../xsd/components.js";
import { oneContentType } from "./attachments.js";
import { withActions } from "./actions.js";
import { isEmptiable } from "./content.js";
import type {
  FaultClass,
  OperationContract,
  Property,
  TypeExpression,
} from "./contract.js";
import { documented } from "./deprecation.js";
import { emptyObject, named, objectOf, runtime } from "./expressions.js";
import { partElement } from "./headers.js";
import type { HeaderKeys } from "./headers.js";
import { isAnyType } from "./inventory.js";
import { layoutOf } from "./layout.js";
import type { References } from "./references.js";

export interface OperationScope {
  readonly refs: References;
  readonly headerKeys: HeaderKeys;
  readonly actionBase: string;
  readonly faultNames: ReadonlyMap<WSDLMessage, string>;
  /** The fault classes that are used so far. */
  readonly faults: Map<WSDLMessage, FaultClass>;
  /** The type of an accessor that refers to an attachment. */
  readonly hrefType: Type | undefined;
}

export function mapOperation(
  bound: WSDLBoundOperation,
  method: string,
  scope: OperationScope,
): { contract: OperationContract; descriptor: OperationDescriptor } {
  const soap = bound.get(soapOperation);
  const wrapper = (suffix: string) =>
    soap?.style === "rpc" ? bound.name + suffix : undefined;
  const encoded = [bound.input, bound.output].some(
    (message) => message?.get(soapMessage)?.use === "encoded",
  );
  const input = mapMessage(bound.input, wrapper(""), encoded, scope);
  const output =
    bound.output &&
    mapMessage(bound.output, wrapper("Response"), encoded, scope);
  const faults = [
    ...new Map(bound.faults.map((f) => [f.message, f])).values(),
  ].map((fault) => mapFault(fault, scope));
  return {
    contract: {
      name: method,
      input: input.type,
      inputOptional: input.optional,
      output: output?.type ?? named("void"),
      inputHeaders: input.headers,
      outputHeaders: output?.headers ?? [],
      faults: faults.map(({ fault }) => fault),
      documentation: documented(
        bound.name,
        bound.operation.documentation ?? bound.documentation,
      ),
    },
    descriptor: withActions(
      {
        ...(method !== bound.name && { name: bound.name }),
        ...(soap?.action && { soapAction: soap.action }),
        ...(encoded && { encoded }),
        input: input.descriptor,
        ...(output && { output: output.descriptor }),
        ...(faults.length > 0 && { faults }),
      },
      bound,
      scope.actionBase,
      scope.faultNames,
    ),
  };
}

export interface MappedBody {
  readonly type: TypeExpression;
  readonly optional: boolean;
  readonly descriptor: BodyDescriptor;
}

function mapMessage(
  bound: WSDLBoundMessage,
  wrapper: string | undefined,
  encoded: boolean,
  scope: OperationScope,
): MappedBody & { descriptor: MessageDescriptor; headers: Property[] } {
  const { refs, headerKeys } = scope;
  const body = mapBody(bound, wrapper, scope);
  const headers = new Map<string, [Property, HeaderDescriptor]>();
  for (const header of bound.get(soapMessage)?.headers ?? []) {
    const element = partElement(header.part, header.namespace, false);
    const name = headerKeys(header);
    const { use } = header;
    const documentation = refs.documentation(element);
    headers.set(name, [
      { name, type: refs.element(element), optional: true, documentation },
      {
        ...refs.elementDescriptor(element, name),
        ...((use === "encoded") !== encoded && { use }),
      },
    ]);
  }
  const mapped = [...headers.values()];
  return {
    type: body.type,
    optional: body.optional,
    headers: mapped.map(([property]) => property),
    descriptor:
      mapped.length > 0
        ? { ...body.descriptor, headers: mapped.map(([, row]) => row) }
        : body.descriptor,
  };
}

function mapBody(
  bound: WSDLBoundMessage,
  wrapper: string | undefined,
  { refs, hrefType }: OperationScope,
): MappedBody {
  const soap = bound.get(soapMessage);
  const encoded = soap?.use === "encoded";
  const mime = new Map(
    bound.get(mimeParts)?.map(({ part, types }) => [part, types]),
  );
  // In rpc/encoded, an attachment keeps its accessor, which refers to it.
  const byHref = encoded && wrapper !== undefined && hrefType;
  const attached = byHref ? [] : [...mime];
  const inBody = soap?.body ?? bound.message.parts;
  const parts = byHref
    ? bound.message.parts.filter((it) => mime.has(it) || inBody.includes(it))
    : inBody;
  // SOAP encoding lets any accessor be nil.
  const elementOf = (part: WSDLPart) =>
    partElement(
      byHref && mime.has(part)
        ? { ...part, element: undefined, type: byHref }
        : part,
      "",
      encoded,
    );
  const [only, second] = parts;
  if (only && !second && wrapper === undefined && attached.length === 0) {
    const element = elementOf(only);
    return {
      type: refs.element(element),
      optional: needsNothing(element.type),
      descriptor: refs.elementDescriptor(element),
    };
  }
  const properties: Property[] = parts.map((part) => ({
    name: part.name,
    type: refs.element(elementOf(part)),
    optional: false,
    documentation: refs.documentation(elementOf(part)),
  }));
  for (const [{ name, documentation: text }, types] of attached)
    properties.push({
      name,
      type: runtime("DataHandler"),
      optional: false,
      documentation: documented(name, text, [
        ["contentType", types.join(", ")],
      ]),
    });
  const attachments = attached.map(([{ name }, types]) => {
    const contentType = oneContentType(types.join());
    return { part: name, ...(contentType && { contentType }) };
  });
  const namespace = soap?.namespace ?? "";
  const empty = properties.length === 0;
  return {
    type: empty ? emptyObject : objectOf(properties),
    optional: empty,
    descriptor: {
      ...(wrapper !== undefined && {
        wrapper: refs.table.spell({ namespace, localName: wrapper }),
      }),
      parts: parts.map((part) =>
        refs.elementDescriptor(elementOf(part), part.name),
      ),
      ...(attachments.length > 0 && { attachments }),
    },
  };
}

export function needsNothing(type: Type): boolean {
  return (
    type.kind === "complex" &&
    !(type.abstract || type.array || type.value || isAnyType(type)) &&
    !type.attributes.some((attribute) => attribute.required) &&
    (type.mixed || layoutOf(type).content.every(isEmptiable))
  );
}

function mapFault(
  { message }: WSDLBoundMessage,
  { refs, faultNames, faults }: OperationScope,
): FaultDescriptor {
  const name = faultNames.get(message) ?? "";
  const [part] = message.parts;
  // .NET marks every detail nillable. A nil one is read as an undeclared fault.
  const element = part && { ...partElement(part, "", false), nillable: false };
  faults.set(message, {
    name,
    detail: element ? refs.element(element) : named("undefined"),
    documentation: documented(
      message.name.localName,
      message.documentation ?? element?.documentation,
    ),
  });
  return {
    fault: name,
    ...(element && { detail: refs.elementDescriptor(element) }),
  };
}
