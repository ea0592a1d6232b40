import { replaceInPieces } from "../../core/long-text.js";
import { isNCName } from "../../xml/qname.js";
import type { BindingContext } from "../context.js";
import { quote, wrongText, wrongValue } from "./describe.js";
import { normalizedForm, stringForm } from "./forms.js";
import type { SimpleType, WhiteSpace } from "./simple-type.js";
import { normalize } from "./white-space.js";

/** The string family, or `undefined` for any other name. */
export function stringType(builtin: string): SimpleType | undefined {
  switch (builtin) {
    case "string":
    case "anySimpleType":
      return preserved(builtin);
    case "normalizedString":
      return withWhiteSpace(preserved(builtin), "replace");
    case "token":
    case "anyURI":
    case "NOTATION":
      return withWhiteSpace(preserved(builtin), "collapse");
    case "NCName":
    case "ID":
    case "IDREF":
    case "ENTITY":
      return nameType(builtin, isNCName);
    case "Name":
      return nameType(builtin, isName);
    case "NMTOKEN":
      return nameType(builtin, (text) => text !== "" && isName(`_${text}`));
    case "language":
      return nameType(builtin, isLanguage);
    default:
      return undefined;
  }
}

function isName(text: string): boolean {
  return isNCName(replaceInPieces(text, /:/g, "_"));
}

/** Looks for flaws, since a repeated group would overflow the stack on a long text. */
function isLanguage(text: string): boolean {
  return (
    /^[a-z]{1,8}(?:-|$)/i.test(text) &&
    !/[^a-z\d-]|-(?:-|$|[a-z\d]{9})/i.test(text)
  );
}

function preserved(builtin: string): SimpleType {
  return {
    builtin,
    plain: false,
    qualifies: false,
    acceptsEmpty: true,
    whiteSpace: "preserve",
    form: stringForm,
    parse: (text) => text,
    format(value, context) {
      if (typeof value === "string") return value;
      throw wrongValue(context, "a string", builtin, value);
    },
  };
}

export function withWhiteSpace(base: SimpleType, rule: WhiteSpace): SimpleType {
  const refused =
    rule === "replace"
      ? "tabs and line breaks"
      : "tabs, line breaks, and outer or doubled blanks";
  return {
    ...base,
    whiteSpace: rule,
    form: base.form && normalizedForm(base.form),
    parse: (text, context, scope) =>
      base.parse(normalize(text, rule), context, scope),
    format(value, context, scope) {
      const text = base.format(value, context, scope);
      if (normalize(text, rule) === text) return text;
      throw context.error(
        `${quote(text)} would arrive changed: its type does not keep ${refused}`,
      );
    },
  };
}

/** XSD defines these by patterns, so they are checked when facets are. */
function nameType(
  builtin: string,
  isValid: (text: string) => boolean,
): SimpleType {
  const base = preserved(builtin);
  const check = (text: string, context: BindingContext): string => {
    if (context.validate && !isValid(text))
      throw wrongText(context, builtin, text);
    return text;
  };
  return withWhiteSpace(
    {
      ...base,
      parse: check,
      format: (value, context, scope) =>
        check(base.format(value, context, scope), context),
    },
    "collapse",
  );
}
