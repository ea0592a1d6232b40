import { loadContract } from "../../src/contract/load.js";
import { generate } from "../../src/generate.js";
import { findOperation } from "../../src/toolbox/ports.js";
import { contractClient } from "../../src/toolbox/run.js";
import { rootOf, schemaOf, wsdlOf } from "../support/contract.js";
import { readFiles, temporaryFolder } from "../support/workspace.js";

const port = (name, address) =>
  `<port name="${name}" binding="t:EchoBinding"><soap:address location="${address}"/></port>`;
const text = wsdlOf(schemaOf(rootOf(""))).replace(
  "</definitions>",
  `<service name="S">${port("Web", "http://127.0.0.1:1/")}${port("Tcp", "vnd.sun.ws.tcp://127.0.0.1:1/")}</service>$&`,
);

test.each([
  ["a SOAP/TCP address switches tcp() on for its port", {}, 1, []],
  ["a port that is left out brings no transport", { port: "Web" }, 0, []],
  [
    "the web platform gets a warning in its place",
    { platform: "web" },
    0,
    [
      "The port Tcp has a SOAP/TCP address, which the web platform cannot call.",
    ],
  ],
])("%s", async (_, options, count, expected) => {
  const cwd = temporaryFolder({});
  const { warnings } = await generate({
    wsdl: { text },
    cwd,
    outDir: "out",
    ...options,
  });
  const files = readFiles(cwd);
  expect(files["out/index.ts"].match(/\$tcp\(\)/g) ?? []).toHaveLength(count);
  expect("out/runtime/tcp.ts" in files).toBe(count > 0);
  expect(warnings.map((it) => it.message)).toEqual(expected);
});

test.each([
  ["net.tcp", "WCF's TCP protocol (netTcpBinding)"],
  ["net.pipe", "WCF's named pipes (netNamedPipeBinding)"],
  ["net.msmq", "WCF's message queues (netMsmqBinding)"],
])("a %s port is named for what it is", async (scheme, what) => {
  const wcf = text.replace("vnd.sun.ws.tcp", scheme);
  const { contract, warnings } = await loadContract({ text: wcf });
  expect(warnings).toMatchObject([
    {
      message: `The port Tcp uses ${what}, which wsimport does not support.`,
      hint: expect.stringContaining("use Web,"),
    },
  ]);
  await expect(contractClient(contract, "Tcp").echo({})).rejects.toThrow(
    `"${scheme}:" addresses are for ${what}, which wsimport does not support. Use the client of the service's HTTP port`,
  );
  const [first] = findOperation(contract.ports.toReversed(), "echo");
  expect(first.port.name).toBe("Web");
  const alone = await loadContract({
    text: wcf.replace(/<port name="Web".*?<\/port>/, ""),
  });
  expect(alone.warnings[0].hint).toContain("has no HTTP port");
  expect(
    (await loadContract({ text: wcf }, { ports: ["Web"] })).warnings,
  ).toEqual([]);
});
