import { onInvalidValueRule } from "../binding/context.js";
import { anObject, is, isList, typeOfMember } from "../core/options.js";
import type { OptionRules } from "../core/options.js";
import { isHandler, isNameList } from "./handlers/options.js";

/** The rules of the options that clients and endpoints both take. */
export const sharedRules: Record<
  | "features"
  | "tubes"
  | "interceptors"
  | "handlers"
  | "roles"
  | "understoodHeaders"
  | "onWarning"
  | "onInvalidValue"
  | "validate"
  | "xml"
  | "limits",
  OptionRules[string]
> = {
  features: [
    "an array of features, such as [logging()]",
    // A function has a name too, so `[logging]` would pass for a feature.
    (list: unknown): boolean =>
      isList(
        list,
        (it: unknown): boolean =>
          typeof it !== "function" && typeOfMember(it, "name") === "string",
      ),
  ],
  tubes: [
    "an array of objects with a process method",
    (list: unknown): boolean =>
      isList(list, (it) => typeOfMember(it, "process") === "function"),
  ],
  interceptors: [
    "an array of functions",
    (list: unknown): boolean => isList(list, (it) => typeof it === "function"),
  ],
  handlers: [
    'an array of objects with handleMessage, handleFault or close, whose kind is "logical" or "soap"',
    (it: unknown): boolean => isList(it, isHandler),
  ],
  roles: [
    "an array of URIs",
    (it: unknown): boolean => isList(it, (role) => typeof role === "string"),
  ],
  understoodHeaders: ["an array of { namespace, localName }", isNameList],
  onWarning: is("function"),
  onInvalidValue: onInvalidValueRule,
  validate: is("boolean"),
  limits: anObject,
  xml: anObject,
};
