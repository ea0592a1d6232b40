import fs from "node:fs";
import { dirname, join } from "node:path";
import { compile } from "../support/typescript.js";
import {
  linkPackage,
  root,
  shopWsdl,
  succeed,
  temporaryFolder,
  writeFiles,
} from "../support/workspace.js";

const docs = fs
  .readdirSync(join(root, "docs"), { recursive: true })
  .filter((name) => name.endsWith(".md"))
  .map((name) => `docs/${name.replaceAll("\\", "/")}`);
const pages = ["README.md", ...docs];
const read = (page) => fs.readFileSync(join(root, page), "utf8");

const FENCED = /^ *```(\w*)\n([^]*?)^ *```$/gm;
const proseOf = (page) => read(page).replace(FENCED, "");

function linksOf(text) {
  return [...text.replace(/`[^`\n]*`/g, "").matchAll(/\]\(([^)]+)\)/g)]
    .map(([, target]) => target)
    .filter((target) => !/^https?:/.test(target));
}

/** As GitHub makes them of headings. */
function anchorsOf(page) {
  return [...proseOf(page).matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, "")
      .replaceAll(" ", "-"),
  );
}

/** A block after a comment with a path is that file of an application, which frameworks.test.ts runs. */
const QUOTED = /^<!-- (fixtures\/\S+) -->\n\n```ts\n([^]*?)^```$/gm;

/** A block that starts with `// src/name.ts` is that file, for others to import. */
function snippetsOf(page) {
  const text = read(page).replace(QUOTED, (it) => it.replace(/.+/g, ""));
  return [...text.matchAll(FENCED)]
    .filter(([, language]) => /^(ts|typescript)$/.test(language))
    .map(({ 2: code, index }) => {
      const line = text.slice(0, index).split("\n").length;
      const name =
        /^\/\/ src\/(\S+)/.exec(code)?.[1] ??
        `${page.replaceAll("/", "-")}-${line}.ts`;
      // The padding makes the compiler's line numbers those of the page.
      return [name, `${"\n".repeat(line)}${code}export {};\n`];
    });
}

test("each relative link and anchor resolves", () => {
  const broken = pages.flatMap((page) =>
    linksOf(proseOf(page))
      .filter((link) => {
        const [path, anchor] = link.split("#");
        const target = path ? join(dirname(page), path) : page;
        if (!fs.existsSync(join(root, target))) return true;
        return anchor !== undefined && !anchorsOf(target).includes(anchor);
      })
      .map((link) => `${page}: ${link}`),
  );
  expect(broken).toEqual([]);
});

test("the manual's index has each page once", () => {
  const listed = linksOf(read("docs/README.md")).map((it) => `docs/${it}`);
  expect([...listed, "docs/README.md"].sort()).toEqual([...docs].sort());
});

test("each recipe quotes the file that is run", () => {
  const quotes = pages.flatMap((page) => [...read(page).matchAll(QUOTED)]);
  expect(quotes.length).toBeGreaterThan(5);
  for (const [, path, code] of quotes) expect(code).toBe(read(path));
});

test("each TypeScript snippet compiles against generated code and the package", async () => {
  const snippets = pages.flatMap(snippetsOf);
  expect(snippets.length).toBeGreaterThan(50);
  const cwd = temporaryFolder({
    "package.json": { type: "module" },
    "given.ts": read("fixtures/docs/given.ts"),
  });
  writeFiles(cwd, Object.fromEntries(snippets));
  const packages = ["@types/node", "@types/express", "fastify", "hono"];
  packages.push("redis", "wsimport", "pino", "@opentelemetry/api");
  for (const name of packages) linkPackage(cwd, name);

  const bin = (name, ...args) =>
    succeed(process.execPath, [join(root, `bin/${name}.js`), ...args], cwd);
  await Promise.all([
    bin(
      "wsimport",
      ...[shopWsdl, "-d", "shop", "--impl", "shop-service.ts"],
      ...["--with", "binary-xml,fast-infoset,gateway,security,tcp,testing"],
    ),
    bin(
      "wsimport",
      ...[join(root, "fixtures/docs/services.wsdl"), "-d", "vault"],
      ...["--server", "--strict", "--with", "dime,stateful"],
    ),
    bin("wsimport", join(root, "fixtures/docs/invoice.xsd"), "-d", "ubl"),
    bin(
      "wsimport",
      join(root, "fixtures/vendors/salesforce/contract.wsdl"),
      "-d",
      "salesforce",
    ),
    bin("wsgen", "shop.ts", "-d", "generated"),
  ]);
  // Each folder has its own runtime, so snippets also mix the types of copies.
  for (const name of ["cart", "files"])
    fs.cpSync(join(cwd, "vault"), join(cwd, name), { recursive: true });

  // Plain `strict`, and no DOM, whose globals would hide a missing name.
  expect(
    await compile(cwd, {
      lib: ["es2022"],
      types: ["node"],
      erasableSyntaxOnly: false,
      noImplicitReturns: false,
      noPropertyAccessFromIndexSignature: false,
      noUncheckedIndexedAccess: false,
      noUnusedLocals: false,
      noUnusedParameters: false,
    }),
  ).toBe("");
}, 300_000);
