import { Ajv2020 } from "ajv-8/dist/2020.js";

/** Ajv at its strictest, so that it also judges the schemas. */
export function strictAjv() {
  return new Ajv2020({
    strict: true,
    inlineRefs: false,
    code: { optimize: false },
  });
}
