// One message of an operation, as a sample, as JSON and as XML.
import type { ElementDescriptor } from "../runtime/binding/descriptors.js";
import type { JsonForm } from "../runtime/binding/json/mapping.js";
import { xmlToJson } from "../runtime/binding/json/opaque.js";
import type { Struct } from "../runtime/binding/plan.js";
import { property, setProperty } from "../runtime/binding/properties.js";
import { messageOfSide, UNTYPED_BODIES } from "../runtime/gateway/forms.js";
import { headerKey } from "../runtime/protocol/soap/soap-headers.js";
import type { HeaderValues } from "../runtime/protocol/soap/soap-headers.js";
import type {
  MessageDescriptor,
  OperationDescriptor,
} from "../runtime/binding/service-descriptors.js";
import { xmlElement } from "../runtime/xml/api.js";
import type { XmlElement } from "../runtime/xml/element.js";
import {
  badData,
  checkKeys,
  elementsFromJson,
  expected,
  isJsonObject,
  valueFromJson,
} from "./json-data.js";
import type { SampleBuilder, SampleOptions } from "./sample.js";
import type { ContractTypes } from "./types.js";

/** Typed values. */
export interface MessageValues {
  readonly body: unknown;
  readonly soapHeaders?: HeaderValues | undefined;
}

export class MessageForm {
  readonly descriptor: MessageDescriptor;
  readonly #types: ContractTypes;
  readonly #body: JsonForm;
  readonly #headers: ReadonlyMap<string, ElementDescriptor>;

  /** For the response, the operation must not be one-way. */
  constructor(
    types: ContractTypes,
    operation: OperationDescriptor,
    side: "input" | "output",
  ) {
    this.descriptor = messageOfSide(operation, side);
    this.#types = types;
    this.#body = types.json.body(this.descriptor);
    this.#headers = new Map(
      this.descriptor.headers?.map((it) => [headerKey(it), it]),
    );
  }

  sample(
    builder: SampleBuilder,
    options: SampleOptions,
    withHeaders: boolean,
  ): MessageValues {
    const { descriptor } = this;
    const body =
      descriptor === UNTYPED_BODIES["anyXml"]
        ? xmlElement("sample")
        : builder.body(descriptor, options);
    if (!withHeaders) return { body };
    const headers = [...this.#headers].map(
      ([key, it]) => [key, builder.element(it, options)] as const,
    );
    return { body, soapHeaders: Object.fromEntries(headers) };
  }

  /** The body alone, or with headers `{ $body, $soapHeaders }`. */
  async toJson({ body, soapHeaders }: MessageValues): Promise<unknown> {
    const types = this.#types;
    const $body = (await this.#body.toJsonAsync(body)) ?? null;
    if (!soapHeaders) return $body;
    const $soapHeaders: Struct = {};
    for (const [key, value] of Object.entries(soapHeaders)) {
      const header = this.#headers.get(key);
      const json = header
        ? await types.json.element(header).toJsonAsync(value)
        : (value as XmlElement[]).map(xmlToJson);
      setProperty($soapHeaders, property(key), json);
    }
    return { $soapHeaders, $body };
  }

  fromJson(json: unknown): MessageValues {
    const isWrapped =
      isJsonObject(json) && ("$body" in json || "$soapHeaders" in json);
    if (!isWrapped) return { body: valueFromJson(this.#body, json) };
    checkKeys(json, ["$body", "$soapHeaders"], []);
    const { $body, $soapHeaders } = json;
    return {
      body: valueFromJson(this.#body, $body),
      soapHeaders:
        $soapHeaders === undefined
          ? undefined
          : this.headersFromJson($soapHeaders),
    };
  }

  headersFromJson(json: unknown): HeaderValues {
    if (!isJsonObject(json))
      throw badData(["soapHeaders"], expected("an object", json));
    checkKeys(json, [...this.#headers.keys(), "$any"], ["soapHeaders"]);
    return Object.fromEntries(
      Object.entries(json).map(([key, value]) => {
        const [header, path] = [this.#headers.get(key), ["soapHeaders", key]];
        return [
          key,
          header
            ? valueFromJson(this.#types.json.element(header, path), value)
            : elementsFromJson(value, path),
        ];
      }),
    );
  }
}
