import { count } from "../../emit/count.js";
import type { Change, ContractDiff } from "../../toolbox/diff.js";
import { linesText } from "./terminal.js";

const HEADINGS = {
  breaking: "Breaks existing clients:",
  code: "Existing clients keep working; breaks only code that is compiled against a regenerated client:",
  compatible: "Compatible:",
} as const;

const DOCUMENT_DIRECTIONS = { request: "writing", response: "reading" };

const MAX_NAMED = 3;

function whereText({
  impact,
  directions,
  breaks,
  operations,
  ports,
  place,
}: Change): string {
  const inDocuments = ports.length === 0 && operations.length > 0;
  const messages = (impact === "breaking" ? breaks : directions).map((it) =>
    inDocuments ? DOCUMENT_DIRECTIONS[it] : `${it}s`,
  );
  const names =
    messages.length > 0 ? operations : ports.filter((it) => it !== place);
  if (ports.length === 0 && !inDocuments) return " (in no operation)";
  if (names.length === 0) return "";
  const rest = names.length - MAX_NAMED;
  const list =
    names.slice(0, MAX_NAMED).join(", ") +
    (rest > 0 ? ` and ${rest} more` : "");
  return ` (${messages.length > 0 ? `${messages.join(" and ")} of` : "in"} ${list})`;
}

export function diffText({ changes }: ContractDiff): string {
  if (changes.length === 0) return "No change that a client could notice.\n";
  const having = (impact: string): Change[] =>
    changes.filter((it) => it.impact === impact);
  const sections = Object.entries(HEADINGS).flatMap(([impact, heading]) => {
    const lines = having(impact).map(
      (it) => `  ${it.place}: ${it.message}${whereText(it)}`,
    );
    return lines.length > 0 ? [heading, ...lines, ""] : [];
  });
  return linesText([
    ...sections,
    `${count(changes.length, "change")}: ${having("breaking").length} breaking, ` +
      `${having("code").length} for code only, ${having("compatible").length} compatible.`,
  ]);
}
