// The generator, and what its output costs to load and to ship.
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { gzipSync } from "node:zlib";
import { build } from "esbuild";
import { envelope } from "../subjects/messages.js";
import { compare, skip, verdict } from "../support/compare.js";
import type { Row } from "../support/compare.js";
import {
  RI_WSIMPORT,
  TSCLIENT,
  withPackage,
  withRi,
} from "../support/peers.js";
import { inProject, measure, serving, subject } from "../support/processes.js";
import {
  BENCH_WSDL,
  compile,
  generate,
  newFolder,
  vendorWsdl,
  WSIMPORT,
} from "../support/workspace.js";
import { fixedServer } from "./messages.js";

const CORPUS = "the WSDL corpus";
const reportPeak = pathToFileURL(inProject("bench/subjects/report-peak.js"));
const node = (...args: string[]) =>
  measure([process.execPath, "--import", reportPeak.href, ...args]);

export const ours = (wsdl: string) => () =>
  node(WSIMPORT, wsdl, "-d", newFolder(), "--offline");
const ri = (wsdl: string) =>
  withRi(() =>
    measure([
      RI_WSIMPORT,
      "-Xnocompile",
      "-extension",
      "-quiet",
      "-d",
      newFolder(),
      wsdl,
    ]),
  );

export const generateLarge: Row = async (rounds) => {
  for (const name of ["e-conomic", "vmware-vim25", "virtualbox"]) {
    const wsdl = vendorWsdl(name);
    if (!wsdl) return skip("generate", CORPUS);
    const { ratio, figure } = await compare(`generate ${name}`, rounds, {
      wsimport: ours(wsdl),
      RI: ri(wsdl),
    });
    ratio("ms", "wsimport", "RI", { atMost: 0.5 });
    verdict("MiB: wsimport", figure("wsimport", "MiB"), { atMost: 1024 });
  }
};

export const generateSmall: Row = async (rounds) => {
  const vies = vendorWsdl("eu-vies");
  const wsdl = vies ?? BENCH_WSDL;
  const { ratio } = await compare(
    `generate ${vies ? "eu-vies" : "bench.wsdl"}`,
    rounds,
    {
      wsimport: ours(wsdl),
      RI: ri(wsdl),
      "wsdl-tsclient": withPackage("wsdl-tsclient", () =>
        node(TSCLIENT, wsdl, "-o", newFolder(), "--quiet"),
      ),
    },
  );
  ratio("ms", "wsimport", "RI", { atMost: 1 });
  ratio("ms", "wsimport", "wsdl-tsclient", { atMost: 0.9 });
};

export const firstCall: Row = async (rounds) => {
  const wsdl = vendorWsdl("e-conomic");
  if (!wsdl) return skip("first-call", CORPUS);
  const generated = await compile(await generate(wsdl));
  const reply = envelope(
    `<ConnectResponse xmlns="http://e-conomic.com"><ConnectResult>token</ConnectResult></ConnectResponse>`,
  );
  const { ratio } = await serving(fixedServer(reply), (url) => {
    const run = (name: string) => () =>
      measure(subject("first-call", { subject: name, generated, wsdl, url }));
    return compare(
      "import an e-conomic client and make the first call",
      rounds,
      {
        wsimport: run("wsimport"),
        "node-soap": withPackage("soap", run("node-soap")),
      },
    );
  });
  ratio("ms", "node-soap", "wsimport", { atLeast: 5 });
};

export const bundle: Row = async () => {
  const folder = await generate(BENCH_WSDL, "--platform", "web");
  const index = JSON.stringify(join(folder, "index.ts"));
  const { outputFiles } = await build({
    stdin: {
      contents: `import { createEchoPortClient } from ${index};
        console.log(await createEchoPortClient().records({}));`,
      resolveDir: folder,
    },
    bundle: true,
    minify: true,
    format: "esm",
    target: "es2022",
    write: false,
  });
  const { contents } = outputFiles[0];
  console.log("\na minimal web client, bundled");
  verdict("kB, minified", contents.length / 1000);
  verdict("kB, gzipped", gzipSync(contents, { level: 9 }).length / 1000, {
    atMost: 40,
  });
};
