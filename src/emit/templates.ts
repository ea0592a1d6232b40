import { readdirSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import type Handlebars from "handlebars";
import { fail, type SourceLocation } from "../documents/diagnostics.js";
import { hasBanner } from "./banner.js";
import { format } from "./format/prettier.js";
import { packageRoot } from "./package-root.js";
import { prebuilt } from "./prebuilt.js";

// The main module would also register `.hbs` in the host's `require`.
const handlebars = (file = "cjs/handlebars.js"): typeof Handlebars =>
  createRequire(import.meta.url)(
    `handlebars/dist/${file}`,
  ) as typeof Handlebars;

/** The built-in templates by their text. They need only handlebars' small runtime. */
const compiled = prebuilt<Map<string, TemplateSpecification>>("templates");

const BUILT_IN = join(packageRoot, "templates");
const EXTENSION = /\.hbs$/i;

type Template = SourceLocation & { readonly source: { readonly text: string } };

/** Our handlebars templates, less those that a folder of the user's overrides. */
export class Templates {
  readonly #overrides = new Map<string, Template>();

  constructor(folder?: string) {
    if (folder === undefined) return;
    const known = templatesIn(BUILT_IN);
    for (const name of templatesIn(folder)) {
      const builtIn = name.replace(EXTENSION, ".hbs");
      if (!known.includes(builtIn)) {
        fail(
          "INVALID_TEMPLATE",
          "There is no template of this name to override.",
          {
            location: { file: join(folder, name) },
            hint: `The templates are ${known.join(", ")}.`,
          },
        );
      }
      const template = readTemplate(join(folder, name));
      blaming(template, () => handlebars().parse(template.source.text));
      this.#overrides.set(builtIn, template);
    }
  }

  /** Fills in `<name>.hbs`. Values must be safe as code already. */
  async render(name: string, values: object): Promise<string> {
    const override = this.#overrides.get(`${name}.hbs`);
    if (!override)
      return fill(readTemplate(join(BUILT_IN, `${name}.hbs`)), values);

    const code = blaming(override, () => fill(override, values));
    if ("banner" in values && !hasBanner(code)) {
      fail(
        "INVALID_TEMPLATE",
        "The template must have {{banner}} on a line of its own, at its top.",
        {
          location: { ...override, line: 1 },
          hint: "It tells the next run that the file may be replaced.",
        },
      );
    }
    await checkSyntax(code, override);
    return code;
  }
}

function fill({ source }: Template, values: object): string {
  const known = compiled?.get(source.text);
  if (known) return handlebars("handlebars.runtime.js").template(known)(values);
  return handlebars().compile(source.text, { noEscape: true, strict: true })(
    values,
  );
}

function templatesIn(folder: string): string[] {
  return reading(folder, () => readdirSync(folder))
    .filter((name) => EXTENSION.test(name) && !name.startsWith("."))
    .sort();
}

function readTemplate(file: string): Template {
  const text = reading(file, () => readFileSync(file, "utf8"));
  return {
    file,
    source: { text: text.replace(/^\uFEFF/, "").replaceAll("\r\n", "\n") },
  };
}

function reading<T>(file: string, read: () => T): T {
  try {
    return read();
  } catch (cause) {
    fail(
      "FILE_UNREADABLE",
      `Cannot read the templates: ${(cause as Error).message}`,
      {
        location: { file },
        hint: "Give --templates a folder of .hbs files.",
        cause,
      },
    );
  }
}

/** Turns what handlebars throws into an error at its place in the template. */
function blaming<T>(template: Template, action: () => T): T {
  try {
    return action();
  } catch (cause) {
    const { message, lineNumber, column } = cause as Error & {
      lineNumber?: number;
      column?: number;
    };
    // The parser tells its line only in words, above an excerpt of its own.
    const parsed = /^(?:Parse|Lexical) error on line (\d+)/.exec(message);
    const reason = parsed
      ? (/^Expecting .*/m.exec(message)?.[0] ?? "This text cannot be read")
      : message.replace(/ in \[object Object\]| - \d+:\d+$/g, "");
    fail("INVALID_TEMPLATE", `The template is broken: ${reason}.`, {
      location: {
        ...template,
        line: parsed ? Number(parsed[1]) : lineNumber,
        column: column === undefined ? undefined : column + 1,
      },
      hint: "docs/reference/templates.md in the wsimport package lists each template's variables.",
      cause,
    });
  }
}

async function checkSyntax(code: string, { file }: Template): Promise<void> {
  await format(code, { parser: "babel-ts" }).catch((cause: unknown) => {
    const { message, loc } = cause as Error & {
      loc?: { start: { line: number } };
    };
    const reason = message.split("\n")[0]?.replace(/\.? \(\d+:\d+\)$/, "");
    const line = loc && code.split("\n")[loc.start.line - 1];
    fail(
      "INVALID_TEMPLATE",
      `The template does not give TypeScript: ${reason}.`,
      {
        location: { file },
        hint:
          loc &&
          `Line ${loc.start.line} of what it gave is: ${line?.trim().slice(0, 200)}`,
        cause,
      },
    );
  });
}
