// Between bytes and values, with no network.
import { readFileSync } from "node:fs";
import { buildGsoap, hasGsoap } from "../../test/support/gsoap.js";
import { xml } from "../subjects/messages.js";
import { compare, skip } from "../support/compare.js";
import type { Row } from "../support/compare.js";
import { withPackage } from "../support/peers.js";
import { inProject, measure, subject } from "../support/processes.js";
import type { Figures } from "../support/processes.js";
import { rateSamples } from "../support/rates.js";
import { assertSameContent } from "../support/same-content.js";
import {
  BENCH_WSDL,
  compile,
  echoCode,
  generate,
  newFile,
  vendorWsdl,
} from "../support/workspace.js";
import { LARGE } from "./messages.js";

type Work = "decode" | "encode";
/** The name of an element, and of its type. */
type Root = [element: string, type: string];

interface Shape {
  wsdl: string;
  request: Root;
  reply: Root;
  /** The replies to decode, or the requests that encoding must give. */
  envelopes: string[];
  settings: {
    shape: string;
    count: number;
    generated: string;
    samples?: string;
  };
}

const RATES = 64;
const RUNS = 21;
const TIMES_JSON = { decode: 2.5, encode: 2 };

async function echoShape(
  work: Work,
  shape: keyof typeof LARGE,
  type: string,
): Promise<Shape> {
  const count = LARGE[shape];
  return {
    wsdl: BENCH_WSDL,
    request: [shape, type],
    reply: [`${shape}Response`, type],
    envelopes: [xml(shape, count, work === "decode" ? "Response" : "")],
    settings: { shape, count, generated: await echoCode() },
  };
}

async function ratesShape(work: Work, wsdl: string): Promise<Shape> {
  const { requests, replies, file } = await rateSamples(wsdl, RATES);
  const generated = await compile(await generate(wsdl));
  return {
    wsdl,
    request: ["RateRequest", "RateRequest"],
    reply: ["RateReply", "RateReply"],
    envelopes: (work === "decode" ? replies : requests).envelopes,
    settings: { shape: "rates", count: RATES, generated, samples: file },
  };
}

function gsoapCodec({ wsdl, request, reply }: Shape) {
  const define = (macro: string, [element, type]: Root) => [
    `-D${macro}=ns1__${type}`,
    `-D${macro}_TAG="ns1:${element}"`,
  ];
  return buildGsoap({
    wsdl,
    source: inProject("bench/gsoap/codec.cpp"),
    flags: ["-O2", ...define("REQUEST", request), ...define("REPLY", reply)],
  });
}

async function compareCodecs(work: Work, shape: Shape, rounds: number) {
  const { envelopes, settings } = shape;
  const input = newFile("input", envelopes.map((it) => `${it}\0`).join(""));
  const outputs = {
    wsimport: newFile("output", ""),
    gSOAP: newFile("output", ""),
  };
  const times = (it: Figures) => ({ ms: it.ms, "CPU ms": it["CPU ms"] });
  const onNode = (name: string, warm: number, runs: number) => () =>
    measure(
      subject("codec", {
        ...settings,
        subject: name,
        work,
        warm,
        runs,
        output: outputs.wsimport,
      }),
    ).then(times);
  // The code around a message runs once a call, so V8 compiles it only after thousands.
  const warm = settings.samples ? 60 : 10;
  const gsoap = hasGsoap && (await gsoapCodec(shape));

  const title = `${work} ${settings.count} ${settings.shape}`;
  const { ratio } = await compare(title, rounds, {
    JSON: onNode("JSON", warm, RUNS),
    wsimport: onNode("wsimport", warm, RUNS),
    gSOAP: gsoap
      ? () => measure([gsoap, work, `${warm}`, `${RUNS}`, input, outputs.gSOAP])
      : "gSOAP and g++",
    ...(!settings.samples && {
      "node-soap": withPackage("soap", onNode("node-soap", 2, 3)),
    }),
  });
  for (const who of ["wsimport", "gSOAP"] as const) {
    if (who === "gSOAP" ? !gsoap : work === "decode") continue;
    const written = readFileSync(outputs[who], "utf8").split("\0");
    assertSameContent(who, written.slice(0, -1), envelopes);
  }
  ratio("ms", "wsimport", "JSON", { atMost: TIMES_JSON[work] });
  ratio("CPU ms", "wsimport", "gSOAP", { atMost: 1 });
  ratio("ms", "node-soap", "JSON");
}

export const codecRow =
  (work: Work): Row =>
  async (rounds) => {
    const run = (shape: Shape) => compareCodecs(work, shape, rounds);
    await run(await echoShape(work, "records", "ItemList"));
    await run(await echoShape(work, "orders", "OrderList"));
    const wsdl = vendorWsdl("fedex-rate");
    if (wsdl) await run(await ratesShape(work, wsdl));
    else skip(`${work} rates`, "the WSDL corpus");
  };
