// What a mock says to a request: the user's answer, or else a sample.
import { clientLimits } from "../../runtime/core/limits.js";
import { SoapFault } from "../../runtime/pipeline/message/fault.js";
import type { Context } from "../../runtime/server/context.js";
import { XmlTreeWriter } from "../../runtime/xml/tree-writer.js";
import { envelopeFor } from "../envelope.js";
import { faultFromJson, isFaultJson } from "../fault-json.js";
import { MessageForm } from "../messages.js";
import type { MessageValues } from "../messages.js";
import { findOperation } from "../ports.js";
import type { Target } from "../ports.js";
import { contractSchema } from "../run.js";
import type { SampleBuilder, SampleOptions } from "../sample.js";
import type { ContractTypes } from "../types.js";

/** By operation: JSON data, typed values, or a function that gives either. */
export type Responses = Readonly<Record<string, unknown>>;

export class Answers {
  readonly #types: ContractTypes;
  readonly #builder: SampleBuilder;
  readonly #options: SampleOptions;
  readonly #responses: Responses;

  constructor(
    types: ContractTypes,
    builder: SampleBuilder,
    options: SampleOptions,
    responses: Responses,
  ) {
    this.#types = types;
    this.#builder = builder;
    this.#options = options;
    this.#responses = responses;
  }

  /** Throws for an answer that could never be sent, or an operation that no port has. */
  check(name: string, validate: boolean): void {
    const { contract } = this.#types;
    const [target] = findOperation(contract.ports, name);
    const given = this.#responses[name];
    if (typeof given === "function") return;
    const answer = this.#convert(target, given);
    const schema = contractSchema(contract);
    const { operation } = target;
    if (answer instanceof SoapFault) {
      const element = operation.faults?.find(
        (it) => it.fault === answer.name,
      )?.detail;
      const binding =
        element && schema.element(element, operation.encoded && "1.1");
      binding?.write(new XmlTreeWriter(), answer.detail, {
        validate,
        limits: clientLimits,
      });
    } else if (
      operation.output &&
      "soapVersion" in target.port.binding.descriptor
    ) {
      envelopeFor(schema, target, "output", answer, validate);
    }
  }

  async answer(
    target: Target,
    input: unknown,
    context: Context,
  ): Promise<unknown> {
    const responses = this.#responses;
    const own = Object.hasOwn(responses, target.name)
      ? responses[target.name]
      : undefined;
    let given = own;
    try {
      if (typeof own === "function")
        given = await own.call(responses, input, context);
    } catch (error) {
      if (!isFaultJson(error)) throw error;
      given = error;
    }
    const answer = this.#convert(target, given);
    if (answer instanceof SoapFault) throw answer;
    context.responseSoapHeaders = {
      ...answer.soapHeaders,
      ...context.responseSoapHeaders,
    };
    return answer.body;
  }

  #convert({ operation }: Target, given: unknown): MessageValues | SoapFault {
    const builder = this.#builder;
    if (isFaultJson(given)) {
      return faultFromJson(this.#types, operation.faults, given, ({ detail }) =>
        builder.element(detail!, this.#options),
      );
    }
    if (!operation.output) return { body: undefined };
    const form = new MessageForm(this.#types, operation, "output");
    if (given === undefined) return form.sample(builder, this.#options, true);
    const values = form.fromJson(given);
    if (values.body !== undefined) return values;
    return { ...values, body: form.sample(builder, this.#options, false).body };
  }
}
