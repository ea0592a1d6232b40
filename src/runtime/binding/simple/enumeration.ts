import type { ByteForm } from "../../xml/byte-form.js";
import { spells } from "../../xml/utf8-text.js";
import { describeValue, quote } from "./describe.js";
import { stringForm } from "./forms.js";
import type { SimpleType } from "./simple-type.js";
import { literalValue } from "./trial.js";
import { normalize } from "./white-space.js";

const listed = 20;

interface Member {
  readonly value: unknown;
  readonly text: string;
}

/**
 * Values are compared as values, and are read and sent as the contract spells
 * them, since that is what the generated type and a picky server expect.
 */
export function enumerationType(
  base: SimpleType,
  literals: readonly string[],
): SimpleType {
  const identity = base.identity ?? ((value: unknown): unknown => value);
  const members = new Map<unknown, Member>();
  for (const literal of literals) {
    const value = literalValue(base, literal);
    const key = identity(value);
    if (value !== undefined && !members.has(key))
      members.set(key, { value, text: normalize(literal, base.whiteSpace) });
  }
  if (members.size === 0) return base;

  function allowed(): string {
    const shown = [...members.values()]
      .slice(0, listed)
      .map(({ value, text }) =>
        typeof value === "string" || typeof value === "object"
          ? quote(text)
          : String(value) + (typeof value === "bigint" ? "n" : ""),
      );
    const rest = members.size - listed;
    return shown.join(", ") + (rest > 0 ? ` and ${rest} more` : "");
  }

  return {
    ...base,
    enumeration: members,
    form:
      base.form &&
      enumerationForm(base.form, (value) => members.get(identity(value))),
    plain:
      !base.qualifies &&
      [...members.values()].every(({ text }) => /^[\w .:+/-]*$/.test(text)),
    parse(text, context, scope) {
      const value = base.parse(text, context, scope);
      const key = identity(value);
      const member = members.get(key);
      // An object is not shared, since its reader may change it.
      if (member) return typeof value === "object" ? value : member.value;
      // Otherwise the base has warned already.
      if (base.enumeration?.has(key) ?? true) {
        context.warn(
          "UNKNOWN_ENUMERATION_VALUE",
          `${quote(text)} is not one of ${allowed()}`,
        );
      }
      return value;
    },
    format(value, context, scope) {
      const member = members.get(identity(value));
      if (!member) {
        if (context.openEnumerations) return base.format(value, context, scope);
        throw context.error(
          `expected one of ${allowed()}, got ${describeValue(value)}`,
        );
      }
      return base.qualifies ? base.format(value, context, scope) : member.text;
    },
  };
}

/** Narrows a form to the values that `memberOf` knows. */
function enumerationForm(
  base: ByteForm,
  memberOf: (value: unknown) => Member | undefined,
): ByteForm {
  // Members that were read are found again by a few of their bytes, with no string made.
  let recent: (Member | undefined)[] | undefined;
  return {
    read(bytes, start, end) {
      const middle = bytes[(start + end - 1) >>> 1]!;
      const slot =
        (end - start + 3 * bytes[start]! + 5 * middle + 7 * bytes[end - 1]!) &
        63;
      let member = (recent ??= Array<undefined>(64))[slot];
      if (member && spells(bytes, start, end, member.text)) return member.value;
      const value = base.read(bytes, start, end);
      member = value === undefined ? undefined : memberOf(value);
      if (member && spells(bytes, start, end, member.text))
        recent[slot] = member;
      return member?.value;
    },
    write: (value, bytes, start) =>
      stringForm.write(memberOf(value)?.text, bytes, start),
  };
}
