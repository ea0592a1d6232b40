import { ts } from "ts-morph";
import type { SourceLocation } from "../../documents/diagnostics.js";
import { pascalCase } from "../../mapping/names.js";
import type { Field, Message, Operation, Style } from "../model.js";
import { checkUnique } from "../types/checks.js";
import { madeNaming, RANK } from "../types/naming.js";
import { alternativesOf, complexType } from "../types/scope.js";
import type { Scope } from "../types/scope.js";
import { isDataHandler, withName } from "../types/simple.js";
import { argumentNode, follow } from "../types/written.js";
import {
  checkName,
  choiceIn,
  commentOf,
  nameIn,
  tagOf,
  uriIn,
} from "./comments.js";
import type { Comment } from "./comments.js";
import type { Faults } from "./faults.js";
import { readParameters } from "./parameters.js";
import type { Method } from "./parameters.js";
import { isLibrary } from "./program.js";
import { declarationOf, isVisible, membersOf } from "./symbols.js";

export interface ServiceScope {
  readonly scope: Scope;
  readonly faults: Faults;
  readonly name: string;
  readonly style: Style;
}

export function readOperations(
  service: ServiceScope,
  type: ts.Type,
): Operation[] {
  const { checker, problems } = service.scope;
  return membersOf(checker, type).flatMap((member) => {
    const node = member.declarations?.[0] ?? declarationOf(member);
    // What a class inherits from EventEmitter and its like is not its service.
    if (!node || isLibrary(node) || !isVisible(member) || !isMethod(node))
      return [];
    const [signature, overload] = checker
      .getTypeOfSymbol(member)
      .getNonNullableType()
      .getCallSignatures();
    const comment = commentOf(node, problems);
    if (!signature || tagOf(comment, "exclude")) return [];
    if (!overload)
      return [readOperation(service, member.name, signature, comment, node)];
    problems.error(
      "INVALID_OPERATION",
      problems.locate(node),
      `${service.name}.${member.name} is overloaded, and an operation has one signature.`,
      "Make a method of each, use optional parameters, or tag it with @exclude.",
    );
    return [];
  });
}

/** A function that a class is merely given, such as a logger, is not one. */
function isMethod(node: ts.Declaration): boolean {
  if (ts.isPropertyDeclaration(node))
    return !!node.initializer && ts.isFunctionLike(node.initializer);
  return (
    ts.isMethodDeclaration(node) ||
    ts.isMethodSignature(node) ||
    ts.isPropertySignature(node)
  );
}

function readOperation(
  service: ServiceScope,
  key: string,
  signature: ts.Signature,
  comment: Comment,
  node: ts.Node,
): Operation {
  const { scope } = service;
  const { problems } = scope;
  const location = problems.locate(node);
  const name =
    nameIn(comment, "operationName", problems) ??
    checkName(
      key,
      location,
      problems,
      "Give the method another with @operationName.",
    );
  const allowed: Style[] =
    service.style === "rpc" ? ["rpc"] : ["wrapped", "bare"];
  const style = choiceIn(comment, "style", allowed, problems) ?? service.style;
  const method = {
    label: `${service.name}.${key}`,
    operation: name,
    signature,
    comment,
    single: style !== "wrapped",
  };
  const parameters = readParameters(scope, method);
  const result = readResult(scope, method, location);
  const faults = service.faults.declaredBy(comment, node);
  const oneWay = tagOf(comment, "oneWay");
  if (oneWay && (result.length > 0 || faults.length > 0))
    problems.error(
      "INVALID_OPERATION",
      oneWay.location,
      `${method.label} is one-way, so its caller gets no ${result.length > 0 ? "result" : "fault"}.`,
      "Return void and declare no fault, or remove @oneWay.",
    );

  const fields = parameters.flatMap((it) =>
    it.from === "context" ? [] : [it.field],
  );
  checkUnique(fields, "parameters", "Rename one with @paramName.", problems);
  const body = parameters.flatMap((it) =>
    it.from === "body" ? [it.field] : [],
  );
  const message = (
    element: string,
    fields: Field[],
    isRenamed: boolean,
  ): Message =>
    style === "rpc"
      ? rpcMessage(scope, name, fields)
      : style === "bare" && fields[0]
        ? bareMessage(scope, isRenamed ? fields[0].name : element, fields)
        : wrappedMessage(scope, element, fields, location);
  return {
    name,
    method: key,
    documentation: comment.text,
    action: uriIn(comment, "action", problems),
    parameters,
    input: message(name, body, body[0]?.name !== body[0]?.key),
    output: oneWay
      ? undefined
      : message(`${name}Response`, result, !!tagOf(comment, "resultName")),
    faults,
    location,
  };
}

function readResult(
  scope: Scope,
  method: Method,
  location: SourceLocation,
): Field[] {
  const { checker, problems } = scope;
  const declared = method.signature.getReturnType();
  const type = checker.getAwaitedType(declared) ?? declared;
  const { members, nullable } = alternativesOf(type);
  if (members.length === 0 && !nullable) return [];
  const written = method.signature.getDeclaration().type;
  const isPromise = type !== declared && !!follow(checker, written).node;
  const site = {
    location,
    label: `The result of ${method.label}`,
    stem: `${pascalCase(method.operation)}Result`,
    node: isPromise ? argumentNode(checker, written) : written,
  };
  const name = nameIn(method.comment, "resultName", problems) ?? "return";
  // Facets in a method's comment are about its result.
  const comment = {
    ...method.comment,
    text: tagOf(method.comment, "returns")?.text || undefined,
  };
  return [
    scope.field(type, site, {
      key: "return",
      name,
      comment,
      single: method.single,
    }),
  ];
}

function wrappedMessage(
  scope: Scope,
  name: string,
  fields: Field[],
  location: SourceLocation,
): Message {
  const type = Object.assign(
    complexType(scope, "object", madeNaming(scope, name, RANK.wrapper)),
    { fields },
  );
  const element: Field = {
    key: name,
    name,
    as: "element",
    type,
    optional: false,
    nullable: false,
    location,
  };
  return { element, wraps: true, fields };
}

function bareMessage(scope: Scope, name: string, fields: Field[]): Message {
  const [field, second] = fields as [Field, Field?];
  const hint = "Put it in an object, or use @style wrapped.";
  if (second)
    scope.problems.error(
      "INVALID_OPERATION",
      second.location,
      `${second.key} is a second parameter, and a bare operation's body has one element.`,
      hint,
    );
  if (field.optional)
    scope.problems.error(
      "INVALID_OPERATION",
      field.location,
      `${field.key} is optional, and a bare operation's element is always there.`,
      hint,
    );
  return { element: { ...field, name }, wraps: false, fields };
}

function rpcMessage(scope: Scope, operation: string, fields: Field[]): Message {
  for (const { key, optional, nullable, fixed, type, location } of fields) {
    const flaw = optional
      ? "optional"
      : nullable
        ? "null"
        : (fixed ?? (isDataHandler(type) && "a DataHandler"));
    if (flaw)
      scope.problems.error(
        "INVALID_OPERATION",
        location,
        `${key} is a part of an rpc message, which cannot be ${fixed ? `only ${flaw}` : flaw}.`,
        "Put it in an object, or use @style wrapped.",
      );
  }
  const parts = fields.map((it) => ({
    ...it,
    type: withName(scope, it.type, pascalCase(operation) + pascalCase(it.name)),
  }));
  return { element: undefined, wraps: true, fields: parts };
}
