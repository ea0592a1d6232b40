import { parseContentType } from "../../spi.js";

/**
 * Whether an Accept header wants `own` at least as much as `xml`. A wildcard
 * does not ask for it, so a header that does not name it has no say.
 */
export function prefers(
  accept: string | undefined,
  own: string,
  xml: string,
): boolean | undefined {
  if (!accept?.toLowerCase().includes(own)) return undefined;
  const weights = new Map<string, number>();
  for (const range of accept.split(",")) {
    const { mediaType, parameters } = parseContentType(range);
    weights.set(mediaType, Number(parameters.get("q") ?? 1) || 0);
  }
  const weight = weights.get(own);
  if (weight === undefined) return undefined;
  const rival =
    weights.get(xml) ??
    weights.get(xml.replace(/\/.*/, "/*")) ??
    weights.get("*/*");
  return weight > 0 && weight >= (rival ?? 0);
}
