// The operations of an http: binding, as methods' types and the runtime's tables.
import type { Diagnostics } from "../documents/diagnostics.js";
import type {
  HttpContent,
  HttpOperationDescriptor,
} from "../runtime/binding/service-descriptors.js";
import { httpLocation, httpMessage } from "../wsdl/extensions/http-keys.js";
import { isXmlType } from "../wsdl/extensions/http.js";
import type { WSDLBoundMessage, WSDLBoundOperation } from "../wsdl/model.js";
import type { OperationContract } from "./contract.js";
import { documented } from "./deprecation.js";
import { named, runtime } from "./expressions.js";
import { partElement } from "./headers.js";
import { mapParameters } from "./http-parameters.js";
import { isAnyType } from "./inventory.js";
import { needsNothing } from "./operations.js";
import type { MappedBody } from "./operations.js";
import type { References } from "./references.js";

const FORM_TYPE = "application/x-www-form-urlencoded";

type Mapped<Form> = MappedBody & {
  readonly form: Form;
  readonly mediaType?: string | undefined;
};

/** Says why an operation cannot be carried. */
type Obstacle = string;

function mapContent(
  bound: WSDLBoundMessage | undefined,
  refs: References,
): Mapped<HttpContent> | Obstacle {
  const untyped = { optional: false, descriptor: { parts: [] } };
  const parts = bound?.message.parts ?? [];
  const http = bound?.get(httpMessage);
  if (http?.by === "multipartRelated") return "it has a multipart message";
  if (parts.length === 0)
    return { ...untyped, form: "none", type: named("void") };
  if (parts.length > 1) return "a message has several parts for one body";

  const part = parts[0]!;
  const isXml = isXmlType(http?.type) || http?.by === "mimeXml";
  const mediaType = isXmlType(http?.type) ? http?.type : undefined;
  if (!isXml && (http?.type !== undefined || !part.element))
    return { ...untyped, form: "data", type: runtime("DataHandler") };
  if (!part.element && isAnyType(part.type))
    return {
      ...untyped,
      form: "anyXml",
      type: runtime("XmlElement"),
      mediaType,
    };
  const element = partElement(part, "", false);
  return {
    form: "xml",
    mediaType,
    type: refs.element(element),
    optional: needsNothing(element.type),
    descriptor: refs.elementDescriptor(element),
  };
}

function mapInput(
  bound: WSDLBoundMessage,
  verb: string,
  refs: References,
): Mapped<HttpOperationDescriptor["sends"]> | Obstacle {
  const { parts } = bound.message;
  const http = bound.get(httpMessage);
  const hasBody = verb !== "GET" && verb !== "HEAD";
  let form: "path" | "query" | "form";
  if (http?.by === "urlReplacement") form = "path";
  else if (!hasBody || (verb === "DELETE" && http?.by === "urlEncoded"))
    form = "query";
  else if (
    http?.by === "urlEncoded" ||
    http?.type === FORM_TYPE ||
    parts.length === 0 ||
    (!http && !parts[0]?.element)
  )
    form = "form";
  else return mapContent(bound, refs);
  const parameters = mapParameters(parts, refs);
  return parameters
    ? { ...parameters, form }
    : "its input is more than a URL or a form can hold";
}

/** `undefined`, with a warning, for one that cannot be carried. Plain HTTP has no faults. */
export function mapHttpOperation(
  bound: WSDLBoundOperation,
  method: string,
  verb: string,
  refs: References,
  diagnostics: Diagnostics,
):
  | { contract: OperationContract; descriptor: HttpOperationDescriptor }
  | undefined {
  const input = mapInput(bound.input, verb, refs);
  const output = mapContent(bound.output, refs);
  if (typeof input === "string" || typeof output === "string") {
    const obstacle = [input, output].find((it) => typeof it === "string");
    diagnostics.report(
      "UNSUPPORTED_OPERATION",
      `The operation ${bound.name} is left out of its HTTP ${verb} binding: ${obstacle}.`,
      bound.location,
    );
    return undefined;
  }
  return {
    contract: {
      name: method,
      input: input.type,
      inputOptional: input.optional,
      output: output.type,
      inputHeaders: [],
      outputHeaders: [],
      faults: [],
      documentation: documented(
        bound.name,
        bound.operation.documentation ?? bound.documentation,
      ),
    },
    descriptor: {
      ...(method !== bound.name && { name: bound.name }),
      location: bound.get(httpLocation) ?? "",
      sends: input.form,
      ...(input.mediaType && { sendsType: input.mediaType }),
      returns: output.form,
      ...(output.mediaType && { returnsType: output.mediaType }),
      input: input.descriptor,
      ...(bound.output && { output: output.descriptor }),
    },
  };
}
