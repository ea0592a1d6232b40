// Large messages and small calls, from the client's side.
import { xml } from "../subjects/messages.js";
import { compare } from "../support/compare.js";
import type { Goal, Row } from "../support/compare.js";
import { withPackage } from "../support/peers.js";
import { measure, serving, subject } from "../support/processes.js";
import { echoCode, newFile } from "../support/workspace.js";

/** Both come to about 3.5 MB of XML. */
export const LARGE = { records: 20_000, orders: 5000 };

/** A goal that is set for the records alone. */
export const goalFor = (shape: string, goal: Goal) =>
  shape === "records" ? goal : undefined;

export const fixedServer = (reply: string) =>
  subject("server", {
    subject: "fixed",
    replyFile: newFile("reply.xml", reply),
  });

async function compareClients(
  title: string,
  rounds: number,
  settings: {
    shape: string;
    count: number;
    calls: number;
    warm: number;
    runs: number;
  },
) {
  const generated = await echoCode();
  const server = fixedServer(xml(settings.shape, settings.count, "Response"));
  return serving(server, (url) => {
    const run = (name: string) => () =>
      measure(
        subject("client", { ...settings, subject: name, generated, url }),
      );
    return compare(title, rounds, {
      wsimport: run("wsimport"),
      "node-soap": withPackage("soap", run("node-soap")),
    });
  });
}

export const largeCall: Row = async (rounds) => {
  for (const [shape, count] of Object.entries(LARGE)) {
    const { ratio } = await compareClients(
      `a call with ${count} ${shape} each way`,
      rounds,
      { shape, count, calls: 1, warm: 2, runs: 3 },
    );
    ratio("ms", "node-soap", "wsimport", goalFor(shape, { atLeast: 10 }));
    ratio("MiB", "wsimport", "node-soap");
  }
};

export const smallCalls: Row = async (rounds) => {
  for (const shape of Object.keys(LARGE)) {
    const { ratio } = await compareClients(
      `small calls, with 1 of the ${shape} each way`,
      rounds,
      { shape, count: 1, calls: 500, warm: 4, runs: 5 },
    );
    ratio("ms", "node-soap", "wsimport", { atLeast: 2.5 });
  }
};
