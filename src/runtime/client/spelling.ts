import { invalidOption } from "../core/errors.js";
import { envelopeNamespace } from "../pipeline/message/soap-version.js";
import type { SoapVersion } from "../pipeline/message/soap-version.js";
import { isNCName } from "../xml/qname.js";
import type { Spelling } from "../xml/writer.js";
import type { XmlOptions } from "./options.js";

export function resolveSpelling(
  xml: XmlOptions | undefined,
  version: SoapVersion,
): Spelling | undefined {
  if (!xml) return undefined;
  const prefixes = { ...xml.prefixes };
  if (xml.defaultNamespace !== undefined) prefixes[xml.defaultNamespace] = "";
  if (xml.envelopePrefix !== undefined)
    prefixes[envelopeNamespace(version)] = xml.envelopePrefix;
  const taken = new Set(["xml", "xmlns"]);
  for (const [namespace, prefix] of Object.entries(prefixes)) {
    if (prefix === "") continue;
    if (typeof prefix !== "string" || !isNCName(prefix) || taken.has(prefix)) {
      throw invalidOption(
        `xml: "${prefix}" cannot be the prefix of "${namespace}". xml.prefixes maps each namespace to a prefix of its own.`,
      );
    }
    taken.add(prefix);
  }
  return { prefixes };
}
