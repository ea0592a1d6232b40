// Names, comments and declarations that are legal, but unusual.
import { join } from "node:path";
import { wsgen } from "wsimport";
import { inMemory } from "wsimport/runtime";
import { compile } from "../support/typescript.js";
import { readFiles, writeFiles } from "../support/workspace.js";
import { paths, project } from "./project.js";

const source = `
  import type { Int } from "wsimport";
  import { Dog } from "./dog.js";
  import { Pet } from "./pet.js";

  interface Odd { /** @attribute */ größe: Int; __proto__: string; constructor?: string }
  interface Base<T> { id: T }
  interface Named { name: string }
  interface Both extends Base<Int>, Named {}
  interface Sub extends Base<string> { inner?: Sub }
  type Tags = "b" | "a";
  const enum One { Only = "only" }
  export class metadata { a = ""; hello() { return 1; } }
  export class Point { private constructor(readonly x: number) {} norm() { return this.x; } }
  export class Box<T> { constructor(public content: T) {} }
  export class Left { left = 1 }
  export class Right { right = 2 }

  abstract class Parent { inherited(): boolean { return true; } protected hidden(): void {} }

  /**
   * Ends a comment: --> \u0001 \${x} \` \\u
   * @webService
   * @serviceName Größe
   * @targetNamespace urn:a&b"<c>
   * @mtom 4
   */
  export class Awkward extends Parent {
    toString(): string { return "text"; }
    __proto__(odd: Odd): Odd { return odd; }
    types(both: Both, sub: Sub, tags: Readonly<Tags[]>, one: One, { x }: { x: Tags | null }) {
      return { both, sub, tags, one, x };
    }
    classes(a: metadata, point: Point, box: Box<Date>, side: Left | Right) {
      return [a.hello(), point.norm(), box instanceof Box, side.constructor.name].join();
    }
    /** @exlude */
    pet(): Pet { return new (class extends Dog { secret = 1 })(); }
    bytes(length: Int): Uint8Array { return new Uint8Array(length); }
  }

  /** @webService */
  export interface Second { ping(): Promise<void> }`;

const cwd = project(undefined, {
  "awkward.ts": source,
  "pet.ts":
    'import type { Dog } from "./dog.js";\n/** @seeAlso Dog */\nexport class Pet { name = "Rex"; friend?: Dog }',
  "dog.ts":
    'import { Pet } from "./pet.js";\nexport class Dog extends Pet { barks = true }',
});
const options = { cwd, file: "awkward.ts", outDir: "out", runtime: "package" };
let result, client;

beforeAll(async () => {
  result = await wsgen(options);
  const [{ server }] = result.services;
  const { createAwkwardPortEndpoint } = await import(server);
  const { createAwkwardPortClient } = await import(join(server, "../index.ts"));
  const { Awkward } = await import(join(cwd, "awkward.ts"));
  const features = [inMemory(createAwkwardPortEndpoint(new Awkward()))];
  client = createAwkwardPortClient({ endpoint: "http://127.0.0.1/", features });
});

test("a mistyped tag is a warning", () => {
  expect(result.warnings.map((it) => `${it.message} ${it.hint}`)).toEqual([
    "wsgen has no tag @exlude. Did you mean @exclude?",
  ]);
});

test("the output compiles", async () => {
  expect(
    await compile(cwd, {
      paths,
      types: ["node"],
      erasableSyntaxOnly: false,
      noImplicitOverride: false,
    }),
  ).toBe("");
});

test("names that every object has are data", async () => {
  const odd = JSON.parse('{"größe": 1, "__proto__": "p"}');
  expect(Object.entries((await client.__proto__({ odd })).return)).toEqual(
    Object.entries(odd),
  );
  expect(await client.toString()).toEqual({ return: "text" });
  expect(await client.inherited()).toEqual({ return: true });
});

test("several bases, a generic base, a destructured parameter and an inferred result", async () => {
  const values = {
    both: { id: 1, name: "n" },
    sub: { id: "a", inner: { id: "b" } },
    tags: ["b"],
    one: "only",
  };
  expect((await client.types({ ...values, arg4: { x: null } })).return).toEqual(
    { ...values, x: null },
  );
});

test("classes of all kinds are made, and an unknown subclass goes as the nearest known", async () => {
  const reply = await client.classes({
    a: { a: "" },
    point: { x: 2 },
    box: { content: new Date(0) },
    side: { $type: "Right", right: 3 },
  });
  expect(reply.return).toBe("1,2,true,Right");
  expect((await client.pet()).return).toEqual({
    $type: "Dog",
    name: "Rex",
    barks: true,
  });
});

test("@mtom's threshold reaches the endpoint", async () => {
  const partsFor = async (length) =>
    (await client.bytes.withResponse({ length })).attachments.known.length;
  expect([await partsFor(3), await partsFor(4)]).toEqual([0, 1]);
});

test("unrelated code changes nothing, and a service that goes takes its files along", async () => {
  const before = readFiles(join(cwd, "out"));
  expect(Object.keys(before)).toEqual(
    expect.arrayContaining(["Gr_f6_dfe.wsdl", "SecondService/server.ts"]),
  );
  writeFiles(cwd, {
    "awkward.ts": `export const early: "a" | "b" = "a";\n${source.replace(/\/\*\* @webService \*\/[^]*/, "")}`,
  });
  await wsgen(options);
  const after = readFiles(join(cwd, "out"));
  expect(Object.keys(after).join(" ")).toBe(
    ".gitattributes .wsimport-manifest.json Gr_f6_dfe.wsdl Gr_f6_dfe_schema1.xsd descriptors.ts index.ts metadata.ts server.ts values.ts",
  );
  for (const name of ["Gr_f6_dfe.wsdl", "Gr_f6_dfe_schema1.xsd"])
    expect(after[name]).toBe(before[name]);
});
