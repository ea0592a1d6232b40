// Finds the operation of an http: port by its location, in time linear in the URL.
import type {
  HttpBindingDescriptor,
  HttpOperationDescriptor,
} from "../../binding/service-descriptors.js";
import { namesIn, parseLocation } from "./location.js";
import type { Location, Pattern } from "./location.js";
import type { RequestLine } from "./request-line.js";
import { decodePairs, decodeUrlText } from "./url-text.js";
import type { Pairs } from "./url-text.js";

export interface Match {
  readonly operation: {
    readonly name: string;
    readonly descriptor: HttpOperationDescriptor;
  };
  /** The parameters of the location, followed by the rest of the query's. */
  readonly parameters: Pairs;
}

/**
 * Finds the first occurrence of `literal`, at or after `from`, that is not
 * within a percent-escape.
 */
function find(text: string, literal: string, from: number): number {
  let at = text.indexOf(literal, from);
  while (at > 0 && (text[at - 1] === "%" || text[at - 2] === "%"))
    at = text.indexOf(literal, at + 1);
  return at;
}

/**
 * Matches text to a pattern, and adds the still escaped values to `found`. Each
 * value ends where the next literal first occurs.
 */
function matches(pattern: Pattern, text: string, found: Pairs): boolean {
  const first = pattern[0]!;
  if (pattern.length === 1) return text === first;
  const last = pattern.at(-1)!;
  if (!text.startsWith(first) || !text.slice(first.length).endsWith(last))
    return false;
  const inner = text.slice(first.length, text.length - last.length);
  let at = 0;
  for (let index = 1; index < pattern.length; index += 2) {
    const literal = pattern[index + 1]!;
    const end =
      index + 2 === pattern.length ? inner.length : find(inner, literal, at);
    if (end < 0) return false;
    found.push([pattern[index]!, inner.slice(at, end)]);
    at = end + literal.length;
  }
  return true;
}

function parametersFor(
  location: Location,
  { path, query, anchored }: RequestLine,
): Pairs | undefined {
  const wanted = location.segments.filter(
    (it, index, all) => index < all.length - 1 || it.join() !== "",
  );
  const given = path.replace(/\/$/, "").split("/").slice(1);
  const skipped = given.length - wanted.length;
  if (skipped < 0 || (anchored && skipped > 0)) return undefined;
  const found: Pairs = [];
  if (!wanted.every((it, index) => matches(it, given[skipped + index]!, found)))
    return undefined;

  const rest = query.split("&");
  for (const [name, pattern] of location.query) {
    const index = rest.findIndex((it) => `${it}=`.startsWith(`${name}=`));
    if (index < 0) return undefined;
    const value = rest
      .splice(index, 1)[0]!
      .slice(name.length + 1)
      .replaceAll("+", "%20");
    if (!matches(pattern, value, found)) return undefined;
  }
  return [
    ...found.map(([name, value]) => [name, decodeUrlText(value)] as const),
    ...decodePairs(rest.join("&")),
  ];
}

/** `/orders/new` goes before `/orders/(id)`, and that before `/(id)`. */
function bySpecificity(a: Location, b: Location): number {
  const open = ({ segments }: Location): number =>
    segments.flatMap(namesIn).length;
  return (
    b.segments.length - a.segments.length ||
    open(a) - open(b) ||
    b.query.length - a.query.length
  );
}

/**
 * Makes a router that gives every operation that fits a request, the most
 * specific first, since overloads may share a location.
 */
export function createRouter(
  binding: HttpBindingDescriptor,
): (line: RequestLine) => Match[] {
  const routes = Object.entries(binding.operations)
    .map(([name, descriptor]) => ({
      operation: { name, descriptor },
      location: parseLocation(descriptor),
    }))
    .sort((a, b) => bySpecificity(a.location, b.location));
  return (line) => {
    const found: Match[] = [];
    let best: Location | undefined;
    for (const { operation, location } of routes) {
      if (best && bySpecificity(best, location) !== 0) break;
      const parameters = parametersFor(location, line);
      if (!parameters) continue;
      best = location;
      found.push({ operation, parameters });
    }
    return found;
  };
}
