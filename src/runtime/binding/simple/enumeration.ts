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

  const { form } = base;
  return {
    ...base,
    enumeration: members,
    form: form && {
      read(bytes, start, end) {
        const value = form.read(bytes, start, end);
        return value === undefined
          ? value
          : members.get(identity(value))?.value;
      },
      write: (value, bytes, start) =>
        stringForm.write(members.get(identity(value))?.text, bytes, start),
    },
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
