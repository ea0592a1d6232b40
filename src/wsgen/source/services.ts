import { ts } from "ts-morph";
import { fail } from "../../documents/diagnostics.js";
import type { SoapVersion } from "../../runtime/pipeline/message/soap-version.js";
import { headersOf } from "../model.js";
import type { Field, Operation, Port, Service } from "../model.js";
import { splitName } from "../options.js";
import type { ContractOptions } from "../options.js";
import { Borrowing } from "../types/borrowing.js";
import { checkAbstract, checkReceived, checkTypes } from "../types/checks.js";
import { TypeMapper } from "../types/mapper.js";
import { includeSeeAlso } from "../types/objects.js";
import type { Scope } from "../types/scope.js";
import { settleNames } from "../types/settle-names.js";
import {
  checkName,
  choiceIn,
  commentOf,
  nameIn,
  tagOf,
  uriIn,
} from "./comments.js";
import type { Comment } from "./comments.js";
import { Faults } from "./faults.js";
import { readOperations } from "./operations.js";
import type { Problems } from "./problems.js";
import type { Program } from "./program.js";
import { declaredName, exportOf, exportsOf } from "./symbols.js";

type Declaration = ts.ClassDeclaration | ts.InterfaceDeclaration;

export interface FoundService extends Service {
  /** The name under which the file exports a class that implements it, if any. */
  readonly implementation:
    { readonly exported: string; readonly needsArguments: boolean } | undefined;
}

/** The services that a file exports, or that its exported classes implement. */
export function readServices(
  program: Program,
  options: ContractOptions,
  problems: Problems,
): FoundService[] {
  const { checker, entry } = program;
  const tagged = (symbol: ts.Symbol | undefined): Declaration | undefined =>
    symbol?.declarations
      ?.filter(isDeclaration)
      .find((it) => tagOf(commentOf(it, problems), "webService"));
  const found = new Map<Declaration, FoundService["implementation"]>();
  for (const statement of entry.statements.filter(isDeclaration))
    if (tagOf(commentOf(statement, problems), "webService"))
      found.set(statement, undefined);
  for (const [exported, symbol] of exportsOf(checker, entry)) {
    const node = symbol.declarations?.find(ts.isClassDeclaration);
    const implemented = (node?.heritageClauses ?? [])
      .filter((it) => it.token === ts.SyntaxKind.ImplementsKeyword)
      .flatMap((it) =>
        it.types.map((type) => checker.getTypeAtLocation(type).symbol),
      );
    const own = tagged(symbol);
    for (const service of own
      ? [own]
      : implemented.flatMap((it) => tagged(it) ?? [])) {
      const [signature] = node
        ? checker.getTypeOfSymbol(symbol).getConstructSignatures()
        : [];
      const needsArguments =
        !signature ||
        signature.parameters.some(({ valueDeclaration: it }) => {
          const parameter = it as ts.ParameterDeclaration;
          return (
            !checker.isOptionalParameter(parameter) && !parameter.dotDotDotToken
          );
        });
      found.set(
        service,
        found.get(service) ?? (node && { exported, needsArguments }),
      );
    }
  }
  const location = { file: problems.display(entry.fileName) };
  if (found.size === 0)
    fail(
      "SERVICE_NOT_FOUND",
      "No exported class or interface has the tag @webService.",
      {
        location,
        hint: "Put /** @webService */ above the one to publish.",
      },
    );
  if (found.size > 1 && (options.serviceName ?? options.portName) !== undefined)
    fail(
      "CONFLICTING_OPTIONS",
      `There are ${found.size} services here, so one name cannot be given to all.`,
      { location, hint: "Use the tags @serviceName and @portName." },
    );

  const services = [...found].flatMap(([node, implementation]) => {
    const service = readService(checker, node, options, problems);
    return service ? [{ ...service, implementation }] : [];
  });
  services.forEach(({ name, location }, index) => {
    if (
      services
        .slice(0, index)
        .some((it) => it.name.toLowerCase() === name.toLowerCase())
    )
      problems.error(
        "NAME_CLASH",
        location,
        `Two services are named ${name}.`,
        "Rename one with @serviceName.",
      );
  });
  problems.throwErrors();
  return services;
}

function isDeclaration(node: ts.Node): node is Declaration {
  return ts.isClassDeclaration(node) || ts.isInterfaceDeclaration(node);
}

function readService(
  checker: ts.TypeChecker,
  node: Declaration,
  options: ContractOptions,
  problems: Problems,
): Service | undefined {
  const location = problems.locate(node);
  const symbol = node.name && checker.getSymbolAtLocation(node.name);
  const declaration = symbol && exportOf(checker, symbol);
  if (!declaration || node.typeParameters) {
    problems.error(
      "INVALID_SERVICE",
      location,
      "A web service must have a name, be exported, and not be generic.",
      "Write it as: export class Shop { … }",
    );
    return undefined;
  }
  const comment = commentOf(node, problems);
  const portType = tagOf(comment, "webService")?.value
    ? nameIn(comment, "webService", problems)!
    : checkName(
        declaredName(symbol),
        location,
        problems,
        "Give it another, as in @webService Shop.",
      );
  const [givenService, givenPort] = [
    splitName(options.serviceName),
    splitName(options.portName),
  ];
  const namespace =
    givenService.namespace ??
    givenPort.namespace ??
    uriIn(comment, "targetNamespace", problems) ??
    `urn:${encodeURIComponent(portType)}`;
  const style =
    choiceIn(comment, "style", ["wrapped", "bare", "rpc"], problems) ??
    "wrapped";

  const type = checker.getDeclaredTypeOfSymbol(symbol);
  const borrowing = new Borrowing();
  const map = (): Pick<Scope, "types"> & {
    faults: Faults;
    operations: Operation[];
  } => {
    const scope = new TypeMapper(checker, problems, namespace, borrowing);
    const faults = new Faults(scope);
    const operations = readOperations(
      { scope, faults, name: declaration.name, style },
      type,
    );
    includeSeeAlso(scope, comment, node);
    scope.finish();
    return { types: scope.types, faults, operations };
  };
  const first = map();
  const { types, faults, operations } = borrowing.settle() ? map() : first;
  if (operations.length === 0)
    problems.error(
      "INVALID_SERVICE",
      location,
      `${declaration.name} has no operation.`,
      "Give it a public method that is not static.",
    );

  const inputs = operations.flatMap((it) => [
    ...it.input.fields,
    ...headersOf(it),
  ]);
  checkTypes(types, problems);
  checkReceived(inputs, types);
  checkAbstract(
    [...inputs, ...operations.flatMap((it) => it.output?.fields ?? [])],
    types,
    problems,
  );
  settleNames(types.map((it) => it.naming));
  // Faults of one name from different files are told apart as their types are.
  for (const { element } of faults.all)
    Object.assign(element, { name: element.type.naming.name });
  const addressing = choiceIn(
    comment,
    "addressing",
    ["", "required", "optional"],
    problems,
  );
  return {
    declaration,
    location,
    documentation: comment.text,
    namespace,
    name:
      givenService.localName ??
      nameIn(comment, "serviceName", problems) ??
      `${declaration.name.replaceAll("$", "_")}Service`,
    portType,
    ports: portsOf(
      givenPort.localName ??
        nameIn(comment, "portName", problems) ??
        `${portType}Port`,
      comment,
      options,
      problems,
    ),
    address: options.address ?? uriIn(comment, "address", problems),
    style,
    mtom: mtomOf(comment, problems),
    addressing: addressing === "" ? "required" : addressing,
    operations,
    elements: globalElements(
      operations,
      faults.all.map((it) => it.element),
      problems,
    ),
    types,
  };
}

function portsOf(
  name: string,
  comment: Comment,
  options: ContractOptions,
  problems: Problems,
): Port[] {
  const tagged = choiceIn(
    comment,
    "soapVersion",
    ["1.1", "1.2", "both"],
    problems,
  );
  const version = options.soapVersion ?? tagged ?? "1.1";
  const port = (name: string, soapVersion: SoapVersion): Port => ({
    name,
    soapVersion,
  });
  return version === "both"
    ? [port(name, "1.1"), port(`${name}12`, "1.2")]
    : [port(name, version)];
}

function mtomOf(comment: Comment, problems: Problems): Service["mtom"] {
  const tag = tagOf(comment, "mtom");
  if (!tag) return undefined;
  const found = /^(required)?\s*(\d{0,15})$/.exec(tag.value);
  if (!found)
    problems.error(
      "INVALID_TAG",
      tag.location,
      '@mtom takes only "required" and a threshold in bytes.',
      "For example: @mtom 1024",
    );
  return { required: !!found?.[1], threshold: Number(found?.[2]) };
}

function globalElements(
  operations: readonly Operation[],
  faults: readonly Field[],
  problems: Problems,
): Field[] {
  const elements = new Map<string, Field>();
  const add = (element: Field | undefined, mayShare: boolean): void => {
    const other = element && elements.get(element.name);
    if (element && !other) elements.set(element.name, element);
    else if (
      other &&
      !(
        mayShare &&
        other.type === element.type &&
        other.nullable === element.nullable
      )
    ) {
      const { file, line } = other.location;
      problems.error(
        "NAME_CLASH",
        element.location,
        `The element ${other.name} is already declared, at ${file}:${line}.`,
        "Rename one, with @operationName, @paramName, @resultName, @header or @xmlName.",
      );
    }
  };
  const distinct = new Map<string, Operation>();
  for (const operation of operations) {
    const { name, location } = operation;
    if (distinct.has(name))
      problems.error(
        "NAME_CLASH",
        location,
        `Two operations are named ${name}.`,
        "Rename one with @operationName.",
      );
    else distinct.set(name, operation);
  }
  // The request's element is what tells the operations apart.
  for (const { input } of distinct.values()) add(input.element, false);
  for (const { output } of distinct.values()) add(output?.element, true);
  for (const element of [...operations.flatMap(headersOf), ...faults])
    add(element, true);
  return [...elements.values()];
}
