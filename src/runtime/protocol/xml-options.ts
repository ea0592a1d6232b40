import { invalidOption } from "../core/errors.js";
import { anObject, checkOptions, is, isList } from "../core/options.js";
import type { Rules } from "../core/options.js";
import { envelopeNamespace } from "../pipeline/message/soap-version.js";
import type { SoapVersion } from "../pipeline/message/soap-version.js";
import { isNCName } from "../xml/qname.js";
import type { Spelling } from "../xml/writer.js";

/**
 * How the XML that is sent is spelled, for a peer that insists on one spelling.
 *
 * @example
 * createShopPortClient({ xml: { declaration: false, cdata: ["order.note"] } });
 */
export interface XmlOptions {
  /** The prefix to use for each namespace, keyed by namespace. */
  readonly prefixes?: Readonly<Record<string, string>> | undefined;
  /** The namespace whose elements are written with no prefix. */
  readonly defaultNamespace?: string | undefined;
  /** The prefix of the SOAP envelope's elements. Default `soap`. */
  readonly envelopePrefix?: string | undefined;
  /** `false` leaves out the XML declaration. */
  readonly declaration?: boolean | undefined;
  /**
   * Writes text in CDATA sections. `true` chooses all text that has `<`, `>` or
   * `&`. A path, such as `"note"` or `"order.note"`, chooses the elements whose
   * local name, after those of their ancestors, ends so.
   */
  readonly cdata?: boolean | readonly string[] | undefined;
  /** `"always"` gives an `xsi:type` to each element whose type has a name. */
  readonly xsiType?: "always" | undefined;
}

const xmlRules: Rules<XmlOptions> = {
  prefixes: anObject,
  defaultNamespace: is("string"),
  envelopePrefix: is("string"),
  declaration: is("boolean"),
  cdata: [
    'a boolean, or an array of element names joined by dots, such as ["order.note"]',
    (it) =>
      typeof it === "boolean" ||
      isList(it, (path) => typeof path === "string" && isNCName(path)),
  ],
  xsiType: ['"always"', (it) => it === "always"],
};

/** Checks the `xml` option, and gives what the writers need of it. */
export function resolveSpelling(
  xml: XmlOptions | undefined,
  version: SoapVersion,
): Spelling | undefined {
  if (!xml) return undefined;
  checkOptions(xml, xmlRules, "xml.");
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
  return { prefixes, declaration: xml.declaration, cdata: xml.cdata };
}
