import { broken } from "../broken.js";
import type { SimpleTypeDescriptor } from "../descriptors.js";
import type { SimpleSupport } from "./basic.js";
import type { SimpleType } from "./simple-type.js";
import { withWhiteSpace } from "./strings.js";

export interface DerivationOptions extends SimpleSupport {
  /** The simple type that a key of the schema's table stands for. */
  resolve(key: string): SimpleType;
}

export function derivedType(
  descriptor: SimpleTypeDescriptor,
  options: DerivationOptions,
): SimpleType {
  const { lists, unions, enumerations } = options;
  if ("list" in descriptor)
    return (lists ?? broken("a list"))(options.resolve(descriptor.list));
  if ("union" in descriptor)
    return (unions ?? broken("a union"))(
      descriptor.union.map((key) => options.resolve(key)),
    );

  let type = options.resolve(descriptor.restricts);
  const { whiteSpace = "preserve", enumeration } = descriptor;
  // A restriction can only tighten the rule.
  if (
    whiteSpace !== "preserve" &&
    whiteSpace !== type.whiteSpace &&
    type.whiteSpace !== "collapse"
  )
    type = withWhiteSpace(type, whiteSpace);
  if (descriptor.notations && options.notations)
    type = options.notations(type, descriptor.notations);
  else if (enumeration)
    type = (enumerations ?? broken("an enumeration"))(type, enumeration);
  return options.facets ? options.facets(type, descriptor) : type;
}
