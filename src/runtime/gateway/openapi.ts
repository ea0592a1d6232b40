// The OpenAPI 3.1 document of a gateway, from a port's tables.
import type { JsonForm } from "../binding/json/mapping.js";
import type { Tables } from "../binding/json/places.js";
import { JsonSchemaBuilder } from "../binding/json/schema.js";
import { closedObject } from "../binding/json/simple-schema.js";
import type { JsonSchema } from "../binding/json/simple-schema.js";
import type { OperationDescriptor } from "../binding/service-descriptors.js";
import { messageMapping, messageOfSide } from "./forms.js";

/** What a contract says beyond its tables. Each text is CommonMark. */
export interface ApiNotes {
  readonly title?: string | undefined;
  readonly description?: string | undefined;
  /** The gateway's URL. By default it is where the document was fetched from. */
  readonly server?: string | undefined;
  readonly operation?: (name: string) => object | undefined;
  /** Gives an input as JSON, to start from. */
  readonly example?: (name: string, form: JsonForm) => unknown;
  readonly fault?: (name: string) => string | undefined;
  readonly type?: (key: string, property?: string) => JsonSchema | undefined;
}

const SCHEMAS = "#/components/schemas/";

/** A contract's type cannot have this name, since it has a dot. */
const ERROR = "Gateway.Error";

/** The failures that any operation may have, with their names in `components`. */
const FAILURES = [
  ["400", "InvalidInput", "The input is not valid. Nothing was sent."],
  ["502", "ServiceFailed", "The service failed, or sent an undeclared fault."],
  ["504", "ServiceTimedOut", "The service did not answer in time."],
  ["default", "Refused", "The gateway refused the request, or failed."],
] as const;

const text = (): JsonSchema => ({ type: "string" });

const content = (schema: JsonSchema, example?: unknown): object => ({
  content: {
    "application/json": {
      schema,
      examples:
        example === undefined ? undefined : { sample: { value: example } },
    },
  },
});

/** OpenAPI allows only ASCII in the name of a component. */
const componentName = (name: string): string =>
  name.replace(/[^\w.-]/gu, (it) => `_u${it.codePointAt(0)!.toString(16)}_`);

function faultSchema(declared: Record<string, JsonSchema> = {}): JsonSchema {
  const common = {
    code: text(),
    subcodes: { type: "array", items: text() },
    reason: text(),
  };
  const required = [...Object.keys(declared), "code", "reason"];
  return closedObject({ ...common, ...declared }, required);
}

function errorSchema(): JsonSchema {
  const issue = closedObject({ path: text(), message: text() }, [
    "path",
    "message",
  ]);
  return closedObject(
    {
      code: text(),
      message: text(),
      issues: { type: "array", items: issue },
      fault: faultSchema(),
    },
    ["code", "message"],
  );
}

export function openApiDocument(
  tables: Tables,
  operations: ReadonlyMap<string, OperationDescriptor>,
  notes: ApiNotes = {},
): object {
  const mapping = messageMapping(tables);
  const builder = new JsonSchemaBuilder(mapping, {
    refPrefix: SCHEMAS,
    rename: componentName,
    annotate: notes.type,
  });
  const own = new Map([[ERROR, errorSchema()]]);

  function faultsResponse({ faults = [] }: OperationDescriptor): object {
    const refs = new Map<string, JsonSchema>();
    for (const { fault, detail } of faults) {
      if (!detail) continue;
      const name = `Fault.${componentName(fault)}`;
      refs.set(name, { $ref: SCHEMAS + name });
      if (own.has(name)) continue;
      own.set(name, {
        description: notes.fault?.(fault),
        ...faultSchema({
          name: { type: "string", const: fault },
          detail: builder.schemaOf(mapping.element(detail)),
        }),
      });
    }
    const choices = [...refs.values()];
    if (choices.length === 0) return {};
    const properties = {
      code: { type: "string", const: "SOAP_FAULT" },
      message: text(),
      fault: choices.length === 1 ? choices[0] : { oneOf: choices },
    };
    return {
      422: {
        description: "The service answered with a declared fault.",
        ...content(closedObject(properties, Object.keys(properties))),
      },
    };
  }

  function resultResponse(operation: OperationDescriptor): object {
    if (!operation.output)
      return { 202: { description: "The service has taken the request." } };
    const form = mapping.body(messageOfSide(operation, "output"));
    return {
      200: { description: "The result.", ...content(builder.schemaOf(form)) },
    };
  }

  function describe(name: string, operation: OperationDescriptor): object {
    const input = mapping.body(messageOfSide(operation, "input"));
    const failures = FAILURES.map(([status, component]) => [
      status,
      { $ref: `#/components/responses/${component}` },
    ]);
    return {
      operationId: componentName(name),
      summary: name,
      ...notes.operation?.(name),
      requestBody: {
        // A request with no body stands for `{}`.
        required: input.read({}).findings.length > 0,
        ...content(builder.schemaOf(input), notes.example?.(name, input)),
      },
      responses: {
        ...resultResponse(operation),
        ...faultsResponse(operation),
        ...(Object.fromEntries(failures) as object),
      },
    };
  }

  const paths = [...operations].map(([name, operation]) => [
    `/${encodeURIComponent(name)}`,
    { post: describe(name, operation) },
  ]);
  const responses = FAILURES.map(([, component, description]) => [
    component,
    { description, ...content({ $ref: SCHEMAS + ERROR }) },
  ]);
  const { title = "SOAP gateway", description, server = "." } = notes;
  return {
    openapi: "3.1.0",
    // OpenAPI requires a version, and a WSDL has none.
    info: { title, description, version: "1" },
    servers: [{ url: server }],
    security: [],
    paths: Object.fromEntries(paths) as object,
    components: {
      schemas: { ...builder.definitions(), ...Object.fromEntries(own) },
      responses: Object.fromEntries(responses) as object,
    },
  };
}
