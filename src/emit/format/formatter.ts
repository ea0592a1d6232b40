import { format } from "./prettier.js";
import { simpleLayout } from "./simple-layout.js";
import { failOnConfig, type Style } from "./style.js";

/** Top-level code. A file is its blocks, with a blank line between them. */
export interface Block {
  readonly code: string;
  /** It is under `// prettier-ignore`, and needs only its line ends. */
  readonly laidOut?: true;
}

/** Prettier's time and memory grow faster than the text that it is given. */
const BATCH_CHARACTERS = 30_000;
/** Parts the blocks of a batch. No text from a WSDL can start a line. */
const SEPARATOR = "\n\nwsimportBlock;\n\n";
const PRINTED_SEPARATOR = /\n\nwsimportBlock;?\n\n/;

/** The whole of a file as the user's prettier would leave it. */
export async function formatBlocks(
  blocks: readonly Block[],
  path: string,
  style: Style,
): Promise<string> {
  if (style.hasPlugins) {
    return formatText(blocks.map(({ code }) => code).join("\n\n"), path, style);
  }
  const texts = blocks.map(({ code, laidOut }) =>
    laidOut ? code : simpleLayout(code, style),
  );
  let batch = new Map<number, string>();
  let size = 0;
  const flush = async (): Promise<void> => {
    const code = [...batch.values()].join(SEPARATOR);
    const parts = (await run(code, path, style))
      .trimEnd()
      .split(PRINTED_SEPARATOR);
    [...batch.keys()].forEach((index, at) => (texts[index] = parts[at]));
    batch = new Map();
    size = 0;
  };
  for (const [index, { code }] of blocks.entries()) {
    if (texts[index] !== undefined) continue;
    batch.set(index, code.trimEnd());
    size += code.length;
    if (size >= BATCH_CHARACTERS) await flush();
  }
  if (batch.size > 0) await flush();
  return withLineEnds(`${texts.join("\n\n")}\n`, style);
}

export async function formatText(
  text: string,
  path: string,
  style: Style,
): Promise<string> {
  return withLineEnds(await run(text, path, style), style);
}

export function withLineEnds(text: string, { lineEnd }: Style): string {
  return lineEnd === "\n" ? text : text.replaceAll("\n", lineEnd);
}

async function run(text: string, path: string, style: Style): Promise<string> {
  try {
    return await format(text, {
      ...style.options,
      filepath: path,
      // The `typescript` parser is many times slower on commented code.
      parser: path.endsWith(".json") ? "json" : "babel-ts",
      endOfLine: "lf",
      requirePragma: false,
      insertPragma: false,
    });
  } catch (cause) {
    // Code that does not parse is our bug, and deserves its stack.
    if (cause instanceof Error && cause.name === "SyntaxError") throw cause;
    failOnConfig(path, cause);
  }
}
