// A port's OpenAPI document, with the documentation that generated tables leave out.
import type { LoadedContract } from "../contract/load.js";
import { fail } from "../documents/diagnostics.js";
import { failUnknown } from "../documents/unknown-name.js";
import type {
  Contract,
  Declaration,
  Documentation,
  PortContract,
  Property,
  TypeExpression,
} from "../mapping/contract.js";
import type { JsonForm } from "../runtime/binding/json/mapping.js";
import type { BodyDescriptor } from "../runtime/binding/descriptors.js";
import { WebServiceError } from "../runtime/core/errors.js";
import { messageOfSide } from "../runtime/gateway/forms.js";
import { openApiDocument } from "../runtime/gateway/openapi.js";
import { findPorts, protocolOf } from "./ports.js";
import { SampleBuilder } from "./sample.js";
import { neededParts } from "./support.js";

/** The one port that a gateway serves: the named one, or else the first, SOAP before plain HTTP. */
export function gatewayPort(
  contract: Contract,
  names: readonly string[] = [],
): PortContract {
  if (names.length > 1)
    fail("CONFLICTING_OPTIONS", "A gateway serves one port of the WSDL.", {
      hint: `Give --port one of ${names.join(", ")}.`,
    });
  const ports = findPorts(contract, names);
  return (
    ports.find((port) => protocolOf(port).startsWith("SOAP")) ??
    ports[0] ??
    fail("NOT_IN_CONTRACT", "The contract has no port.")
  );
}

/** Escapes a WSDL's text, since OpenAPI's descriptions are CommonMark with HTML. */
function commonMark(text: string | undefined): string | undefined {
  const escaped = text
    ?.trim()
    .replace(/^[ \t]+/gm, "")
    .replace(/[\\`*<[~]|&(?=#?\w+;)|(?<!\w)_|^[#>=]/gm, "\\$&");
  return escaped || undefined;
}

/** The tags that JSON Schema has no keyword for, or has only for some types, such as the bounds of a decimal. */
const SPELLED_OUT =
  /^(totalDigits|fractionDigits|(min|max)(In|Ex)clusive|default)$/;

function keywords({ text, tags = [] }: Documentation = {}): {
  description?: string;
  deprecated?: true;
} {
  const facets = tags
    .filter(([tag]) => SPELLED_OUT.test(tag))
    .map(([tag, value]) => `${tag}: ${value}`);
  const description = commonMark(`${text ?? ""}\n\n${facets.join(", ")}`);
  return {
    ...(description && { description }),
    ...(tags.some(([tag]) => tag === "deprecated") && { deprecated: true }),
  };
}

/** A choice puts its properties in the members of a union. */
function propertiesIn(type: TypeExpression): readonly Property[] {
  if (type.kind === "object") return type.properties;
  return "members" in type ? type.members.flatMap(propertiesIn) : [];
}

function typeDocumentation(it: Declaration): Documentation | undefined {
  if (it.kind !== "enumeration") return it.documentation;
  const values = it.values
    .filter(({ documentation }) => documentation)
    .map(({ value, documentation }) => `${value}: ${documentation}`);
  const text = [it.documentation?.text ?? "", ...values].join("\n\n");
  return { ...it.documentation, text };
}

/**
 * A small input that the gateway accepts, if one is found. An example that a viewer makes
 * up from the schema would break patterns, and have every branch of a choice.
 */
function exampleOf(
  samples: SampleBuilder,
  input: BodyDescriptor,
  form: JsonForm,
): unknown {
  try {
    const size = { full: true, maxDepth: 2, maxValues: 30 };
    const json = form.toJson(samples.body(input, size));
    // Tools would take a `$ref` in an example for one of the document's own.
    const hasReference = JSON.stringify(json)?.includes('"$ref":');
    return hasReference || form.read(json).findings.length > 0
      ? undefined
      : json;
  } catch (error) {
    if (error instanceof WebServiceError) return undefined;
    throw error;
  }
}

export interface OpenApiOptions {
  /** Only these operations. */
  readonly operations?: readonly string[] | undefined;
  readonly server?: string | undefined;
}

export function portOpenApi(
  { contract, model }: LoadedContract,
  port: PortContract,
  { operations: chosen, server }: OpenApiOptions = {},
): object {
  const { binding } = port;
  const { operations } = binding.descriptor;
  const names = Object.keys(operations);
  for (const name of chosen ?? [])
    if (!names.includes(name))
      failUnknown(`The port ${port.name}`, "operation", name, names);

  const byName = <T extends { name: string }>(all: readonly T[]) =>
    new Map(all.map((it) => [it.name, it]));
  const declarations = byName(contract.declarations);
  const [methods, faults] = [
    byName(binding.operations),
    byName(contract.faults),
  ];
  const known = new Map<string, Map<string, Documentation>>();

  /** The documentation of a type's properties, its inherited ones included. */
  function propertyNotes(key: string): Map<string, Documentation> {
    let notes = known.get(key);
    if (notes) return notes;
    const type = contract.schema.types[key];
    const base = type && "extends" in type && type.extends;
    known.set(key, (notes = new Map(base ? propertyNotes(base) : [])));
    const it = declarations.get(key);
    const own =
      it?.kind === "alias"
        ? propertiesIn(it.type)
        : it?.kind === "interface"
          ? it.properties
          : [];
    for (const { name, documentation } of own)
      if (documentation) notes.set(name, documentation);
    return notes;
  }

  const samples = new SampleBuilder(contract.schema, model.schemas);
  const texts = [
    contract.documentation,
    binding.documentation?.text,
    port.documentation?.text,
  ];
  return openApiDocument(
    { descriptor: contract.schema, support: neededParts(contract.needs) },
    new Map((chosen ?? names).map((name) => [name, operations[name]!])),
    {
      title: port.service?.localName ?? port.name,
      description: commonMark([...new Set(texts)].join("\n\n")),
      server,
      operation: (name) => keywords(methods.get(name)?.documentation),
      example: (name, form) =>
        exampleOf(samples, messageOfSide(operations[name]!, "input"), form),
      fault: (name) => commonMark(faults.get(name)?.documentation?.text),
      type(key, property) {
        if (property !== undefined)
          return keywords(propertyNotes(key).get(property));
        const declaration = declarations.get(key);
        return declaration && keywords(typeDocumentation(declaration));
      },
    },
  );
}
