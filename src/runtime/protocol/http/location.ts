// The `location` of an http:operation, such as `/orders/(id)?view=(view)`.
import type { HttpOperationDescriptor } from "../../binding/service-descriptors.js";
import {
  checkSegment,
  encodePairs,
  encodeText,
  invalidText,
} from "./url-text.js";
import type { Pairs } from "./url-text.js";

/**
 * A template, split into literal text at the even indexes and parameter names
 * at the odd ones.
 */
export type Pattern = readonly string[];

export interface Location {
  /** The path's segments, with their literal text escaped. */
  readonly segments: readonly Pattern[];
  readonly query: readonly (readonly [name: string, value: Pattern])[];
}

export const namesIn = (pattern: Pattern): string[] =>
  pattern.filter((_, index) => index % 2 === 1);

export function parseLocation({
  location,
  sends,
  input,
}: HttpOperationDescriptor): Location {
  const names =
    sends === "path" && "parts" in input
      ? input.parts.map((it) => it.element)
      : [];
  const patternOf = (text: string): Pattern => {
    const pattern = [""];
    for (const piece of text.split(/(\([^()]+\))/)) {
      const name = piece.slice(1, -1);
      if (piece === `(${name})` && names.includes(name)) pattern.push(name, "");
      else
        pattern[pattern.length - 1] += piece.replace(
          /[^!-~]+|["#<>\\`{}]/g,
          encodeURIComponent,
        );
    }
    return pattern;
  };
  const [path = "", query = ""] = location.split(/\?([^]*)/);
  return {
    segments: path ? path.replace(/^\//, "").split("/").map(patternOf) : [],
    query: query
      .split("&")
      .filter(Boolean)
      .map((pair) => {
        const [name = "", value = ""] = pair.split(/=([^]*)/);
        return [name, patternOf(value)];
      }),
  };
}

/**
 * Escapes a value, including the literal text that follows it in the template,
 * at which the server would split it.
 */
function escapeValue(value: string, name: string, ending: string): string {
  return encodeText(value, name).replace(/%..|./g, (it) =>
    it === ending[0] ? `%${it.charCodeAt(0).toString(16).toUpperCase()}` : it,
  );
}

/** The relative URL. Parameters that the location has no place for go in its query. */
export function fillLocation(
  { segments, query }: Location,
  parameters: Pairs,
): string {
  const used = new Set<string>();
  const fill = (pattern: Pattern): string =>
    pattern
      .map((piece, index) => {
        if (index % 2 === 0) return piece;
        const values = parameters.filter(([name]) => name === piece);
        if (values.length !== 1)
          throw invalidText(
            piece,
            "must have one value, for its place in the URL",
          );
        used.add(piece);
        const ending = index + 2 < pattern.length ? pattern[index + 1]! : "";
        return escapeValue(values[0]![1], piece, ending);
      })
      .join("");
  const path = segments.map((pattern) => {
    const text = fill(pattern);
    const [name] = namesIn(pattern);
    if (name === undefined) return text;
    // An empty segment would make the URL that of another resource.
    if (text === "") throw invalidText(name, "cannot be empty in a URL's path");
    return checkSegment(text, name);
  });
  const fixed = query.map(([name, value]) => `${name}=${fill(value)}`);
  const rest = encodePairs(parameters.filter(([name]) => !used.has(name)));
  return `${path.map((it) => `/${it}`).join("")}?${[...fixed, rest].filter(Boolean).join("&")}`;
}
