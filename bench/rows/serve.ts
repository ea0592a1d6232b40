// A 2 kB echo under wrk.
import { copyFileSync } from "node:fs";
import { join } from "node:path";
import { compileJava } from "../../test/support/java.js";
import { XML_TYPE } from "../subjects/common.js";
import { itemKey, xml } from "../subjects/messages.js";
import { compare, skip } from "../support/compare.js";
import type { Row, Subjects } from "../support/compare.js";
import { RI_WSIMPORT, withPackage, withRi } from "../support/peers.js";
import {
  inProject,
  installed,
  output,
  serving,
  subject,
} from "../support/processes.js";
import type { Command } from "../support/processes.js";
import {
  BENCH_WSDL,
  echoCode,
  newFile,
  newFolder,
} from "../support/workspace.js";
import { goalFor } from "./messages.js";

const ITEMS = { records: 11, orders: 3 };
const SECONDS = 2;
/** The JVM takes far longer than V8 to reach its speed. */
const warmSeconds = (name: string) => (name === "RI" ? 25 : 3);

async function riServer(): Promise<Command> {
  const sources = newFolder();
  await output([
    RI_WSIMPORT,
    "-Xnocompile",
    "-p",
    "bench",
    "-d",
    sources,
    BENCH_WSDL,
  ]);
  copyFileSync(
    inProject("bench/java/EchoServer.java"),
    join(sources, "EchoServer.java"),
  );
  const classPath = await compileJava({ sources });
  return [
    "java",
    "-Dsun.net.httpserver.nodelay=true",
    "-cp",
    classPath,
    "bench.EchoServer",
  ];
}

/** Checks that the server echoes, and gives a function that loads it. */
async function loader(url: string, shape: string, count: number) {
  const body = xml(shape, count);
  const headers = { "Content-Type": XML_TYPE, SOAPAction: `"${shape}"` };
  const reply = await (
    await fetch(url, { method: "POST", headers, body })
  ).text();
  if (
    reply.split(new RegExp(`</(?:\\w+:)?${itemKey(shape)}>`)).length !==
    count + 1
  )
    throw new Error(`The reply is no echo: ${reply}`);
  const script = newFile(
    "post.lua",
    `wrk.method = "POST"\nwrk.body = [[${body}]]\n`,
  );
  const flags = Object.entries(headers).flatMap((it) => ["-H", it.join(": ")]);
  return async (seconds: number) => {
    const report = await output([
      "wrk",
      "-t1",
      "-c16",
      `-d${seconds}s`,
      "-s",
      script,
      ...flags,
      url,
    ]);
    if (report.includes("Non-2xx")) throw new Error(`Calls failed:\n${report}`);
    return { "calls/s": Number(/Requests\/sec:\s*(\S+)/.exec(report)![1]) };
  };
}

export const serve: Row = async (rounds) => {
  if (!installed("wrk")) return skip("serve", "wrk");
  const generated = await echoCode();
  const onNode = (name: string) => async () =>
    subject("server", { subject: name, generated });
  const servers = Object.entries({
    "node:http": onNode("node:http"),
    wsimport: onNode("wsimport"),
    "node-soap": withPackage("soap", onNode("node-soap")),
    RI: withRi(riServer),
  });
  const urls = new Map<string, string>();

  async function measureAll() {
    for (const [shape, count] of Object.entries(ITEMS)) {
      const subjects: Subjects = {};
      for (const [name, start] of servers) {
        if (typeof start === "string") subjects[name] = start;
        else {
          const load = await loader(urls.get(name)!, shape, count);
          await load(warmSeconds(name));
          subjects[name] = () => load(SECONDS);
        }
      }
      const bytes = Buffer.byteLength(xml(shape, count));
      const { ratio } = await compare(
        `serve an echo of ${count} ${shape} (${bytes} bytes) to 16 connections`,
        rounds,
        subjects,
      );
      ratio("calls/s", "wsimport", "node-soap", goalFor(shape, { atLeast: 6 }));
      ratio("calls/s", "wsimport", "RI", { atLeast: 1.2 });
      ratio(
        "calls/s",
        "wsimport",
        "node:http",
        goalFor(shape, { atLeast: 0.5 }),
      );
    }
  }

  async function startFrom(index: number): Promise<void> {
    if (index === servers.length) return measureAll();
    const [name, start] = servers[index];
    if (typeof start === "string") return startFrom(index + 1);
    return serving(await start(), (url) => {
      urls.set(name, url);
      return startFrom(index + 1);
    });
  }
  await startFrom(0);
};
