import { generate } from "wsimport";
import { documented } from "../../src/mapping/deprecation.js";
import {
  complexType,
  element,
  extension,
  OPTIONAL,
  rootKit,
  rootOf,
  schemaOf,
  sequence,
  wsdlOf,
} from "../support/contract.js";
import { compile } from "../support/typescript.js";
import {
  linkPackage,
  readFiles,
  temporaryFolder,
  writeFiles,
  wsimport,
} from "../support/workspace.js";

const optional = (...names) =>
  sequence(names.map((name) => element(name, "xs:string", OPTIONAL)));
const restriction = (base, content) =>
  `<xs:complexContent><xs:restriction base="${base}">${content}</xs:restriction></xs:complexContent>`;
const note = (text) =>
  `<xs:annotation><xs:documentation>${text}</xs:documentation></xs:annotation>`;

async function project(wsdl, options = {}) {
  const cwd = temporaryFolder({
    "package.json": { type: "module" },
    "a.wsdl": wsdl,
  });
  linkPackage(cwd, "@types/node");
  await generate({ wsdl: "a.wsdl", cwd, outDir: "out", ...options });
  return cwd;
}

async function complaints(schema, code, options = {}) {
  const cwd = await project(wsdlOf(schemaOf(schema)), options);
  writeFiles(cwd, {
    "use.ts": `import type * as T from "./out/index.js";\n${code}`,
  });
  return compile(cwd);
}

test("a property that a descendant restricts away can be read from the base's place", async () => {
  const schema =
    complexType("Message", optional("subject", "body", "cc", "constructor")) +
    complexType("Reply", restriction("t:Message", optional("body"))) +
    complexType("Forward", extension("t:Reply", optional("cc"))) +
    complexType("Receipt", restriction("t:Reply", "")) +
    rootOf(sequence([element("message", "t:Message")]));
  const code = `
    export const subject = (root: T.Root): string | undefined => root.message.subject;
    export const body = (root: T.Root): string | undefined => root.message.body;
    export const forward: T.AnyMessage = { $type: "Forward", cc: "Ann" };
    // @ts-expect-error
    export const reply: T.AnyMessage = { $type: "Reply", subject: "Hello" };`;
  expect(await complaints(schema, code)).toBe("");
}, 60_000);

describe("@deprecated", () => {
  const isTagged = (text) => documented("oldId", text).tags !== undefined;

  test.each([
    "Deprecated",
    "DEPRECATED: use id.",
    "[Obsolete] The id.",
    "Obsolete property.",
    "The id. Deprecated since 2.0.",
    "@deprecated use id",
    "The id (deprecated).",
    "The id.<p>This field is\n <b>deprecated</b> and will be removed.",
    "Note: this operation has been deprecated in favor of find.",
    "As of version 3.1, the oldId element is obsolete.",
  ])("follows from %j", (text) => expect(isTagged(text)).toBe(true));

  test.each([
    "This field is not deprecated.",
    "Not deprecated.",
    "Replaces the deprecated oldId.",
    "Whether this field is deprecated.",
    "Deprecated items are left out.",
    "The name element is deprecated.",
    "This field will be deprecated.",
    "This object is obsolete when its lease ends.",
    "One of: new, old (deprecated).",
    "The state. Active: in use. Obsolete: not in use.",
    "The state.<ul><li>Deprecated</li></ul>",
  ])("does not follow from %j", (text) => expect(isTagged(text)).toBe(false));

  test("marks types, properties, enumerations and operations, but no enumeration for one value", async () => {
    const old = note("Deprecated.");
    const enumeration = (name, own, ofValue) =>
      `<xs:simpleType name="${name}">${own}<xs:restriction base="xs:string"><xs:enumeration value="a">${ofValue}</xs:enumeration></xs:restriction></xs:simpleType>`;
    const schema =
      complexType("Old", old + optional("kept")) +
      enumeration("Size", old, "") +
      enumeration("Color", "", old) +
      rootOf(
        sequence([`<xs:element name="id" type="xs:int">${old}</xs:element>`]),
      );
    const wsdl = wsdlOf(schemaOf(schema)).replace(
      '<operation name="echo">',
      "$&<documentation>Obsolete.</documentation>",
    );
    const index = readFiles(await project(wsdl))["out/index.ts"];
    const marked = index.matchAll(
      /@deprecated\s+\*\/\s+(?:export \w+ |readonly )?(\w+)/g,
    );
    expect([...marked].map(([, name]) => name).sort()).toEqual([
      "Old",
      "Size",
      "SizeValues",
      "echo",
      "id",
    ]);
  });
});

const records =
  complexType("Entry", optional("id"), 'abstract="true"') +
  complexType(
    "Customer",
    extension("t:Entry", sequence([element("field", "t:Field", OPTIONAL)])),
  ) +
  complexType("sales-order", extension("t:Entry", optional("total"))) +
  complexType("Vendor", extension("t:Entry", optional("terms"))) +
  complexType("Field", "", 'abstract="true"') +
  complexType("TextField", extension("t:Field", optional("text"))) +
  rootOf(sequence([element("entry", "t:Entry")]));

describe("the option types", () => {
  test("keeps the chosen descendants, and all those of other bases", async () => {
    const { contract } = await rootKit(records, {
      types: ["Customer", "sales-order"],
    });
    expect(Object.keys(contract.schema.types)).toEqual([
      "Customer",
      "Entry",
      "Field",
      "Root",
      "SalesOrder",
      "TextField",
    ]);
  });

  test("reads another as the base, and names the way out", async () => {
    const kit = await rootKit(records, { types: ["Customer"] });
    const messages = [];
    const { value } = kit.readAll(
      '<entry xsi:type="t:Vendor"><id>7</id><terms>net</terms></entry>',
      {
        onWarning: ({ message }) => messages.push(message),
      },
    );
    expect(value).toEqual({ entry: { id: "7" } });
    expect(messages[0]).toMatch(/t:Vendor.*read as Entry.*--types/);
    kit.roundTrip({ entry: { $type: "Customer", id: "7" } });
  });

  test("admits an abstract base in its place's type", async () => {
    const code = `
      export const other: T.Root = { entry: { id: "7" } };
      export const field = ({ entry }: T.Root) => entry.$type === "Customer" && entry.field;
      // @ts-expect-error
      export const unchecked = ({ entry }: T.Root) => entry.field;
      // @ts-expect-error
      export const bare: T.AnyField = {};`;
    expect(await complaints(records, code, { types: "Customer" })).toBe("");
  }, 60_000);

  test("suggests a name", async () => {
    const cwd = temporaryFolder({ "a.wsdl": wsdlOf(schemaOf(records)) });
    const { status, stderr } = await wsimport(
      ["a.wsdl", "--types", "Vendor,Custmer"],
      { cwd },
    );
    expect(status).toBe(1);
    expect(stderr).toContain("Did you mean Customer?");
  });
});

test("describe takes a type's name", async () => {
  const cwd = temporaryFolder({ "a.wsdl": wsdlOf(schemaOf(records)) });
  const describe = (...args) =>
    wsimport(["describe", "a.wsdl", ...args], { cwd });
  const { stdout } = await describe("--types", "Customer");
  expect(stdout).toMatch(
    /^Customer extends Entry \{[^]*TextField extends Field/,
  );
  expect(stdout).not.toContain("Vendor");
  const { types } = JSON.parse(
    (await describe("sales-order", "--json")).stdout,
  );
  expect(Object.keys(types)).toEqual(["SalesOrder"]);
  expect((await describe("Vendr")).stderr).toContain("Did you mean Vendor?");
}, 30_000);
