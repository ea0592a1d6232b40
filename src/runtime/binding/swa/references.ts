// The types whose XML only refers to a value, which travels as an attachment.
import { contentIdOf, cidUrlOf } from "../../core/content-ids.js";
import type { WriteContext } from "../context.js";
import type { AttachedBy } from "../descriptors.js";
import { quote } from "../simple/describe.js";
import { scalar } from "../simple/simple-type.js";
import type { SimpleType } from "../simple/simple-type.js";
import { expectData } from "../write/simple.js";

/** Adds the value to the message, and gives its content id. */
export function attach(
  value: unknown,
  context: WriteContext,
  prefix?: string,
): string {
  const data = expectData(value, context);
  if (context.marshaller) return context.marshaller.add(data, prefix);
  throw context.error("is an attachment, which only a SOAP message can carry");
}

const reference = (value: unknown, context: WriteContext): string =>
  cidUrlOf(attach(value, context));

export function referenceType(by: AttachedBy, base: SimpleType): SimpleType {
  // Axis's type is read as any base64Binary is, for which an href is one of the forms.
  if (by === "href") return { ...base, href: reference };
  return {
    builtin: "swaRef",
    ...scalar,
    plain: false,
    parse(text, context) {
      const id = contentIdOf(text);
      const data = context.options.unmarshaller?.data(id);
      if (data) return data;
      throw context.error(
        `refers to the attachment ${quote(id)}, which the message does not have`,
      );
    },
    format: reference,
  };
}
