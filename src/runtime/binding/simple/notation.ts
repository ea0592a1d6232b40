import { formatName } from "../../xml/names.js";
import { resolveQName } from "../../xml/qname.js";
import { describeValue, quote } from "./describe.js";
import type { SimpleType } from "./simple-type.js";
import { collapse } from "./white-space.js";

/**
 * An enumeration of `xs:NOTATION`. Its values are strings as the contract spells
 * them, and travel as the qualified names that those stand for.
 */
export function notationType(
  base: SimpleType,
  notations: Readonly<Record<string, string>>,
): SimpleType {
  const names = new Map(Object.entries(notations));
  const literals = new Map([...names].map(([text, name]) => [name, text]));
  const allowed = [...names.keys()].map((text) => quote(text)).join(", ");
  return {
    ...base,
    form: undefined,
    qualifies: true,
    parse(raw, context, scope) {
      const text = collapse(raw);
      const name = resolveQName(text, scope);
      const literal = name && literals.get(formatName(name));
      if (literal !== undefined) return literal;
      // The contract's own spelling is clear even where its prefix is not bound.
      if (!names.has(text) || (context.validate && name?.namespace))
        context.warn(
          "UNKNOWN_ENUMERATION_VALUE",
          `${quote(text)} is not one of ${allowed}`,
        );
      return text;
    },
    format(value, context, scope) {
      const name = names.get(value as string);
      if (name === undefined)
        throw context.error(
          `expected one of ${allowed}, got ${describeValue(value)}`,
        );
      const end = name.lastIndexOf("}");
      return scope.qualify({
        namespace: name.slice(1, Math.max(end, 1)),
        localName: name.slice(end + 1),
      });
    },
  };
}
