import { statSync } from "node:fs";
import { closeClient, DataHandler } from "../../src/runtime/index.js";
import { publish, tcp } from "../../src/runtime/tcp.js";
import { loadContract } from "../../src/contract/load.js";
import { contractClient, contractEndpoint } from "../../src/toolbox/run.js";
import { SampleBuilder } from "../../src/toolbox/sample.js";
import { corpus, describeCorpus } from "../support/corpus.js";
import { lines } from "./round-trip.js";

const ALL = !!process.env.WSIMPORT_ALL_OPERATIONS;
/** Of each binding. */
const MOST = ALL ? Infinity : 3;

/** A value's leaves, with the content of attachments that had to be waited for. */
async function leaves(value) {
  async function settled(it) {
    if (it instanceof DataHandler) return it.bytes();
    if (!Array.isArray(it) && it?.constructor?.name !== "Object") return it;
    for (const key of Object.keys(it)) {
      const each = await settled(it[key]);
      if (each !== it[key]) it[key] = each;
    }
    return it;
  }
  return [...lines(await settled(value))].join("\n");
}

describeCorpus("the corpus's samples", () => {
  test.each(
    corpus.filter(
      ({ wsdl }, n) => ALL || (n % 3 === 0 && statSync(wsdl).size < 100_000),
    ),
  )(
    "of $name arrive over SOAP/TCP as over HTTP",
    async ({ wsdl, catalogs }) => {
      const { contract, model } = await loadContract(wsdl, {
        catalogs,
        offline: true,
      });
      const builder = new SampleBuilder(contract.schema, model.schemas);
      const sample = (body) => body && builder.body(body, { full: true });
      const ports = new Map(contract.ports.map((it) => [it.binding, it.name]));
      for (const [{ descriptor }, port] of ports) {
        if (!descriptor.soapVersion) continue;
        const operations = Object.entries(descriptor.operations);
        let seen;
        const methods = operations.map(([name, { output }]) => [
          name,
          async (input) => (seen.push(await leaves(input)), sample(output)),
        ]);
        const quiet = { onWarning() {}, onError() {} };
        const endpoint = contractEndpoint(
          contract,
          port,
          Object.fromEntries(methods),
          { ...quiet, awaitOneWay: true },
        );
        async function run(scheme, encoding?) {
          const server = await publish(`${scheme}://127.0.0.1:0/`, endpoint);
          const client = contractClient(contract, port, {
            endpoint: server.url,
            features: [tcp({ encoding })],
            onWarning() {},
          });
          seen = [];
          try {
            for (const [name, { input }] of operations.slice(0, MOST))
              seen.push(await leaves(await client[name](sample(input))));
            return seen;
          } finally {
            await closeClient(client);
            await server.close();
          }
        }
        const expected = await run("http");
        expect(expected).toHaveLength(2 * Math.min(MOST, operations.length));
        for (const encoding of ["xml", "stateless", "stateful"])
          expect(await run("vnd.sun.ws.tcp", encoding)).toEqual(expected);
      }
    },
    600_000,
  );
});
