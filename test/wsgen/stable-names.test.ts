import { describeFile } from "../../src/wsgen/describe.js";
import { project } from "./project.js";

const TYPES = `
export interface Invoice {
  id: string;
  lines: { sku: string; size: { cm: number } }[];
  place: [number, number];
  payment: { kind: "card"; last: string } | { kind: "cash" };
  contact: { mail: string } | { phone: string };
}
export type Draft = Omit<Invoice, "id">;
export interface Page<T> { items: T[]; meta: { count: number } }
export interface Tree { root: { children: Tree["root"][] } }
`;
const FIRST = `
  get(): Invoice;
  list(): Page<Invoice>;
  tree(): Tree;`;
const ADDED = {
  Omitting: 'add(it: Omit<Invoice, "id">): void;',
  Nesting: 'add(it: Partial<Pick<Invoice, "lines" | "payment">>): void;',
  Aliasing: "add(it: Draft): void;",
  Indexing:
    'add(a: Invoice["lines"], b: Invoice["payment"], c: Invoice["contact"]): void;',
  Intersecting: "add(it: Invoice & { note: string }): void;",
  Instantiating: "add(it: Page<string>): void;",
  Pairing: "add(it: [number, number]): void;",
};

/** For each service, the text of its complex types by their names. */
const published = {};
beforeAll(async () => {
  const service = (name, body) =>
    `/**\n * @webService\n * @targetNamespace urn:t\n */\nexport interface ${name} { ${body} }\n`;
  const services = Object.entries(ADDED).map(
    ([name, method]) =>
      service(`${name}Last`, FIRST + method) +
      service(`${name}First`, method + FIRST),
  );
  const text = TYPES + service("Before", FIRST) + services.join("");
  const cwd = project(undefined, { "a.ts": text });
  const described = await describeFile({ cwd, file: "a.ts" });
  for (const { service, files } of described.services) {
    const types = [...files.values()]
      .join("")
      .matchAll(/<(\w+:complexType) name="(\w+)"(?:[^>]*\/>|[^]*?<\/\1>)/g);
    published[service.declaration.name] = Object.fromEntries(
      [...types].map(([text, , name]) => [name, text]),
    );
  }
}, 120_000);

test("a type with no name is named after its place, and may contain itself", () => {
  expect(Object.keys(published["Before"])).toEqual(
    expect.arrayContaining([
      ...["InvoiceLines", "InvoiceLinesSize", "InvoicePlace", "InvoiceContact"],
      ...["InvoicePaymentCard", "PageOfInvoiceMeta", "TreeRoot"],
    ]),
  );
  expect(published["Before"].TreeRoot).toMatch(/type="\w+:TreeRoot"/);
});

test.each(Object.keys(ADDED))(
  "%s leaves each published type as it was",
  (name) => {
    expect(published[`${name}Last`]).toMatchObject(published["Before"]);
    expect(published[`${name}First`]).toMatchObject(published["Before"]);
  },
);

test("a utility type uses its argument's types, and an alias has its own", () => {
  const { OmitOfInvoiceAndId, ...rest } = published["OmittingLast"];
  expect(OmitOfInvoiceAndId).toMatch(/type="\w+:InvoiceLines"/);
  expect(Object.keys(rest).join()).not.toContain("OmitOf");
  expect(published["AliasingLast"].Draft).toMatch(/type="\w+:DraftLines"/);
});
