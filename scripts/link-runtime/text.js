// Gives each declaration its text under the unique names. Prettier needs many
// seconds for the whole runtime, so it sees only what may have to be laid out anew.
import { format } from "prettier";

const WIDTH = 80;
const EXPORT = "export ";
const SEPARATOR = "// The next declaration.";

function renamed(text, { references, codeStart, end }) {
  let result = "";
  let position = codeStart;
  for (const { name, start, symbol, isShorthand } of references) {
    if (symbol.unique === name) continue;
    result += text.slice(position, start);
    result += isShorthand ? `${name}: ${symbol.unique}` : symbol.unique;
    position = start + name.length;
  }
  return result + text.slice(position, end);
}

/** Whether the start of a declaration may take fewer lines without `export`. */
function mayTighten(text, { codeStart, bodyStart, end }) {
  const head = text.slice(codeStart, bodyStart ?? end);
  if (!head.includes("\n") || /^.*(?<!\()\{\n/.test(head)) return false;
  const isPlainSignature = bodyStart !== undefined && !head.includes("{");
  return !isPlainSignature || head.replace(/\s+/g, " ").length < WIDTH + 12;
}

/** The `comments`, `code` and, where it is more than a cut, `unexported` of each statement. */
export async function textsOf(modules) {
  const texts = new Map();
  const untidy = [];
  for (const { text, statements } of modules)
    for (const statement of statements) {
      const { start, codeStart, end, isExported } = statement;
      const before = text.slice(start, codeStart);
      const result = {
        followsClosely: /^\n(?!\n)/.test(before),
        comments: before.trimStart(),
        code: renamed(text, statement),
      };
      texts.set(statement, result);
      const isRenamed = result.code !== text.slice(codeStart, end);
      if (isRenamed) untidy.push([result, "code"]);
      if (isExported && (isRenamed || mayTighten(text, statement))) {
        result.unexported = result.code.slice(EXPORT.length);
        untidy.push([result, "unexported"]);
      }
    }
  const joined = untidy.map(([it, key]) => it[key]).join(`\n${SEPARATOR}\n`);
  const tidy = (await format(joined, { parser: "typescript" })).split(
    SEPARATOR,
  );
  untidy.forEach(([it, key], index) => (it[key] = tidy[index].trim()));
  for (const it of texts.values())
    if (it.unexported === it.code.slice(EXPORT.length)) delete it.unexported;
  return texts;
}
