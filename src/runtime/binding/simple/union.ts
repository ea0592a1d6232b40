import type { BindingContext } from "../context.js";
import { describeValue, quote } from "./describe.js";
import type { SimpleType } from "./simple-type.js";
import { Trial } from "./trial.js";

/**
 * A value belongs to the first member that it fits with every facet. Without
 * `validate`, one that fits none so may still belong to a member loosely.
 */
export function unionType(members: readonly SimpleType[]): SimpleType {
  /** `attempt` gives `undefined` for a misfit. */
  function choose<T>(
    context: BindingContext,
    attempt: (trial: Trial, member: SimpleType) => T | undefined,
    subject: () => string,
  ): readonly [T, Trial] {
    const reasons: (string | undefined)[] = [];
    for (const member of members) {
      const trial = new Trial(true, context.limits);
      const result = attempt(trial, member);
      if (result !== undefined) return [result, trial];
      reasons.push(trial.reason);
    }
    let flawed: readonly [T, Trial] | undefined;
    for (const member of context.validate ? [] : members) {
      const trial = new Trial(false, context.limits);
      const result = attempt(trial, member);
      if (result === undefined) continue;
      if (trial.warnings.length === 0) return [result, trial];
      flawed ??= [result, trial];
    }
    if (flawed) return flawed;
    throw context.error(
      `${subject()} fits no member of its union: ${reasons.slice(0, 5).join("; ")}`,
    );
  }

  return {
    builtin: "union",
    members,
    plain: members.every((member) => member.plain),
    qualifies: members.some((member) => member.qualifies),
    acceptsEmpty: members.some((member) => member.acceptsEmpty),
    whiteSpace: members.every((member) => member.whiteSpace === "collapse")
      ? "collapse"
      : "preserve",
    identity: members.some((member) => member.identity)
      ? (value) => {
          const owner = members.find(
            (member) => new Trial(true).format(member, value) !== undefined,
          );
          return owner?.identity ? owner.identity(value) : value;
        }
      : undefined,
    parse(text, context, scope) {
      const [value, { warnings }] = choose(
        context,
        (trial, member) => {
          trial.charged = context.charged;
          return trial.parse(member, text, scope);
        },
        () => quote(text),
      );
      for (const [code, message] of warnings) context.warn(code, message);
      return value;
    },
    format: (value, context, scope) =>
      choose(
        context,
        (trial, member) => {
          trial.openEnumerations = context.openEnumerations;
          return trial.format(member, value, scope);
        },
        () => describeValue(value),
      )[0],
  };
}
