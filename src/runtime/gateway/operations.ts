// One call through the gateway: JSON to a value, the client's method, and its result to JSON.
import { issuesOf } from "../binding/json/issues.js";
import type { JsonMapping } from "../binding/json/mapping.js";
import type { OperationDescriptor } from "../binding/service-descriptors.js";
import type { CallOptions } from "../client/call-options.js";
import { onFailureKey } from "../client/kept-reply.js";
import { WebServiceError } from "../core/errors.js";
import type { Limits } from "../core/limits.js";
import { SoapFault } from "../pipeline/message/fault.js";
import type { Packet } from "../pipeline/packet.js";
import { TransportHeaders } from "../pipeline/transport-headers.js";
import type { TransportReply } from "../transport/endpoint.js";
import { faultReply } from "./failures.js";
import { messageMapping, messageOfSide } from "./forms.js";
import { maskMessage } from "./masking.js";
import { digitsOf, overLimit } from "./parse-json.js";
import { invalidInput, jsonReply } from "./replies.js";
import type { ClientTables } from "./tables.js";

type Method = (input: unknown, options: CallOptions) => Promise<unknown>;

export class JsonOperations {
  readonly #client: Readonly<Record<string, Method>>;
  readonly #operations: Readonly<Record<string, OperationDescriptor>>;
  readonly #mapping: JsonMapping;
  readonly #report: (error: unknown, operation: string) => void;
  /** The tags in the raw XML of the input that is being read. Reading never waits, so one count serves all. */
  #tags = 0;

  constructor(
    client: object,
    { schema, binding }: ClientTables,
    limits: Limits,
    report: (error: unknown, operation: string) => void,
  ) {
    this.#client = client as Record<string, Method>;
    this.#operations = binding.operations;
    this.#report = report;
    const beforeXml = (text: string): void => {
      for (let at = 0; (at = text.indexOf("<", at) + 1) > 0;)
        if (text[at] !== "/" && ++this.#tags > limits.maxTreeNodes)
          throw overLimit("The number of XML nodes", limits, "maxTreeNodes");
    };
    this.#mapping = messageMapping(schema, { digitsOf, beforeXml });
  }

  /** Gives the typed input, or throws every problem with it. */
  read(name: string, json: unknown): unknown {
    const descriptor = messageOfSide(this.#operations[name]!, "input");
    this.#tags = 0;
    const { value, findings } = this.#mapping.body(descriptor).read(json);
    if (findings.length > 0) throw invalidInput(issuesOf([], findings));
    return value;
  }

  async call(
    name: string,
    input: unknown,
    options: CallOptions,
  ): Promise<TransportReply> {
    const operation = this.#operations[name]!;
    let request: Packet | undefined;
    const properties: CallOptions["properties"] = [
      ...(options.properties ?? []),
      [onFailureKey, (packet: Packet) => (request = packet)],
    ];
    let value: unknown;
    try {
      value = await this.#client[name]!(input, { ...options, properties });
    } catch (error) {
      maskMessage(error, request);
      if (isAboutInput(error))
        throw invalidInput([{ path: "", message: error.message }]);
      if (!(error instanceof SoapFault)) throw error;
      const { reply } = await faultReply(
        this.#mapping,
        operation,
        error,
        request,
      );
      if (reply.status >= 500) this.#report(error, name);
      return reply;
    }
    if (!operation.output)
      return {
        status: 202,
        headers: new TransportHeaders(),
        content: undefined,
      };
    const form = this.#mapping.body(messageOfSide(operation, "output"));
    return jsonReply(200, (await form.toJsonAsync(value)) ?? null);
  }
}

/** The XML writer can find what a check of the JSON does not. SOAP headers are the owner's, and may be secret. */
function isAboutInput(error: unknown): error is WebServiceError {
  return (
    error instanceof WebServiceError &&
    error.code === "INVALID_VALUE" &&
    error.path !== undefined &&
    !error.path.startsWith("soapHeaders")
  );
}
