import { discoverExtensions } from "../../src/wsdl/discovery.js";
import { soapBinding } from "../../src/wsdl/extensions/soap-keys.js";
import { ExtensionKey } from "../../src/wsdl/model.js";
import { definitions, like, parse } from "../support/parse.js";
import { temporaryFolder } from "../support/workspace.js";

const x = (point) => `<t:x at="${point}"/>`;
const uses = (point, more) =>
  ["Input", "Output", "Fault"]
    .map((kind) => [kind.toLowerCase(), x(point + kind)])
    .map(([tag, child]) => `<${tag} name="n" ${more}>${child}</${tag}>`)
    .join("");
const text =
  definitions(`${x("definitions")}<message name="m">${x("message")}</message>
  <portType name="P">${x("portType")}<operation name="o">${x("portTypeOperation")}${uses("portTypeOperation", 'message="t:m"')}</operation></portType>
  <binding name="B" type="t:P"><soap:binding/>${x("binding")}<operation name="o">${x("bindingOperation")}${uses("bindingOperation", "")}</operation></binding>
  <service name="S">${x("service")}<port name="p" binding="t:B" t:ref="t:m">${x("port")}</port></service>`);
const points = [...text.matchAll(/at="(\w+)"/g)].map(([, point]) => point);
const run = (...extensions) => parse({ text }, { extensions });

test("every callback is called, in order, with its object and element", async () => {
  const calls = [];
  const key = new ExtensionKey("point");
  const extension = {};
  for (const stage of ["start", "finished", "postFinished"]) {
    extension[stage] = async (model) => {
      await null;
      calls.push(
        [stage, model.bindings[0]?.get(soapBinding)?.version].join(" ").trim(),
      );
    };
  }
  for (const point of points) {
    extension[`${point}Attributes`] = (object, element) => {
      expect(object.location.line).toBe(element.lineNumber);
      object.set(key, point);
      calls.push(point);
    };
    extension[`${point}Elements`] = (object, element) => {
      if (element.localName === "x")
        calls.push(`${object.get(key)} ${element.getAttribute("at")}`);
    };
  }
  const { model } = await run(extension);
  expect(points).toHaveLength(14);
  expect(calls).toEqual([
    "start",
    ...points.flatMap((it) => [it, `${it} ${it}`]),
    "finished",
    "postFinished 1.1",
  ]);
  expect(model.bindings[0].operations[0].faults[0].get(key)).toBe(
    "bindingOperationFault",
  );
});

test("a consumed element reaches no later extension; a required one must be consumed", async () => {
  const seen = [];
  const reader = (name, consumes) => ({
    definitionsElements: () => seen.push(name) && consumes,
  });
  const source = { text: definitions('<t:x wsdl:required="true"/>') };
  const extensions = [reader("a", false), reader("b", true), reader("c", true)];
  expect((await parse(source, { extensions })).warnings).toEqual([]);
  expect(seen).toEqual(["a", "b"]);
  expect((await parse(source)).warnings).toEqual([
    like("<t:x> of urn:t is marked as required"),
  ]);
});

test("the context serves an extension that imports nothing", async () => {
  const { model, diagnostics } = await run({
    portAttributes(port, element, { key, resolveQName, warn }) {
      port.set(key("ref"), resolveQName(element.getAttribute("t:ref")));
      port.addFeature({ module: "pkg", name: "make" });
      warn("Here.");
      warn("There.", port.binding);
    },
  });
  const [port] = model.services[0].ports;
  expect(port.get(new ExtensionKey("ref"))).toEqual({
    namespace: "urn:t",
    localName: "m",
  });
  expect(port.features).toEqual([{ module: "pkg", name: "make" }]);
  expect(diagnostics.map(({ location }) => location.line)).toEqual([5, 4]);
});

test("an error from another copy of the package is passed on as it is", async () => {
  const { jest } = import.meta;
  let copy;
  await jest.isolateModulesAsync(async () => {
    copy = await import("../../src/documents/diagnostics.js");
  });
  await expect(
    run({ start: () => copy.fail("CUSTOM", "Mine.") }),
  ).rejects.toThrow(/^error: Mine.$/);
});

test.each([
  [
    { portElements: (_, __, context) => context.abort("No.") },
    /^<text>:5:\d+: error: No\./,
  ],
  [
    { name: "acme", messageElements: () => JSON.parse("") },
    /^<text>:2:\d+: error: The extension acme failed in messageElements/,
  ],
  [
    { finished: () => Promise.reject(new Error("late")) },
    /failed in finished: late/,
  ],
  [
    { portElements: async () => true },
    /only start, finished and postFinished may be async/,
  ],
  [
    { portAttributes: (port) => port.addFeature({ module: "m", name: "a()" }) },
    /addFeature needs/,
  ],
])(
  "a failing extension gives a located error (%#)",
  async (extension, message) => {
    await expect(run(extension)).rejects.toThrow(message);
  },
);

describe("discovery", () => {
  const module = (name) => `export default { name: "${name}", start() {} };`;
  const installed = (name, manifest, files) =>
    Object.fromEntries(
      Object.entries({ "package.json": manifest, ...files }).map(
        ([file, content]) => [`node_modules/${name}/${file}`, content],
      ),
    );
  const listing = (name) =>
    installed(
      name,
      { wsimport: { extensions: ["./x.mjs"] } },
      { "x.mjs": module(name) },
    );

  test("takes plugins first, then direct dependencies by name, each once", async () => {
    const root = temporaryFolder({
      "app/package.json": {
        dependencies: { z: "1", plain: "1", absent: "1" },
        devDependencies: { "@s/a": "1", b: "1" },
      },
      "app/src/own.mjs": `export default [class { name = "class"; start() {} }, () => ({ name: "factory", portElements() {} })];`,
      "app/src/old.cjs": `exports.__esModule = true; exports.default = { name: "cjs", start() {} };`,
      ...listing("z"),
      ...listing("@s/a"),
      ...listing("b"),
      ...listing("indirect"),
      ...installed("plain", {}, {}),
      ...installed(
        "esm",
        { exports: { ".": { import: "./m.mjs" } } },
        { "m.mjs": module("esm") },
      ),
    });
    const plugins = ["./own.mjs", "old.cjs", "esm", "z", { name: "object" }];
    const found = await discoverExtensions({ cwd: `${root}/app/src`, plugins });
    expect(found.map(({ name }) => name)).toEqual([
      "class",
      "factory",
      "cjs",
      "esm",
      "z",
      "object",
      "@s/a",
      "b",
    ]);
  });

  test.each([
    ["gone", "Cannot find the plugin gone"],
    ["./none.mjs", "exports no parser extension"],
    ["./throws.mjs", "Cannot load the extension: oops"],
    ["bad", "which is no file"],
  ])("explains %s", async (plugin, message) => {
    const cwd = temporaryFolder({
      "none.mjs": "export const a = 1;",
      "throws.mjs": 'throw new Error("oops");',
      ...installed("bad", { wsimport: { extensions: ["gone.js"] } }, {}),
    });
    await expect(
      discoverExtensions({ cwd, plugins: [plugin] }),
    ).rejects.toThrow(message);
  });
});
