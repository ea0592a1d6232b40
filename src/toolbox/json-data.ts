// Checks for the JSON that stands around values, such as `$soapHeaders` and `$fault`.
import * as dialect from "../runtime/binding/json/dialect.js";
import { invalidValue } from "../runtime/binding/json/issues.js";
import type { Keys } from "../runtime/binding/json/issues.js";
import type { JsonForm } from "../runtime/binding/json/mapping.js";
import { strayKey, xmlFromJson } from "../runtime/binding/json/opaque.js";
import type { Struct } from "../runtime/binding/plan.js";
import type { XmlElement } from "../runtime/xml/element.js";
import { toolboxDialect } from "./json-text.js";

export function isJsonObject(json: unknown): json is Struct {
  return dialect.isJsonObject(json, toolboxDialect);
}

export function expected(what: string, json: unknown): dialect.Misfit {
  return dialect.expectedJson(what, json, toolboxDialect);
}

export function badData(path: Keys, { reason, key }: dialect.Misfit): Error {
  return invalidValue(path, [{ path: key ? [key] : [], message: reason }]);
}

export function checkKeys(
  json: Struct,
  known: readonly string[],
  path: Keys,
): void {
  const stray = strayKey(json, known);
  if (stray) throw badData(path, stray);
}

/** One element or an array of them. */
export function elementsFromJson(json: unknown, path: Keys): XmlElement[] {
  return [json].flat().map((it, index) => {
    const element = xmlFromJson(it, toolboxDialect);
    if (element instanceof dialect.Misfit)
      throw badData([...path, index], element);
    return element;
  });
}

/** The value is checked when it is written, where the user chooses how strictly. */
export function valueFromJson(form: JsonForm, json: unknown): unknown {
  return form.fromJson(json, { validate: false });
}
