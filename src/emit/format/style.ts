import { existsSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { stripVTControlCharacters } from "node:util";
import type * as prettier from "prettier";
import { fail } from "../../documents/diagnostics.js";
import type { TableStyle } from "../code/table.js";
import { format, loadPrettier, mayBeConfigured } from "./prettier.js";

/** The user's prettier options for one file, and what we read from them. */
export interface Style extends TableStyle {
  readonly options: prettier.Options;
  readonly printWidth: number;
  /** The columns that one `indent` takes. */
  readonly tabWidth: number;
  readonly semicolon: ";" | "";
  readonly lineEnd: string;
  /** Plugins can change anything, so nothing may bypass them. */
  readonly hasPlugins: boolean;
  /** But for line ends, it is the style of our own source. */
  readonly isDefault: boolean;
}

/** The options that can change how TypeScript is laid out. */
const DEFAULTS: prettier.Options = {
  arrowParens: "always",
  bracketSpacing: true,
  experimentalOperatorPosition: "end",
  experimentalTernaries: false,
  objectWrap: "preserve",
  printWidth: 80,
  quoteProps: "as-needed",
  semi: true,
  singleQuote: false,
  tabWidth: 2,
  trailingComma: "all",
  useTabs: false,
};

const LINE_ENDS: Readonly<Record<string, string>> = { crlf: "\r\n", cr: "\r" };

/**
 * `path` need not exist. Overrides and .editorconfig sections apply to it.
 * What the user should know is added to `notes`.
 */
export async function resolveStyle(
  path: string,
  notes = new Set<string>(),
): Promise<Style> {
  const config = await configOf(path);
  const options = { ...DEFAULTS, ...config };
  if (options.plugins?.length) {
    // They may be made for another major version, which is no reason to stop.
    await format("export {};", {
      ...options,
      parser: "babel-ts",
      filepath: path,
    }).catch((cause: unknown) => {
      options.plugins = [];
      notes.add(
        `The output is formatted without your prettier plugins: ${reasonOf(cause)}`,
      );
    });
  }
  const { printWidth = 80, tabWidth = 2 } = options;
  const hasPlugins = (options.plugins?.length ?? 0) > 0;
  return {
    options,
    printWidth,
    tabWidth,
    hasPlugins,
    indent: options.useTabs ? "\t" : " ".repeat(Math.max(0, tabWidth)),
    quote: options.singleQuote ? "'" : '"',
    semicolon: options.semi ? ";" : "",
    lineEnd: LINE_ENDS[options.endOfLine ?? "lf"] ?? "\n",
    isDefault:
      !hasPlugins &&
      Object.entries(DEFAULTS).every(
        ([name, value]) => options[name] === value,
      ),
  };
}

async function configOf(path: string): Promise<prettier.Options | null> {
  if (!mayBeConfigured(path)) return null;
  const editorconfig = hasEditorConfig(dirname(resolve(path)));
  return (await loadPrettier())
    .resolveConfig(path, { editorconfig })
    .catch((cause: unknown) => failOnConfig(path, cause));
}

/** Prettier takes many times longer to find that there is none. */
function hasEditorConfig(folder: string): boolean {
  const parent = dirname(folder);
  return (
    existsSync(join(folder, ".editorconfig")) ||
    (parent !== folder && hasEditorConfig(parent))
  );
}

export function failOnConfig(path: string, cause: unknown): never {
  fail(
    "INVALID_PRETTIER_CONFIG",
    `The prettier configuration cannot be used: ${reasonOf(cause)}`,
    {
      location: { file: path },
      hint: "Generated files follow your prettier configuration. Mend it, or install what it names.",
      cause,
    },
  );
}

function reasonOf(cause: unknown): string {
  const message = cause instanceof Error ? cause.message : String(cause);
  return stripVTControlCharacters(message).split("\n")[0] ?? "";
}
