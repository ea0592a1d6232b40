import { WriteContext } from "../../runtime/binding/context.js";
import type { Slot, Struct, TypeBinding } from "../../runtime/binding/plan.js";
import { isStruct } from "../../runtime/binding/properties.js";
import { quote } from "../../runtime/binding/simple/describe.js";
import { isBytes } from "../../runtime/core/bytes.js";
import { DataHandler } from "../../runtime/core/data-handler.js";
import { messageOf } from "../../runtime/core/errors.js";
import { clientLimits } from "../../runtime/core/limits.js";
import { parseXml } from "../../runtime/xml/api.js";
import type { XmlElement } from "../../runtime/xml/element.js";
import { isXmlElement } from "../../runtime/xml/tree.js";
import type { ContractTypes } from "../types.js";
import { expected, Misfit, simpleFromJson } from "./simple.js";
import { digitsOf } from "./text.js";
import { Walk } from "./walk.js";
import type { Path } from "./walk.js";

export function isJsonObject(json: unknown): json is Struct {
  return isStruct(json) && digitsOf(json) === undefined;
}

/** The error for data that does not fit, as the binding would word it. */
export function badData(path: Path, { reason }: Misfit): Error {
  const context = new WriteContext({ validate: false, limits: clientLimits });
  context.path.push(...path);
  return context.error(reason);
}

export function checkKeys(
  json: Struct,
  known: readonly string[],
  path: Path,
): void {
  const stray = Object.keys(json).find((key) => !known.includes(key));
  if (stray === undefined) return;
  const reason = `is not a property here; expected ${known.join(", ") || "none"}`;
  throw badData([...path, stray], new Misfit(reason));
}

export function xmlFromJson(json: unknown, path: Path): XmlElement {
  if (isXmlElement(json)) return json;
  if (isJsonObject(json)) checkKeys(json, ["$xml"], path);
  const text = isJsonObject(json) ? json["$xml"] : json;
  if (typeof text !== "string")
    throw badData(path, expected('{ "$xml": "<element/>" }', json));
  try {
    return parseXml(text);
  } catch (error) {
    throw badData(path, new Misfit(messageOf(error)));
  }
}

class JsonReader extends Walk {
  readonly #types: ContractTypes;
  readonly #root: unknown;
  readonly #made = new Map<unknown, Map<TypeBinding, unknown>>();

  constructor(types: ContractTypes, root: unknown) {
    super(types.table);
    this.#types = types;
    this.#root = root;
  }

  protected override isObject(json: unknown): json is Struct {
    return isJsonObject(json);
  }

  protected simple(
    { type, contentType }: Slot,
    json: unknown,
    path: Path,
  ): unknown {
    if (contentType !== undefined) return this.#data(json, contentType, path);
    const value = simpleFromJson(this.#types, type.key, json);
    if (value instanceof Misfit) throw badData(path, value);
    return value;
  }

  #data(json: unknown, expectedType: string, path: Path): DataHandler {
    if (json instanceof DataHandler) return json;
    const fields = isJsonObject(json) ? json : { base64: json };
    checkKeys(fields, ["base64", "contentType", "name"], path);
    const [contentType, name] = ["contentType", "name"].map((key) => {
      const text = fields[key];
      if (text === undefined || typeof text === "string") return text;
      throw badData([...path, key], expected("a string", text));
    });
    const bytes = simpleFromJson(
      this.#types,
      "xs:base64Binary",
      fields["base64"],
    );
    if (!isBytes(bytes)) throw badData(path, bytes as Misfit);
    return DataHandler.from(bytes, {
      contentType: contentType ?? expectedType,
      name,
    });
  }

  protected xml(json: unknown, path: Path): unknown {
    return xmlFromJson(json, path);
  }

  protected misfit(json: unknown): unknown {
    const digits = digitsOf(json);
    return digits ? Number(digits) : json;
  }

  protected shared(
    ...[{ type }, json, path, fill]: Parameters<Walk["shared"]>
  ): unknown {
    if (path.length > 2 * clientLimits.maxDepth)
      throw badData(path.slice(0, 6), new Misfit("is nested too deeply"));
    const source =
      isJsonObject(json) && "$ref" in json ? this.#target(json, path) : json;
    const made = this.#made.get(source) ?? new Map<TypeBinding, unknown>();
    this.#made.set(source, made);
    return made.get(type) ?? fill(source, (result) => made.set(type, result));
  }

  #target(reference: Struct, path: Path): unknown {
    checkKeys(reference, ["$ref"], path);
    const pointer = String(reference["$ref"]);
    const [start, ...steps] = pointer.split("/");
    const target = steps.reduce(
      (at: unknown, step) =>
        Object.hasOwn(Object(at) as object, step)
          ? (at as Struct)[step]
          : undefined,
      start === "#" ? this.#root : undefined,
    );
    if (Array.isArray(target) || (isJsonObject(target) && !("$ref" in target)))
      return target;
    throw badData(
      path,
      new Misfit(`${quote(pointer)} points at no object or array`),
    );
  }
}

/** The typed value for JSON data. Errors give its path from `path` on. */
export function fromJson(
  types: ContractTypes,
  slot: Slot,
  json: unknown,
  path: Path = [slot.name.localName],
): unknown {
  return new JsonReader(types, json).value(slot, json, path);
}
