// What a generated `values.ts` of format 1 imports. Nothing here may change meaning.
export type { ElementsDescriptor } from "../binding/descriptors.js";
export type { FromJsonOptions } from "../binding/json/mapping.js";
export type { JsonSchema } from "../binding/json/simple-schema.js";
export type {
  DocumentStream,
  ElementValue,
  JsonOf,
  JsonValues,
  ParseOptions,
  SerializeOptions,
  StandardSchemaProps,
  ToXmlOptions,
  TypeValue,
} from "../binding/values/api.js";
export { elementValues, typeValues } from "../binding/values/values.js";
