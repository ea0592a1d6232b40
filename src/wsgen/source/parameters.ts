import { ts } from "ts-morph";
import { pascalCase } from "../../mapping/names.js";
import type { Parameter } from "../model.js";
import type { Scope } from "../types/scope.js";
import { checkName, commentOf, nameIn, tagOf, tagsOf } from "./comments.js";
import type { Comment, Tag, TagName } from "./comments.js";
import { hasMembers } from "./symbols.js";

export interface Method {
  /** For messages: `Shop.placeOrder`. */
  readonly label: string;
  readonly operation: string;
  readonly signature: ts.Signature;
  readonly comment: Comment;
  /** Its body's elements cannot repeat. */
  readonly single: boolean;
}

export function readParameters(scope: Scope, method: Method): Parameter[] {
  const { checker, problems } = scope;
  const nodes = method.signature.parameters.map(
    (it) => it.valueDeclaration as ts.ParameterDeclaration | undefined,
  );
  // As in JAX-WS, for one that has no name.
  const keys = method.signature.parameters.map(({ name }, index) =>
    /^__\d+$/.test(name) ? `arg${index}` : name,
  );
  const headers = byParameter(scope, method, "header", keys);
  const renames = byParameter(scope, method, "paramName", keys);

  return method.signature.parameters.map((symbol, index) => {
    const type = checker.getTypeOfSymbol(symbol);
    if (
      hasMembers(
        type.getNonNullableType(),
        "responseSoapHeaders",
        "transportHeaders",
        "principal",
      )
    )
      return { from: "context" };
    const [key, node] = [keys[index]!, nodes[index]];
    const location = problems.locate(node ?? method.signature.getDeclaration());
    const own = commentOf(node, problems);
    const comment = {
      ...own,
      text: own.text ?? descriptionOf(method.comment, key),
    };
    const header = headers.get(key) ?? tagOf(own, "header");
    const renamed = header?.value ? header : renames.get(key);
    const name = renamed
      ? checkName(renamed.value, renamed.location, problems)
      : (nameIn(own, "xmlName", problems) ??
        checkName(
          key,
          location,
          problems,
          `Give the parameter another with @paramName ${key} name.`,
        ));
    const site = {
      location,
      label: `${method.label}(${key})`,
      stem: header
        ? pascalCase(name)
        : pascalCase(method.operation) + pascalCase(name),
      node: node?.type,
    };
    const optional = !!node && checker.isOptionalParameter(node);
    const field = scope.field(type, site, {
      key,
      name,
      comment,
      optional,
      single: method.single || !!header,
    });
    const rest = !!node?.dotDotDotToken;
    // A default before a required parameter lets `undefined` in too.
    return {
      from: header ? "header" : "body",
      field: node?.initializer ? { ...field, optional: true } : field,
      rest,
    };
  });
}

/** Tags of the method that start with a parameter's name. Their value is the rest. */
function byParameter(
  scope: Scope,
  method: Method,
  name: TagName,
  keys: readonly string[],
): Map<string, Tag> {
  const tags = new Map<string, Tag>();
  for (const tag of tagsOf(method.comment, name)) {
    const [, key = "", value = ""] = /^(\S*)\s*(.*)$/.exec(tag.value) ?? [];
    if (keys.includes(key)) tags.set(key, { ...tag, value });
    else {
      scope.problems.error(
        "INVALID_TAG",
        tag.location,
        `${method.label} has no parameter ${JSON.stringify(key)}.`,
        `Write @${name} parameter XmlName. Its parameters are: ${keys.join(", ") || "none"}.`,
      );
    }
  }
  return tags;
}

function descriptionOf(comment: Comment, key: string): string | undefined {
  for (const { text } of tagsOf(comment, "param")) {
    const [, name, description] =
      /^(?:\{.*?\}\s+)?\[?([^\s\]=]*)\S*[\s-]*([^]*)$/.exec(text)!;
    if (name === key) return description || undefined;
  }
  return undefined;
}
