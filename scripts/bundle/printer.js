// Makes printer.cjs: ts-morph's printer of structures, without the TypeScript
// compiler, which is nine tenths of the time that ts-morph takes to load.
// What reaches for a missing part throws, and src/emit/code/print.ts then uses the whole.
import { createHash } from "node:crypto";
import fs from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

const morph = createRequire(import.meta.url).resolve("ts-morph");
const common = createRequire(morph).resolve("@ts-morph/common");
const writer = createRequire(morph).resolve("code-block-writer");
const read = (path) => fs.readFileSync(path, "utf8");

/** ts-morph has the compiler's scanner find where a comma goes, which only a closing comment makes hard. */
function getAppendCommaPos(text) {
  const code = text.trimEnd();
  if (/\/[/*].*$|\*\/$/.test(code)) throw new Error("This needs the scanner.");
  return code === "" || code.endsWith(",") ? -1 : code.length;
}

/** Replaces what a library is known to hold, so that an upgrade cannot lose the change unnoticed. */
function replaced(text, pattern, replacement) {
  const result = text.replace(pattern, replacement);
  if (result === text) throw new Error(`ts-morph has nothing like ${pattern}.`);
  return result;
}

/** Setting up costs more than printing one statement does, so these two steps are made cheap. */
function withCheapSetUp(code) {
  // Our options never vary, so the factory, which keeps its printers, can stay.
  const shared = replaced(
    code,
    "const factory = new StructurePrinterFactory(",
    "const factory = printStructure.factory ??= new StructurePrinterFactory(",
  );
  // Each of the many writers defines its plain fields by reflection.
  return replaced(
    shared,
    /Object\.defineProperty\(this, "(\w+)", \{\s+enumerable: true,\s+configurable: true,\s+writable: true,\s+value: (.+)\s+\}\);/g,
    "this.$1 = $2;",
  );
}

async function cutPrinter() {
  const { cut } = await import("./cut.js");
  const printer = cut(
    read(morph),
    ["printStructure", "StructureKind", "VariableDeclarationKind"].map(
      (it) => `exports.${it}`,
    ),
    ["getAppendCommaPos"],
  );
  const helpers = cut(
    read(common),
    printer.names
      .filter((it) => it.startsWith("common."))
      .map((it) => it.replace("common", "exports")),
    ["exports.ts", "exports.SyntaxKind", "ts", "ts__namespace", "path"],
  );
  const contents = `"use strict";
const common = {};
(function (exports) {\n${helpers.code}\n})(common);
${getAppendCommaPos}\n${printer.code}`;
  const licences = [morph, common, writer].map((it) =>
    read(join(dirname(it), "../LICENSE")).trim(),
  );
  const { outputFiles } = await build({
    stdin: { contents, resolveDir: dirname(morph) },
    absWorkingDir: join(dirname(writer), "../.."),
    banner: {
      js: `/*! Parts of ts-morph, @ts-morph/common and code-block-writer.\n\n${licences.join("\n\n")}\n*/`,
    },
    bundle: true,
    platform: "node",
    target: "node20",
    write: false,
  });
  return withCheapSetUp(outputFiles[0].text);
}

/** Cutting takes seconds, so the result is kept in the folder `cache`. */
export async function writePrinter(target, cache) {
  const own = ["cut.js", "printer.js"].map((it) =>
    fileURLToPath(new URL(it, import.meta.url)),
  );
  const hash = createHash("sha256");
  for (const file of [morph, common, writer, ...own])
    hash.update(fs.readFileSync(file));
  const kept = join(cache, `printer-${hash.digest("hex").slice(0, 16)}.cjs`);
  if (!fs.existsSync(kept)) fs.writeFileSync(kept, await cutPrinter());
  fs.cpSync(kept, target);
}
