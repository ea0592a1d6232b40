// Reads a typed value from XML that is no message.
import { isBytes } from "../../core/bytes.js";
import { WebServiceError } from "../../core/errors.js";
import {
  clientLimits,
  limitExceeded,
  resolveLimits,
} from "../../core/limits.js";
import { anObject, checkOptions, is } from "../../core/options.js";
import type { Rules } from "../../core/options.js";
import { warningPrinter } from "../../core/warnings.js";
import { xmlSource } from "../../xml/decode.js";
import { formatName } from "../../xml/names.js";
import type { XmlName } from "../../xml/names.js";
import type { XmlReader } from "../../xml/reader.js";
import { XmlTextReader } from "../../xml/text-reader.js";
import { XmlTreeReader } from "../../xml/tree-reader.js";
import { isXmlElement } from "../../xml/tree.js";
import type { ElementBinding } from "../bindings.js";
import { onInvalidValueRule, ReadContext } from "../context.js";
import type { ReadOptions } from "../context.js";
import { describeValue } from "../simple/describe.js";
import type { ParseOptions } from "./api.js";

/** One for all documents, so that a batch of them prints each warning once. */
let printWarning: ReadOptions["onWarning"] | undefined;

/**
 * A document of another version has every element in the wrong namespace. Only
 * the root's warning is printed then, so that the rest do not hide what was skipped.
 */
function documentPrinter(label: string): ReadOptions["onWarning"] {
  let isRootForeign = false;
  return (warning) => {
    if (warning.code === "WRONG_NAMESPACE") {
      if (isRootForeign) return;
      isRootForeign = warning.path === label;
    }
    (printWarning ??= warningPrinter())(warning);
  };
}

const parseRules = (): Rules<ParseOptions> => ({
  validate: is("boolean"),
  onWarning: is("function"),
  onInvalidValue: onInvalidValueRule,
  charset: is("string"),
  limits: anObject,
});

/** Checks the user's options, and gives those of the reader. */
export function readOptionsOf(label: string, given: ParseOptions): ReadOptions {
  checkOptions(given, parseRules());
  return {
    side: "client",
    validate: given.validate ?? false,
    limits: resolveLimits(clientLimits, given.limits),
    onWarning: given.onWarning ?? documentPrinter(label),
    onInvalidValue: given.onInvalidValue,
  };
}

/** The root must be named `expected`, where that is given. */
export function readDocument(
  binding: ElementBinding,
  label: string,
  expected: XmlName | undefined,
  xml: unknown,
  given: ParseOptions = {},
): unknown {
  const options = readOptionsOf(label, given);
  const { limits } = options;
  if (
    (typeof xml === "string" || isBytes(xml)) &&
    xml.length > limits.maxXmlBytes
  )
    throw limitExceeded("The size of the XML", limits, "maxXmlBytes");
  const reader = openDocument(xml, given.charset, label, options);
  return readRoot(reader, binding, label, expected, options);
}

/** Reads a document from before its root to its end. */
export function readRoot(
  reader: XmlReader,
  binding: ElementBinding,
  label: string,
  expected: XmlName | undefined,
  options: ReadOptions,
): unknown {
  const context = new ReadContext(options);
  context.path.push(label);
  reader.next();
  if (expected) checkRootName(reader, expected, context);
  const value = binding.read(reader, options);
  // What follows the root must be well-formed too.
  reader.next();
  if (value === undefined) throw context.error("has no value");
  return value;
}

/** Opens a reader before the root. Its errors and warnings have this `path`. */
export function openDocument(
  xml: unknown,
  charset: string | undefined,
  path: string,
  options: ReadOptions,
): XmlReader {
  const { limits, validate } = options;
  if (isXmlElement(xml)) return new XmlTreeReader([xml]);
  if (typeof xml !== "string" && !isBytes(xml))
    throw new WebServiceError(
      "INVALID_VALUE",
      `${path}: expected XML as a string, a Uint8Array or an XmlElement, got ${describeValue(xml)}`,
      { path },
    );
  return new XmlTextReader(isBytes(xml) ? xmlSource(xml, charset) : xml, {
    limits,
    onForbiddenCharacter: validate
      ? undefined
      : (message) =>
          options.onWarning({ code: "FORBIDDEN_CHARACTER", path, message }),
  });
}

function checkRootName(
  reader: XmlReader,
  name: XmlName,
  context: ReadContext,
): void {
  const sameLocal = reader.localName === name.localName;
  if (sameLocal && reader.namespace === name.namespace) return;
  const reason = `expected ${formatName(name)}, but found ${formatName(reader)}`;
  if (!sameLocal) throw context.error(reason);
  context.warn("WRONG_NAMESPACE", reason);
}
