import fs from "node:fs";
import { join, relative } from "node:path";
import { jest } from "@jest/globals";
import { generate } from "wsimport";
import {
  readFiles,
  shopWsdl,
  temporaryFolder,
  writeFiles,
} from "../support/workspace.js";

const MANIFEST = ".wsimport-manifest.json";

const into = (outDir, options = {}) =>
  generate({ wsdl: shopWsdl, outDir, ...options });
const changed = ({ outDir, files }) =>
  files
    .filter(({ status }) => status !== "unchanged")
    .map(({ path, status }) => `${status} ${relative(outDir, path)}`);
const listing = (folder) => fs.readdirSync(folder, { recursive: true }).sort();

let bundled;
beforeAll(async () => {
  bundled = readFiles((await into(temporaryFolder())).outDir);
});
afterEach(() => jest.restoreAllMocks());

test("the output depends on the contract alone, not on where it came from or goes", async () => {
  const text = fs.readFileSync(shopWsdl, "utf8").replaceAll("\n", "\r\n");
  const { outDir } = await generate({
    wsdl: { text },
    outDir: join(temporaryFolder(), "a/b"),
  });
  expect(readFiles(outDir)).toEqual(bundled);
});

test("only files that differ are written", async () => {
  const folder = temporaryFolder(bundled);
  const stamps = () =>
    listing(folder).map(
      (name) => fs.statSync(join(folder, name), { bigint: true }).mtimeNs,
    );
  const before = stamps();
  expect(changed(await into(folder))).toEqual([]);
  expect(stamps()).toEqual(before);
  expect(changed(await into(folder, { long: "string" }))).toEqual([
    "updated index.ts",
    "updated descriptors.ts",
  ]);
});

test("a checkout with CRLF is recognised and left alone", async () => {
  const folder = temporaryFolder(
    Object.fromEntries(
      Object.entries(bundled).map(([name, text]) => [
        name,
        text.replaceAll("\n", "\r\n"),
      ]),
    ),
  );
  expect(changed(await into(folder))).toEqual([]);
  await into(folder, { runtime: "package" });
  expect(listing(folder)).toEqual([MANIFEST, "descriptors.ts", "index.ts"]);
});

test.each([
  ["kept", () => {}],
  ["lost", (folder) => fs.rmSync(join(folder, MANIFEST))],
  [
    "damaged",
    (folder) => writeFiles(folder, { [MANIFEST]: "<<<<<<< HEAD\n{" }),
  ],
])(
  "stale files go and the user's stay, with the manifest %s",
  async (_, prepare) => {
    const mine = {
      "notes.md": "mine",
      "copy-of-index.ts": bundled["index.ts"],
      "runtime/mine.ts": "export {};",
      "runtime/core/errors.ts": "// I wrote this one anew.",
    };
    const folder = temporaryFolder({ ...bundled, ...mine });
    prepare(folder);
    await into(folder, { runtime: "package" });
    expect(listing(folder)).toEqual(
      [
        MANIFEST,
        "descriptors.ts",
        "index.ts",
        "runtime",
        ...Object.keys(mine),
      ].sort(),
    );
    expect(readFiles(folder)).toMatchObject(mine);
  },
);

test.each([
  ["index.ts", { "index.ts": "export const mine = 1;" }],
  ["descriptors.ts", { "descriptors.ts/inside": "a folder" }],
  ["runtime", { runtime: "a file" }],
  ["runtime/core/errors.ts", { "runtime/core/errors.ts": "" }],
])(
  "the user's own %s stops the run before anything is written",
  async (name, files) => {
    const folder = temporaryFolder(files);
    await expect(into(folder)).rejects.toThrow(
      `${join(folder, name)}: error: wsimport did not generate this`,
    );
    expect(readFiles(folder)).toEqual(files);
  },
);

test("a file that the manifest lists is not ours once the user has replaced it", async () => {
  const folder = temporaryFolder({ ...bundled, "index.ts": "mine now" });
  await expect(into(folder)).rejects.toThrow("will not overwrite it");
});

test("a licence above the banner does not make a file foreign", async () => {
  const folder = temporaryFolder({
    ...bundled,
    "index.ts": `// Licence\n${bundled["index.ts"]}`,
  });
  expect(changed(await into(folder))).toEqual(["updated index.ts"]);
});

test("an output folder that is, or is below, a file is a clear error", async () => {
  const folder = temporaryFolder({ file: "mine" });
  await expect(into(join(folder, "file"))).rejects.toThrow(
    "will not overwrite it",
  );
  await expect(into(join(folder, "file/out"))).rejects.toThrow(
    "Cannot write the output",
  );
  expect(readFiles(folder)).toEqual({ file: "mine" });
});

test("a manifest cannot reach outside its folder", async () => {
  const parent = temporaryFolder({ "other/index.ts": bundled["index.ts"] });
  const folder = join(parent, "out");
  const listed = (path) =>
    writeFiles(folder, {
      [MANIFEST]: { format: 1, holds: "output", files: [path] },
    });
  for (const path of [
    "../other/index.ts",
    "..\\other\\index.ts",
    join(parent, "other/index.ts"),
    7,
  ]) {
    listed(path);
    await expect(into(folder, { runtime: "package" })).rejects.toThrow(
      "is no generated file of its folder",
    );
  }
  listed("link/index.ts");
  fs.symlinkSync(join(parent, "other"), join(folder, "link"), "junction");
  await into(folder, { runtime: "package" });
  expect(listing(join(parent, "other"))).toEqual(["index.ts"]);
});

test("a manifest of a later format is respected", async () => {
  const folder = temporaryFolder({ [MANIFEST]: { format: 2 } });
  await expect(into(folder)).rejects.toThrow("written by a newer wsimport");
});

describe("a failed run leaves the old output whole", () => {
  function failOnCall(method, nth) {
    const real = fs[method];
    let calls = 0;
    jest.spyOn(fs, method).mockImplementation((...args) => {
      if (++calls !== nth) return real(...args);
      throw Object.assign(new Error("ENOSPC: no space left"), {
        syscall: method,
      });
    });
  }

  test("when the WSDL is broken, or the run is aborted", async () => {
    const folder = temporaryFolder(bundled);
    await expect(
      into(folder, { wsdl: { text: "<definitions" } }),
    ).rejects.toThrow();
    await expect(
      into(folder, { long: "string", signal: AbortSignal.abort() }),
    ).rejects.toThrow();
    expect(readFiles(folder)).toEqual(bundled);
  });

  // Going from Node to the web creates, updates and removes files.
  test.each([
    ["writeFileSync", () => 2],
    ["renameSync", () => 2],
    ["renameSync", (total) => total],
  ])("when %s fails on the way", async (method, pick) => {
    const options = { platform: "web", long: "string" };
    const total = changed(await into(temporaryFolder(bundled), options)).length;
    const folder = temporaryFolder(bundled);
    const before = listing(folder);
    failOnCall(method, pick(total));
    await expect(into(folder, options)).rejects.toThrow(
      "Cannot write the output: ENOSPC",
    );
    expect(readFiles(folder)).toEqual(bundled);
    expect(listing(folder)).toEqual(before);
  });

  test("and a first run leaves no folder", async () => {
    const folder = temporaryFolder();
    failOnCall("renameSync", 9);
    await expect(into(join(folder, "a/b"))).rejects.toThrow("ENOSPC");
    expect(listing(folder)).toEqual([]);
  });
});
