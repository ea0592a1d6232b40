// A fault as JSON: `{ $fault: { name, code, subcodes, reason, role, detail } }`.
import type { Struct } from "../runtime/binding/plan.js";
import { faultJson } from "../runtime/gateway/forms.js";
import { SoapFault } from "../runtime/pipeline/message/fault.js";
import { SOAP11_NS } from "../runtime/pipeline/message/soap-version.js";
import type { FaultDescriptor } from "../runtime/binding/service-descriptors.js";
import type { QName } from "../runtime/xml/names.js";
import { isNCName } from "../runtime/xml/qname.js";
import type { ContractTypes } from "./types.js";
import {
  badData,
  checkKeys,
  elementsFromJson,
  expected,
  isJsonObject,
  valueFromJson,
} from "./json-data.js";

export async function faultToJson(
  types: ContractTypes,
  declared: readonly FaultDescriptor[] | undefined,
  fault: SoapFault,
): Promise<unknown> {
  return { $fault: await faultJson(types.json, declared, fault) };
}

export function isFaultJson(json: unknown): json is Struct {
  return isJsonObject(json) && "$fault" in json;
}

function codeFromJson(json: unknown, key: string): QName {
  const [, namespace = SOAP11_NS, localName = ""] =
    (typeof json === "string" && /^(?:\{(.*)\})?(.*)$/s.exec(json)) || [];
  if (isNCName(localName)) return { namespace, localName };
  throw badData(
    ["$fault", key],
    expected('"Client", "Server" or "{namespace}name"', json),
  );
}

/** A string is a reason. `sample` gives the detail of a declared fault that comes with none. */
export function faultFromJson(
  types: ContractTypes,
  declared: readonly FaultDescriptor[] = [],
  json: Struct,
  sample: (fault: FaultDescriptor) => unknown,
): SoapFault {
  checkKeys(json, ["$fault"], []);
  const given = json["$fault"];
  const fields = typeof given === "string" ? { reason: given } : given;
  if (!isJsonObject(fields))
    throw badData(["$fault"], expected("an object or a reason", given));
  checkKeys(
    fields,
    ["name", "code", "subcodes", "reason", "role", "node", "detail"],
    ["$fault"],
  );
  const [name, reason, role, node] = ["name", "reason", "role", "node"].map(
    (key) => {
      const text = fields[key];
      if (text === undefined || typeof text === "string") return text;
      throw badData(["$fault", key], expected("a string", text));
    },
  );
  const fault = declared.find((it) => it.fault === name);
  if (name !== undefined && !fault) {
    const names = declared.map((it) => it.fault).join(", ") || "it has none";
    throw badData(
      ["$fault", "name"],
      expected(`a fault of the operation (${names})`, name),
    );
  }

  const { code = "Server", subcodes = [], detail } = fields;
  const path = ["$fault", "detail"];
  const made = new SoapFault(reason ?? name ?? "Fault", {
    faultCode: codeFromJson(code, "code"),
    subcodes: [subcodes].flat().map((it) => codeFromJson(it, "subcodes")),
    role,
    node,
    detail: !fault?.detail
      ? elementsFromJson(detail ?? [], path)
      : detail === undefined
        ? sample(fault)
        : valueFromJson(types.json.element(fault.detail, path), detail),
  });
  return Object.assign(made, name && { name });
}
