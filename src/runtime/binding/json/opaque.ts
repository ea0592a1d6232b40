// The JSON forms of content that the schema does not describe: raw XML and a DataHandler.
import { decodeBase64 } from "../../core/base64.js";
import { isBytes } from "../../core/bytes.js";
import { DataHandler } from "../../core/data-handler.js";
import { messageOf, WebServiceError } from "../../core/errors.js";
import { parseXml, serializeXml } from "../../xml/api.js";
import type { XmlElement } from "../../xml/element.js";
import { isXmlElement } from "../../xml/tree.js";
import type { Struct } from "../plan.js";
import { isStruct } from "../properties.js";
import { quote } from "../simple/describe.js";
import { expectedJson, isJsonObject, Misfit } from "./dialect.js";
import type { JsonDialect } from "./dialect.js";

/** Whether a value or its JSON is raw XML, in a place that may also hold something else. */
export function isRawXml(value: unknown): boolean {
  return isXmlElement(value) || (isStruct(value) && "$xml" in value);
}

export function xmlToJson(element: XmlElement): unknown {
  try {
    return { $xml: serializeXml(element) };
  } catch (error) {
    // A reply may hold characters that XML cannot, so the element stays as data.
    if (error instanceof WebServiceError) return element;
    throw error;
  }
}

/** Refuses a key that would otherwise be dropped without a word. */
export function strayKey(
  json: Struct,
  known: readonly string[],
): Misfit | undefined {
  const stray = Object.keys(json).find((key) => !known.includes(key));
  if (stray === undefined) return undefined;
  const names = known.join(", ") || "none";
  return new Misfit(`is not a property here; expected ${names}`, stray);
}

export function xmlFromJson(
  json: unknown,
  dialect: JsonDialect,
): XmlElement | Misfit {
  if (isXmlElement(json)) return json;
  const fields = isJsonObject(json, dialect) ? json : { $xml: json };
  const stray = strayKey(fields, ["$xml"]);
  if (stray) return stray;
  const text = fields["$xml"];
  if (typeof text !== "string")
    return expectedJson('{ "$xml": "<element/>" }', json, dialect);
  dialect.beforeXml?.(text);
  try {
    return parseXml(text);
  } catch (error) {
    return new Misfit(messageOf(error));
  }
}

export function dataFromJson(
  json: unknown,
  expectedType: string,
  dialect: JsonDialect,
): DataHandler | Misfit {
  if (json instanceof DataHandler) return json;
  const fields = isJsonObject(json, dialect) ? json : { base64: json };
  const stray = strayKey(fields, ["base64", "contentType", "name"]);
  if (stray) return stray;
  for (const key of ["contentType", "name"]) {
    const text = fields[key];
    if (text !== undefined && typeof text !== "string")
      return new Misfit(expectedJson("a string", text, dialect).reason, key);
  }
  const { base64, contentType = expectedType, name } = fields;
  const bytes = typeof base64 === "string" ? decodeBase64(base64) : base64;
  if (isBytes(bytes))
    return DataHandler.from(bytes, {
      contentType: contentType as string,
      name: name as string | undefined,
    });
  return typeof base64 === "string"
    ? new Misfit(`${quote(base64)} is not a valid xs:base64Binary`)
    : expectedJson("a base64 string", base64, dialect);
}
