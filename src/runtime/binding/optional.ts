// Parts of `SchemaSupport`, under the names that generated code knows.
import { readBinary } from "./read/binary.js";
import { readMixed } from "./read/mixed.js";
import { binaryTypes } from "./simple/builtins.js";
import type { SchemaSupport } from "./support.js";
import { readByModel, whenByModel } from "./validation/by-model.js";
import { checkIdentities, noteItem } from "./validation/identities.js";
import { valuePrefixes, writeAttributes } from "./write/attributes.js";
import { writeMixed } from "./write/content.js";

export {
  calendarSupport,
  dateSupport,
  durationSupport,
  fractionSupport,
  qnameSupport,
} from "./simple/builtins.js";
export { enumerationType as enumerationSupport } from "./simple/enumeration.js";
export { listType as listSupport } from "./simple/list.js";
export { notationType as notationSupport } from "./simple/notation.js";
export { unionType as unionSupport } from "./simple/union.js";
export { withStructureCheck as structureSupport } from "./validation/structure.js";
export { checkWildcard as wildcardSupport } from "./validation/wildcards.js";

/** Lets a `Schema` write attributes. */
export const modelSupport: SchemaSupport["models"] = {
  when: whenByModel,
  read: readByModel,
};

export const identitySupport: SchemaSupport["identities"] = {
  note: noteItem,
  check: checkIdentities,
};

export const attributeSupport: SchemaSupport["attributes"] = {
  prefixes: valuePrefixes,
  write: writeAttributes,
};

/** Lets a `Schema` read and write `xs:base64Binary` and `xs:hexBinary`. */
export const binarySupport: SchemaSupport["binary"] = {
  types: binaryTypes,
  read: readBinary,
};

/** Lets a `Schema` read and write mixed content. */
export const mixedSupport: SchemaSupport["mixed"] = {
  read: readMixed,
  write: writeMixed,
};
