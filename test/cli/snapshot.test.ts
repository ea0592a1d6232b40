import fs from "node:fs";
import { join } from "node:path";
import { fileName } from "../../src/snapshot/names.js";
import { schemaWith, startVendor, wsdlImporting } from "../support/vendor.js";
import {
  readFiles,
  temporaryFolder,
  writeFiles,
  wsimport,
} from "../support/workspace.js";

const LISTING = "wsimport-snapshot.json";
const flags = ["-d", "out", "--runtime", "package", "--server"];
const including = (...locations) =>
  locations.map((it) => `<include schemaLocation="${it}"/>`).join("");
const cwd = temporaryFolder({ "wsdl/README.md": "Ours." });
const folder = (name) => readFiles(join(cwd, name));
let vendor, url, fromUrl;
const snapshot = (...more) =>
  wsimport([url, ...flags, "--snapshot", "wsdl", ...more], { cwd });

beforeAll(async () => {
  vendor = await startVendor({
    "/Ping.svc?wsdl&apiKey=k3y-k3y": (response) =>
      response
        .writeHead(302, { location: "/v2/Ping.svc?wsdl&token=t0ken" })
        .end(),
    "/v2/Ping.svc?wsdl&token=t0ken": wsdlImporting("?xsd=xsd0"),
    "/v2/Ping.svc?xsd=xsd0": schemaWith(
      "id",
      including("latin.xsd", "dead.xsd"),
    ),
    // Only the header says how to read it.
    "/v2/latin.xsd": (response) =>
      response
        .writeHead(200, { "content-type": "text/xml; charset=iso-8859-2" })
        .end(
          Buffer.from(
            '<schema xmlns="http://www.w3.org/2001/XMLSchema"><complexType name="Ko\xb9"/></schema>',
            "latin1",
          ),
        ),
  });
  url = `${vendor.origin.replace("//", "//ann:s3cret@")}/Ping.svc?wsdl&apiKey=k3y-k3y`;
  const elsewhere = temporaryFolder();
  const { stderr } = await wsimport([url, ...flags], { cwd: elsewhere });
  fromUrl = { stderr, files: readFiles(join(elsewhere, "out")) };
});

test("the first run saves the documents under readable names, and no credential", async () => {
  const { status, stdout } = await snapshot();
  expect(status).toBe(0);
  expect(stdout).toContain("Saved 3 documents in wsdl.");
  expect(Object.keys(folder("wsdl"))).toEqual([
    "Ping-xsd0.xsd",
    "Ping.wsdl",
    "README.md",
    "latin.xsd",
    LISTING,
  ]);
  expect(JSON.parse(folder("wsdl")[LISTING])).toMatchObject({
    format: 1,
    missing: [{ url: `${vendor.origin}/v2/dead.xsd` }],
  });
  expect(JSON.stringify(readFiles(cwd))).not.toMatch(/s3cret|k3y|t0ken/);
  expect(folder("out")).toEqual(fromUrl.files);
  expect(folder("out")["index.ts"]).toContain("Koš");
});

test("a CRLF checkout without the credentials gives the same output, with no request", async () => {
  for (const name of Object.keys(folder("wsdl"))) {
    const path = join(cwd, "wsdl", name);
    fs.writeFileSync(
      path,
      fs.readFileSync(path, "latin1").replaceAll("\n", "\r\n"),
      "latin1",
    );
  }
  fs.rmSync(join(cwd, "out"), { recursive: true });
  vendor.statuses.length = 0;
  const bare = `${vendor.origin}/Ping.svc?wsdl&apiKey=`;
  const { stderr } = await wsimport([bare, ...flags, "--snapshot", "wsdl"], {
    cwd,
  });
  expect(vendor.statuses).toEqual([]);
  expect(stderr).toBe(fromUrl.stderr);
  expect(folder("out")).toEqual(fromUrl.files);
  expect((await snapshot("--update")).stdout).toContain(
    "The snapshot in wsdl is up to date.",
  );
});

test("an update that loses an import changes nothing", async () => {
  const before = readFiles(cwd);
  vendor.pages["/v2/Ping.svc?xsd=xsd0"] = schemaWith(
    "other",
    including("latin.xsd"),
  );
  vendor.pages["/v2/latin.xsd"] = (response) => response.writeHead(503).end();
  const { status, stderr } = await snapshot("--update");
  expect(status).toBe(1);
  expect(stderr).toMatch(/error: This import loaded before[^]*503/);
  expect(readFiles(cwd)).toEqual(before);
});

test("--update prints what changed, and with --check only that", async () => {
  vendor.pages["/v2/Ping.svc?xsd=xsd0"] = schemaWith("other");
  const before = readFiles(cwd);
  const checked = await snapshot("--update", "--check");
  expect(checked.status).toBe(1);
  expect(checked.stdout).toContain("The contract differs from its snapshot");
  expect(readFiles(cwd)).toEqual(before);

  const { status, stdout } = await snapshot("--update");
  expect(status).toBe(0);
  expect(stdout).toMatch(
    /changed wsdl.Ping-xsd0\.xsd\n[^]*removed wsdl.latin\.xsd\n\nBreaks existing clients:\n[^]*other/,
  );
  expect(Object.keys(folder("wsdl"))).toEqual([
    "Ping-xsd0.xsd",
    "Ping.wsdl",
    "README.md",
    LISTING,
  ]);
  expect(folder("out")["index.ts"]).toContain("other: bigint");
});

test.each([
  [
    "another URL",
    { wsdl: "http://127.0.0.1:1/" },
    /snapshot of http:\/\/127\.0\.0\.1:1\/, not of/,
  ],
  ["a newer format", { format: 3 }, /newer wsimport/],
  [
    "a file elsewhere",
    { documents: [{ url: "http://127.0.0.1:1/", file: "../a.xsd" }] },
    /damaged/,
  ],
  ["a lost document", { documents: [] }, /The snapshot lacks .*\n.*--update/],
])(
  "a snapshot with %s is refused, with no request",
  async (_, change, message) => {
    const listing = { ...JSON.parse(folder("wsdl")[LISTING]), ...change };
    const copy = temporaryFolder({ ...folder("wsdl"), [LISTING]: listing });
    vendor.statuses.length = 0;
    const { status, stderr } = await wsimport([url, "--snapshot", "."], {
      cwd: copy,
    });
    expect([status, vendor.statuses]).toEqual([1, []]);
    expect(stderr).toMatch(message);
  },
);

test("a config's local WSDL has its remote imports saved, without their password", async () => {
  const { origin, pages, statuses } = await startVendor({
    "/get?key=b": '<schema xmlns="http://www.w3.org/2001/XMLSchema"/>',
  });
  pages["/get?key=a"] = schemaWith(
    "id",
    including(`${origin.replace("//", "//ann:s3cret@")}/get?key=b`),
  );
  const cwd = temporaryFolder();
  writeFiles(cwd, {
    "a.wsdl": wsdlImporting(`${origin}/get?key=a`),
    "wsimport.config.json": {
      wsdl: "a.wsdl",
      outDir: "out",
      runtime: "package",
      snapshot: "wsdl",
    },
  });
  expect((await wsimport(["--update"], { cwd })).stdout).toContain(
    "Saved 2 documents",
  );
  expect(await wsimport(["--check"], { cwd })).toMatchObject({
    status: 0,
    stderr: "",
  });
  expect(statuses).toEqual([200, 200]);
  expect(JSON.stringify(readFiles(cwd))).not.toContain("s3cret");
});

test.each([
  ["/a/types.xsd", "types.xsd"],
  ["/TAKEN", "TAKEN-2.xsd"],
  ["/s?xsd=..%2F..%2Fetc%2Fcafé.xsd", "s-cafe.xsd"],
  ["/nul.xsd", "nul_.xsd"],
  ["/%E6%97%A5%ff", "document.xsd"],
  [`/${"x".repeat(300)}`, `${"x".repeat(60)}.xsd`],
])("file name %#", (path, name) => {
  expect(
    fileName(
      new URL(path, "http://127.0.0.1"),
      "xsd",
      (it) => it === "TAKEN.xsd",
    ),
  ).toBe(name);
});
