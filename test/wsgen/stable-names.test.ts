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
export interface Mail { mail: string }
export interface Phone { phone: string }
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
  Extending: 'add(it: Omit<Invoice, "id"> & { note: string }): void;',
  Choosing: `add(it: (Draft & { op: "new" }) | { op: "none" }): void;`,
};
// Places that share a type, and the names that the first release gave.
const SHARING = {
  Tuples: [
    "a(it: [number, number]): void; b(it: [number, number]): void;",
    ["AIt"],
  ],
  Choices: ["a(it: Mail | Phone): void; b(it: Mail | Phone): void;", ["AIt"]],
  Generics: [
    "a(): Page<string>; b(): Page<number>;",
    ["PageOfNumber", "PageOfNumberMeta", "PageOfString"],
  ],
  Indexed: [
    `a(it: Invoice["payment"]): void; b(it: Invoice["payment"]): void;`,
    ["AIt", "AItCard", "AItCash"],
  ],
  Borrowed: [
    `a(it: Pick<Invoice, "lines">): void;`,
    [
      "PickOfInvoiceAndLines",
      "PickOfInvoiceAndLinesLines",
      "PickOfInvoiceAndLinesLinesSize",
    ],
  ],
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
  for (const [name, [body]] of Object.entries(SHARING))
    services.push(service(name, body));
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

test("a utility type uses its argument's types", () => {
  const { OmitOfInvoiceAndId, ...rest } = published["OmittingLast"];
  expect(OmitOfInvoiceAndId).toMatch(/type="\w+:InvoiceLines"/);
  expect(Object.keys(rest).join()).not.toContain("OmitOf");
  expect(published["AliasingLast"].Draft).toMatch(/type="\w+:InvoiceLines"/);
});

test.each(Object.keys(SHARING))("%s keep their released names", (name) => {
  const names = Object.keys(published[name]).filter((it) => /^[A-Z]/.test(it));
  expect(names.sort()).toEqual(SHARING[name][1]);
});
