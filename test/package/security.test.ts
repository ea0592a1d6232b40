import { existsSync } from "node:fs";
import { join } from "node:path";
import { buildSync } from "esbuild";
import {
  securedWsdl,
  TIMESTAMP,
  transport,
  username,
} from "../support/policies.js";
import { compile } from "../support/typescript.js";
import {
  linkPackage,
  shopWsdl,
  succeed,
  temporaryFolder,
  wsimport,
} from "../support/workspace.js";

const usage = `
import { createShopPortClient } from "./shop/index.js";
import { UnverifiedFault, wsSecurity } from "./shop/runtime/security.js";

const usernameToken = { username: "ann", password: "x", digest: true };
createShopPortClient({ endpoint: "http://127.0.0.1:1/", features: [wsSecurity({ usernameToken })] });
// @ts-expect-error A signature needs a certificate.
export const wrong = () => wsSecurity({ sign: { key: "" } });
console.log(new UnverifiedFault("no").code);
`;

test.each(["module", "commonjs"])(
  "--with security gives a copy that needs no package, and compiles, runs and bundles as %s",
  async (type) => {
    const cwd = temporaryFolder({
      "package.json": { type },
      "usage.ts": usage,
    });
    linkPackage(cwd, "@types/node");
    const { stdout, stderr } = await wsimport(
      [shopWsdl, "-d", "shop", "--with", "security"],
      { cwd },
    );
    expect(stdout + stderr).not.toContain("npm install");
    buildSync({
      absWorkingDir: cwd,
      entryPoints: ["usage.ts"],
      outfile: "bundle.mjs",
      bundle: true,
      platform: "node",
      format: "esm",
    });
    const options = {
      noEmit: false,
      skipLibCheck: false,
      verbatimModuleSyntax: type === "module",
      // With and without the DOM's types.
      ...(type === "module" && { lib: ["es2022"] }),
    };
    expect(await compile(cwd, options)).toBe("");
    for (const file of ["usage.js", "bundle.mjs"])
      expect(await succeed(process.execPath, [file], cwd)).toBe("SOAP_FAULT\n");
  },
  120_000,
);

test("a policy that needs wsSecurity brings it along, and the summary's advice works as it stands", async () => {
  const cwd = temporaryFolder({
    "package.json": { type: "module" },
    "vault.wsdl": securedWsdl({ binding: transport(TIMESTAMP) + username() }),
    "usage.ts": `
import { createPort11Client } from "./vault/index.js";
import { wsSecurity } from "./vault/runtime/security.js";

const [username, password] = ["ann", "sesame"];
await createPort11Client({
  features: [wsSecurity({ fromPolicy: { username, password } })],
  async fetch(url, init) {
    console.log(await new Request(url, init).text());
    return new Response(null, { status: 202 });
  },
}).drop({});`,
  });
  linkPackage(cwd, "@types/node");
  const { stdout, stderr } = await wsimport(["vault.wsdl", "-d", "vault"], {
    cwd,
  });
  expect(stdout + stderr).toContain(
    "pass wsSecurity({ fromPolicy: { username, password } })",
  );
  expect(await compile(cwd, { noEmit: false })).toBe("");
  expect(await succeed(process.execPath, ["usage.js"], cwd)).toMatch(
    /Timestamp.*Username>ann</,
  );
  await wsimport(["vault.wsdl", "-d", "web", "--platform", "web"], { cwd });
  expect(existsSync(join(cwd, "web/index.ts"))).toBe(true);
  expect(existsSync(join(cwd, "web/runtime/security.ts"))).toBe(false);
}, 120_000);

test("the package's entry point loads through import and require", async () => {
  const cwd = temporaryFolder();
  linkPackage(cwd, "wsimport");
  const script = `
    const { UnverifiedFault } = require("wsimport/runtime/security");
    import("wsimport/runtime/security").then((it) =>
      console.log(new UnverifiedFault("no") instanceof it.UnverifiedFault));`;
  expect(await succeed(process.execPath, ["-e", script], cwd)).toBe("true\n");
});
