// A server process: the Redis client's package, Redis's URL and the WSDL.
import { setTimeout } from "node:timers/promises";
import { publish } from "../../../src/runtime/node.js";
import { redisStore } from "../../../src/runtime/stateful.js";
import { loadContract } from "../../../src/contract/load.js";
import { contractEndpoint } from "../../../src/toolbox/run.js";
import { tallies } from "./tally.js";

const [library, url, wsdl] = process.argv.slice(2);
const { createClient, Redis } = await import(library);
const redis = library === "redis" ? createClient({ url }) : new Redis(url);
// As in the manual, the client gets no listener for its errors.
if (library === "redis") await redis.connect();

const store = redisStore(redis, { leaseMs: 1000, timeoutMs: 700 });
const { manager } = tallies({ store }, async (_, amount) => {
  if (amount !== 1000) return setTimeout(1);
  console.log("HOLDING");
  await setTimeout(60_000);
});
const { contract } = await loadContract(wsdl);
const server = await publish(
  "http://127.0.0.1:0/counter",
  contractEndpoint(contract, "Port11", manager, { onError() {} }),
);
console.log(`READY ${server.url}`);
process.stdin.on("end", () => process.exit()).resume();
