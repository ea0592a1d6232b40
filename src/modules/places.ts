// Finds where in a user's module something went wrong. It is loaded only then.
import { ts } from "ts-morph";
import type { SourceLocation } from "../documents/diagnostics.js";
import { positionAt } from "../documents/lines.js";
import { isJson } from "./resolve.js";
import { originalPlace } from "./transpile.js";

export function placeOfError(
  error: unknown,
  file: string,
  text: string,
): SourceLocation {
  const { stack = "", message = "" } = Object(error) as Partial<Error>;
  if (isJson(file)) {
    const told = /at position (\d+)/.exec(message)?.[1];
    const offset = told
      ? Number(told)
      : ts.parseConfigFileTextToJson(file, text).error?.start;
    return offset === undefined ? { file } : placeAt(file, text, offset);
  }
  const [, line, column] =
    /^(\d+):(\d+)/.exec(stack.split(`${file}:`)[1] ?? "") ?? [];
  return {
    file,
    ...(line && originalPlace(text, Number(line), Number(column))),
  };
}

/**
 * A config is code, so this is the literal that looks most like `object`: it
 * has the key, and the most keys and strings in common.
 */
export function placeOfKey(
  file: string,
  text: string,
  object: object,
  key?: string,
): SourceLocation {
  const root = isJson(file)
    ? ts.parseJsonText(file, text)
    : ts.createSourceFile("config.ts", text, ts.ScriptTarget.Latest);
  const values = new Map<unknown, unknown>(Object.entries(object));
  const nameOf = ({ name }: ts.ObjectLiteralElementLike): string | undefined =>
    name && "text" in name ? name.text : undefined;
  const likeness = (property: ts.ObjectLiteralElementLike): number => {
    if (!values.has(nameOf(property))) return -1;
    if (!ts.isPropertyAssignment(property)) return 1;
    const { initializer } = property;
    if (!ts.isStringLiteralLike(initializer)) return 1;
    return initializer.text === values.get(nameOf(property)) ? 2 : 0;
  };
  let best: { node: ts.Node; score: number } | undefined;
  const visit = (node: ts.Node): void => {
    if (ts.isObjectLiteralExpression(node)) {
      const { properties } = node;
      const found =
        key === undefined ? node : properties.find((it) => nameOf(it) === key);
      const score = properties.reduce((sum, it) => sum + likeness(it), 0);
      if (found && score > (best?.score ?? -Infinity))
        best = { node: found, score };
    }
    ts.forEachChild(node, visit);
  };
  visit(root);
  return best ? placeAt(file, text, best.node.getStart(root)) : { file };
}

function placeAt(file: string, text: string, offset: number): SourceLocation {
  const source = { text };
  return { file, ...positionAt(source, offset), source };
}
