// Writes a typed value as XML that is no message.
import { clientLimits, resolveLimits } from "../../core/limits.js";
import { anObject, checkOptions, is } from "../../core/options.js";
import type { Rules } from "../../core/options.js";
import type { XmlElement } from "../../xml/element.js";
import { IndentingWriter } from "../../xml/indenting-writer.js";
import { xmlName, XSI_NS } from "../../xml/names.js";
import { XmlTextWriter } from "../../xml/text-writer.js";
import { XmlTreeWriter } from "../../xml/tree-writer.js";
import type { ElementBinding } from "../bindings.js";
import type { WriteOptions } from "../context.js";
import type { Slot } from "../plan.js";
import { leaves } from "../shape.js";
import { liftedChecks, uncheckedRule } from "../unchecked.js";
import type { SerializeOptions, ToXmlOptions } from "./api.js";

const toXmlRules = (): Rules<ToXmlOptions> => ({
  validate: is("boolean"),
  unchecked: uncheckedRule,
  prefixes: anObject,
  limits: anObject,
});

const serializeRules = (): Rules<SerializeOptions> => ({
  ...toXmlRules(),
  indent: [
    "a number of spaces up to 100, or a string of spaces and tabs",
    (it) =>
      typeof it === "string"
        ? /^[ \t]*$/.test(it)
        : typeof it === "number" && it >= 0 && it <= 100,
  ],
  declaration: is("boolean"),
  schemaLocation: is("string"),
});

function writeOptionsOf(options: ToXmlOptions): WriteOptions {
  return {
    validate: options.validate ?? false,
    limits: resolveLimits(clientLimits, options.limits),
    unchecked: liftedChecks(options.unchecked),
  };
}

export function writeTree(
  binding: ElementBinding,
  value: unknown,
  options: ToXmlOptions = {},
): XmlElement {
  checkOptions(options, toXmlRules());
  const writer = new XmlTreeWriter({ spelling: options });
  binding.write(writer, value, writeOptionsOf(options));
  return writer.elements[0]!;
}

/**
 * The user's prefixes, with the root's namespace as the default one unless they
 * say otherwise. An unqualified child would have to undeclare it, so a root that
 * may have one keeps its prefix.
 */
function documentPrefixes(
  { name: { namespace }, type }: Slot,
  chosen: ToXmlOptions["prefixes"] = {},
): ToXmlOptions["prefixes"] {
  const children = type.kind === "complex" ? leaves(type.plan().shape) : [];
  const keepsPrefix =
    namespace === "" ||
    type.kind === "array" ||
    children.some((it) => it.kind === "element" && !it.slot.name.namespace) ||
    Object.values(chosen).includes("");
  return keepsPrefix ? chosen : { [namespace]: "", ...chosen };
}

export function writeDocument(
  binding: ElementBinding,
  root: Slot,
  value: unknown,
  options: SerializeOptions = {},
): string {
  checkOptions(options, serializeRules());
  const { indent, schemaLocation, declaration = true } = options;
  const prefixes = documentPrefixes(root, options.prefixes);
  const step = typeof indent === "number" ? " ".repeat(indent) : indent;
  const writer = step
    ? new IndentingWriter(step, { prefixes })
    : new XmlTextWriter({ prefixes });
  binding.write(writer, value, writeOptionsOf(options), (root) => {
    if (schemaLocation !== undefined)
      root.attribute(xmlName(XSI_NS, "schemaLocation", "xsi"), schemaLocation);
  });
  const lineEnd = step ? "\n" : "";
  const head = `<?xml version="1.0" encoding="UTF-8"?>${lineEnd}`;
  return (declaration ? head : "") + writer.toString() + lineEnd;
}
