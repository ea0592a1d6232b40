// Compiles and runs the programs that the vendors' guides quote, each against a service of its own on 127.0.0.1.
import { join } from "node:path";
import { compile } from "../support/typescript.js";
import {
  linkPackage,
  readFiles,
  root,
  run,
  succeed,
  temporaryFolder,
} from "../support/workspace.js";

test.each([
  ["netsuite", [], ["Company 1", "Company 2", "Company 3", "4 tokens"]],
  ["salesforce", [], ["Ann at Acme", "Bo at no account", "2 logins"]],
  [
    "onvif",
    ["--with", "security"],
    [
      "2030-01-01T00:00:00Z VideoSource/MotionAlarm State=true",
      "2030-01-01T00:00:00Z VideoSource/MotionAlarm State=false",
      "pull renew pull renew pull unsubscribe",
    ],
  ],
])(
  "the program of the %s guide",
  async (name, flags, lines) => {
    const cwd = temporaryFolder({
      ...readFiles(join(root, "fixtures/vendors", name)),
      "package.json": { type: "module" },
    });
    linkPackage(cwd, "@types/node");
    await succeed(
      process.execPath,
      [
        join(root, "bin/wsimport.js"),
        "contract.wsdl",
        "-d",
        name,
        "--server",
        "--offline",
        ...flags,
      ],
      cwd,
    );
    expect(
      await compile(cwd, { types: ["node"], noEmit: false, outDir: "out" }),
    ).toBe("");
    expect(await run(process.execPath, ["out/run.js"], { cwd })).toEqual({
      status: 0,
      stdout: `${lines.join("\n")}\n`,
      stderr: "",
    });
  },
  120_000,
);
