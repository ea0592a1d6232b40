import type { Needs } from "../mapping/needs.js";
import { soapEncoding } from "../runtime/binding/encoded/index.js";
import * as optional from "../runtime/binding/optional.js";
import { facetSupport } from "../runtime/binding/simple/facets.js";
import type { SchemaSupport } from "../runtime/binding/support.js";
import { swaSupport } from "../runtime/binding/swa/index.js";

export const everyPart: Required<SchemaSupport> = {
  calendars: optional.calendarSupport,
  dates: optional.dateSupport,
  durations: optional.durationSupport,
  fractions: optional.fractionSupport,
  qnames: optional.qnameSupport,
  binary: optional.binarySupport,
  enumerations: optional.enumerationSupport,
  notations: optional.notationSupport,
  lists: optional.listSupport,
  unions: optional.unionSupport,
  facets: facetSupport,
  attributes: optional.attributeSupport,
  mixed: optional.mixedSupport,
  structure: optional.structureSupport,
  models: optional.modelSupport,
  wildcards: optional.wildcardSupport,
  identities: optional.identitySupport,
  encoding: soapEncoding,
  swa: swaSupport,
};

/** The parts that generated code would name, and no others. */
export function neededParts(needs: Needs): SchemaSupport {
  return Object.fromEntries(
    Object.entries(everyPart).filter(([part]) => needs[part as keyof Needs]),
  );
}

/** For tables that are looked at, where an attachment is only its URL. */
export const describingParts: SchemaSupport = {
  ...everyPart,
  swa: undefined,
  notations: undefined,
};
