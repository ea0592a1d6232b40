// Checks that a subject wrote the values that it was given, with no code of ours.
import { DOMParser } from "@xmldom/xmldom";
import type { Element } from "@xmldom/xmldom";

type Fact = [place: string, text: string];

/** Every element, attribute and text, without the prefixes. */
function facts(element: Element, found: Fact[] = []): Fact[] {
  const place = `{${element.namespaceURI}}${element.localName}`;
  const children = [...element.childNodes].filter((it) => it.nodeType === 1);
  found.push([
    `${place} with ${children.length} children`,
    children.length > 0 ? "" : element.textContent!,
  ]);
  const attributes = [...element.attributes]
    .filter(({ name }) => !name.startsWith("xmlns"))
    .sort((a, b) => a.localName!.localeCompare(b.localName!));
  for (const { localName, value } of attributes) {
    const text = localName === "type" ? value.replace(/.*:/, "") : value;
    found.push([`${place}/@${localName}`, text]);
  }
  for (const child of children) facts(child as Element, found);
  return found;
}

function bodyFacts(xml: string) {
  const document = new DOMParser().parseFromString(xml, "text/xml");
  return facts(document.getElementsByTagNameNS("*", "Body")[0]);
}

/** A number or an instant has several spellings. */
const sameValue = (a: string, b: string) =>
  a === b ||
  (a !== "" && b !== "" && Number(a) === Number(b)) ||
  (a.includes("T") && Date.parse(a) === Date.parse(b));

/** Throws at the first difference between the bodies of two lists of envelopes. */
export function assertSameContent(
  who: string,
  written: string[],
  given: string[],
) {
  const [actual, expected] = [written, given].map((it) =>
    it.flatMap(bodyFacts),
  );
  for (let at = 0; at < Math.max(actual.length, expected.length); at++) {
    const [a, b] = [actual[at], expected[at]];
    if (!a || !b || a[0] !== b[0] || !sameValue(a[1], b[1]))
      throw new Error(`${who} wrote ${a?.join(": ")} for ${b?.join(": ")}`);
  }
}
