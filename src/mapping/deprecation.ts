// XML Schema and WSDL have no mark for deprecation, so vendors say it in prose.
// A false `@deprecated` fails a user's lint, so only a plain statement about
// the documented thing itself counts.
import type { Documentation } from "./contract.js";

const WORD = "(?:deprecated|obsolete)";
const KIND =
  "(?:api|argument|attribute|call|class|element|enum|enumeration|fault|field|flag|function|header|interface|member|message|method|object|operation|option|parameter|port|property|request|service|setting|structure|tag|type)";
const LEAD =
  /^(?:(?:note|warning|important|caution)\W+|(?:please )?note that |(?:as of|since|starting|beginning) [^,]{1,40}, )+/i;

/** "Deprecated.", "[Obsolete] …", "Deprecated since 2.0", "Obsolete property." */
const LABEL = new RegExp(
  `^(?:@deprecated\\b|[[(*_ ]*${WORD}(?: ${KIND})?(?:$|\\s*[.,:;!()\\]*_–—]|\\s+-| (?:since|as of|use|please|do not|in favou?r|(?:in|from) (?:v|release|api|\\d))))`,
  "i",
);
/** "The old id (deprecated)." In a list, the remark may be about one item. */
const REMARK = new RegExp(`^[^,:;]*[[(]${WORD}[\\])]\\.?$`, "i");
/** "Active: in use." begins a list of values, whose labels are not about the whole. */
const LIST_ITEM = /:$|^\W*\w+\s*(?::|-) /;
const STATEMENT = new RegExp(
  `^(.{1,80}?) (?:is|was|became|has been|has become)(?: (?:now|considered|marked(?: as)?))* ${WORD}\\b(?! (?:only )?(?:if|when|unless|once|for)\\b)[^?]*$`,
  "i",
);
const ITSELF = new RegExp(`^(?:this|this(?: \\w+)? ${KIND})$`, "i");
const NAMED = new RegExp(`^(?:the )?(?:${KIND} )?(\\S+)(?: ${KIND})?$`, "i");

/** The documentation of the thing called `name`, tagged if it says that the thing is deprecated. */
export function documented(
  name: string | undefined,
  text: string | undefined,
  tags: Documentation["tags"] = [],
): Documentation {
  const all = saysDeprecated(text ?? "", name)
    ? [...tags, ["deprecated", ""] as const]
    : tags;
  return all.length > 0 ? { text, tags: all } : { text };
}

function saysDeprecated(text: string, name: string | undefined): boolean {
  if (!/deprecated|obsolete/i.test(text)) return false;
  let inList = false;
  return sentencesOf(text).some((whole, index) => {
    const sentence = whole.replace(LEAD, "");
    if (!inList && LABEL.test(sentence)) return true;
    if (index === 0 && REMARK.test(sentence)) return true;
    inList ||= LIST_ITEM.test(sentence);
    const subject = STATEMENT.exec(sentence)?.[1];
    if (subject === undefined) return false;
    const word = NAMED.exec(subject)?.[1]?.replace(/["'`]/g, "");
    return (
      ITSELF.test(subject) ||
      (word !== undefined && word.toLowerCase() === name?.toLowerCase())
    );
  });
}

/** Documentation often holds HTML, of which only paragraphs matter here. */
function sentencesOf(text: string): string[] {
  return text
    .replace(/<\/?(?:p|br|div)\b[^<>]*>/gi, "\n\n")
    .replace(/<li\b[^<>]*>/gi, ":\n\n")
    .replace(/<\/?[a-z][^<>]*>/gi, "")
    .split(/\n[ \t\r]*\n|(?<=[.!?])\s/)
    .map((sentence) => sentence.replace(/\s+/g, " ").trim())
    .filter((sentence) => sentence !== "");
}
