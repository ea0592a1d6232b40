import { Diagnostics } from "../documents/diagnostics.js";
import type {
  Representation,
  TypeDescriptor,
} from "../runtime/binding/descriptors.js";
import type { OperationDescriptor } from "../runtime/binding/service-descriptors.js";
import { SOAP_ENC_NS } from "../runtime/xml/names.js";
import { mimeParts } from "../wsdl/extensions/mime-keys.js";
import { soapMessage } from "../wsdl/extensions/soap-keys.js";
import type { WSDLBinding, WSDLMessage, WSDLModel } from "../wsdl/model.js";
import { schemasAlone } from "../wsdl/several.js";
import type { Type } from "../xsd/components.js";
import { AXIS_DATA } from "./attachments.js";
import { mapBinding, nameBindings, nameFaults } from "./bindings.js";
import { ChosenTypes } from "./chosen-types.js";
import type {
  BindingContract,
  Contract,
  Declaration,
  FaultClass,
} from "./contract.js";
import { declareAnyValue, declareFamily, declareType } from "./declarations.js";
import { featuresOf, warnOfWcfTransport } from "./features.js";
import { describeGlobals } from "./global-elements.js";
import { Inventory } from "./inventory.js";
import { compareText, NameAllocator } from "./names.js";
import { NamespaceTable } from "./namespaces.js";
import { needsOf, usesEncoding } from "./needs.js";
import { namePorts, selectPorts } from "./ports.js";
import type { Selection } from "./ports.js";
import { References } from "./references.js";
import type { DerivedNames } from "./references.js";
import { applyRenames } from "./renames/renames.js";
import type { Renames } from "./renames/requests.js";
import { describeType } from "./type-descriptors.js";
import { describeValues } from "./values.js";

export interface MappingOptions extends Selection {
  /** Of the descendants of their bases, only these types are generated. */
  readonly types?: readonly string[] | undefined;
  readonly long?: Representation["long"] | undefined;
  readonly decimal?: Representation["decimal"] | undefined;
  readonly dateTime?: Representation["dateTime"] | undefined;
  readonly binary?: Representation["binary"] | undefined;
  readonly xsiType?: Representation["xsiType"] | undefined;
  readonly platform?: "node" | "web" | undefined;
  readonly rename?: Renames | undefined;
  readonly diagnostics?: Diagnostics | undefined;
}

/** Decides every name and shape of the generated code. */
export function mapContract(
  model: WSDLModel,
  options: MappingOptions = {},
): Contract {
  const { schemas } = model;
  const selection = {
    ports: options.ports?.length ? options.ports : undefined,
    operations: options.operations?.length ? options.operations : undefined,
  };
  // The order is the rank: who asks first keeps a contested name.
  const allocator = new NameAllocator();
  const allPorts = namePorts(model, allocator);
  const faultNames = nameFaults(model, allocator);
  const untold = untoldTypes(model);
  const hrefType = hrefTypeOf(model);
  const parts = model.messages.flatMap((message) => message.parts);
  const inventory = new Inventory(
    [
      ...schemas.types,
      ...schemas.elements,
      ...untold,
      ...(hrefType ? [hrefType] : []),
    ],
    parts.map((p) => p.element ?? p.type),
    allocator,
  );
  const bindingNames = nameBindings(model, allocator);
  const { diagnostics = new Diagnostics() } = options;
  const renamedMethods = applyRenames(
    model,
    { allocator, ports: allPorts, faultNames, inventory, bindingNames },
    options.rename,
    diagnostics,
  );
  const representation = representationOf(options);
  const table = new NamespaceTable(schemas.prefixes);
  const chosen = new ChosenTypes(options.types ?? [], inventory);
  const refs = new References(
    inventory,
    table,
    representation,
    deriveNames(inventory, allocator),
    chosen,
  );

  const ports = selectPorts(model, allPorts, selection, diagnostics);
  const faults = new Map<WSDLMessage, FaultClass>();
  const bindings = new Map<WSDLBinding, BindingContract>();
  for (const [binding, names] of bindingNames) {
    if (!ports.some((port) => port.binding === binding)) continue;
    bindings.set(
      binding,
      mapBinding(
        binding,
        names,
        selection.operations,
        {
          refs,
          faultNames,
          faults,
          hrefType,
        },
        renamedMethods,
        diagnostics,
      ),
    );
  }
  for (const type of chosen.types) refs.key(type);
  const whole =
    !selection.ports && !selection.operations && chosen.types.size === 0;
  if (whole) {
    for (const type of schemas.types) refs.key(type);
    for (const element of schemas.elements) refs.expression(element.type);
  }
  const operations = [...bindings.values()].flatMap(({ descriptor }) =>
    Object.values<OperationDescriptor>(descriptor.operations),
  );
  const encoded = operations.some(usesEncoding);
  const { types, declarations } = defineTypes(refs, untold, encoded);
  const globals = describeGlobals(schemas, refs);
  const schema = {
    namespaces: { ...table.namespaces },
    ...(Object.keys(representation).length > 0 && { representation }),
    types,
    ...globals,
    ...(!whole && { partial: true as const }),
  };

  return {
    documentation: model.documentation,
    isSchemaOnly: model.get(schemasAlone) !== undefined,
    schema,
    needs: needsOf(schema, operations),
    unordered: [...refs.used]
      .filter((it) => it.kind === "complex" && it.particle?.term.kind === "all")
      .map((type) => refs.key(type)),
    declarations,
    values: describeValues(model, declarations, refs),
    faults: [...faults.values()].sort((a, b) => compareText(a.name, b.name)),
    bindings: [...bindings.values()],
    ports: ports.map((named) => {
      const { name, typeName, service, binding, port } = named;
      warnOfWcfTransport(named, model, diagnostics);
      return {
        name,
        service,
        typeName,
        binding: bindings.get(binding)!,
        address: port?.address,
        features: featuresOf(named, options.platform, diagnostics),
        documentation: {
          text:
            port?.documentation ??
            model.services.find((s) => s.name === service)?.documentation,
        },
      };
    }),
  };
}

function representationOf(options: MappingOptions): Representation {
  const { long, decimal, dateTime, binary, xsiType } = options;
  return {
    ...(long && long !== "bigint" && { long }),
    ...(decimal && decimal !== "string" && { decimal }),
    ...(dateTime && dateTime !== "string" && { dateTime }),
    ...(binary && binary !== "bytes" && { binary }),
    ...(xsiType === "keep" && { xsiType }),
  };
}

/** What encoded services put in an `anyType` without a word in the contract. */
function untoldTypes(model: WSDLModel): Type[] {
  const encoded = model.bindings
    .flatMap(({ operations }) => operations)
    .flatMap((op) => (op.output ?? op.input).get(soapMessage) ?? [])
    .some((soap) => [soap, ...soap.headers].some((it) => it.use === "encoded"));
  if (!encoded) return [];
  return [
    { namespace: SOAP_ENC_NS, localName: "Array" },
    { namespace: "http://xml.apache.org/xml-soap", localName: "Map" },
    { namespace: "http://xml.apache.org/xml-soap", localName: "Vector" },
  ].flatMap((name) => model.schemas.type(name) ?? []);
}

/** Only where it is needed, since it takes a name. */
function hrefTypeOf(model: WSDLModel): Type | undefined {
  const needed = model.bindings
    .flatMap(({ operations }) => operations)
    .flatMap(({ input, output }) => [input, output])
    .some((it) => it?.get(mimeParts) && it.get(soapMessage)?.use === "encoded");
  return needed ? model.schemas.type(AXIS_DATA) : undefined;
}

function deriveNames(
  inventory: Inventory,
  allocator: NameAllocator,
): DerivedNames {
  const anyValue = allocator.take("AnyValue");
  const names = new Map<Type, string>();
  for (const type of inventory.all()) {
    const name = inventory.nameOf(type);
    if (type.kind === "complex") {
      if (inventory.isExtended(type))
        names.set(type, allocator.take(`Any${name}`));
    } else if (
      type.derivation.by === "restriction" &&
      type.derivation.facets.enumeration
    ) {
      names.set(type, allocator.take(name, "Values"));
    }
  }
  const nameOf = (type: Type) => names.get(type) ?? "";
  return { anyValue, family: nameOf, values: nameOf };
}

function defineTypes(
  refs: References,
  untold: readonly Type[],
  encoded: boolean,
): { types: Record<string, TypeDescriptor>; declarations: Declaration[] } {
  const defined = new Map<Type, [TypeDescriptor, Declaration | undefined]>();
  const defineUsed = () => {
    for (const type of refs.used) {
      if (!defined.has(type))
        defined.set(type, [describeType(type, refs), declareType(type, refs)]);
    }
  };
  defineUsed();
  if (refs.usesAnyType && encoded) {
    for (const type of untold) refs.key(type);
    defineUsed();
  }

  const ordered = refs.inventory.all().filter((type) => defined.has(type));
  const types: Record<string, TypeDescriptor> = {};
  const declarations: Declaration[] = [];
  for (const type of ordered) {
    const [descriptor, declaration] = defined.get(type)!;
    const partial = type.kind === "complex" && refs.lacksDescendants(type);
    types[refs.key(type)] = partial ? { ...descriptor, partial } : descriptor;
    if (declaration) declarations.push(declaration);
    if (type.kind === "complex" && refs.families.has(type))
      declarations.push(declareFamily(type, refs));
  }
  if (refs.usesAnyType)
    declarations.push(declareAnyValue(ordered, encoded, refs));
  return { types, declarations };
}
