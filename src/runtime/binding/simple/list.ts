import type { BindingContext } from "../context.js";
import { describeValue, quote, wrongText } from "./describe.js";
import type { SimpleType } from "./simple-type.js";

/** `builtin` names one of XSD's own lists, which have at least one item. */
export function listType(item: SimpleType, builtin?: string): SimpleType {
  const checkLength = (items: unknown[], context: BindingContext): void => {
    if (builtin && context.validate && items.length === 0)
      throw wrongText(context, builtin, "", "at least one item");
  };
  return {
    builtin: "list",
    members: [item],
    plain: item.plain,
    qualifies: item.qualifies,
    acceptsEmpty: true,
    whiteSpace: "collapse",
    identity(value) {
      if (!Array.isArray(value)) return value;
      const keys = value.map((each: unknown) => {
        const key = item.identity ? item.identity(each) : each;
        return typeof key === "object" ? "?" : `${typeof key} ${String(key)}`;
      });
      return `\0${JSON.stringify(keys)}`;
    },
    parse(text, context, scope) {
      const items: unknown[] = [];
      for (const [word] of text.matchAll(/[^ \t\n\r]+/g)) {
        context.path.push(items.length);
        items.push(item.parse(word, context, scope));
        context.path.pop();
        context.charge(scope);
      }
      checkLength(items, context);
      // An array that was pushed to keeps room for 16 more.
      return items.slice();
    },
    format(value, context, scope) {
      if (!Array.isArray(value))
        throw context.error(`expected an array, got ${describeValue(value)}`);
      checkLength(value, context);
      const words: string[] = [];
      for (let index = 0; index < value.length; index++) {
        context.path.push(index);
        const word = item.format(value[index], context, scope);
        if (word === "" || /[ \t\n\r]/.test(word)) {
          throw context.error(
            `${quote(word)} cannot be an item of a list, which white space divides`,
          );
        }
        context.path.pop();
        words.push(word);
      }
      return words.join(" ");
    },
  };
}
