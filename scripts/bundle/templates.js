// Makes templates.cjs: the built-in templates, compiled by handlebars, by their text.
import fs from "node:fs";
import { join } from "node:path";
import handlebars from "handlebars";

export function writeTemplates(target, folder) {
  const rows = fs
    .readdirSync(folder)
    .sort()
    .map((name) => {
      const text = fs
        .readFileSync(join(folder, name), "utf8")
        .replaceAll("\r\n", "\n");
      // These are the options of src/emit/templates.ts.
      const code = handlebars.precompile(text, {
        noEscape: true,
        strict: true,
      });
      return `[${JSON.stringify(text)}, ${code}]`;
    });
  fs.writeFileSync(
    target,
    `module.exports = new Map([${rows.join(",\n")}]);\n`,
  );
}
