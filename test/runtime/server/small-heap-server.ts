// Runs in a process of its own. A good call tells how many others got through.
import { publish } from "../../../src/runtime/node.js";
import * as ws from "../../../src/runtime/v1/node.js";
import { everyPart } from "../../../src/toolbox/support.js";

const optional = (name, type, max = 1) => ({
  element: `t:${name}`,
  type,
  min: 0,
  max,
});
const schema = new ws.Schema(
  {
    namespaces: { t: "urn:shop" },
    representation: { dateTime: "date" },
    types: {
      Codes: { list: "xs:hexBinary" },
      Dates: { list: "xs:dateTime" },
      Boxed: { value: "xs:base64Binary" },
      Mixed: {
        mixed: true,
        content: [optional("data", "xs:base64Binary", Infinity)],
      },
      Rounds: {
        content: [
          { max: Infinity, sequence: [optional("data", "xs:base64Binary")] },
        ],
      },
      Name: { restricts: "xs:string", pattern: ["([A-Za-z]+ ?)*"] },
      Either: { union: ["Name", "xs:language", "xs:Name", "xs:string"] },
      Numbers: { list: "xs:long" },
      Open: { content: [{ any: "*", min: 0, max: Infinity }] },
      Echo: {
        content: [
          optional("text", "xs:string"),
          optional("token", "xs:token"),
          optional("data", "xs:base64Binary", Infinity),
          optional("numbers", "Numbers"),
          optional("open", "Open"),
          optional("s", "xs:string", Infinity),
          optional("e", "Echo", Infinity),
          {
            ...optional("file", "xs:base64Binary", Infinity),
            contentType: "a/b",
          },
          { ...optional("codes", "Codes", Infinity), default: "AA BB CC" },
          optional("dates", "Dates"),
          optional("boxed", "Boxed", Infinity),
          optional("mixed", "Mixed"),
          optional("rounds", "Rounds"),
          optional("either", "Either"),
        ],
      },
    },
  },
  everyPart,
);
const echo = { element: "t:echo", type: "Echo" };
const shared = { wrapper: "t:shared", parts: [{ element: "a", type: "Echo" }] };
const operations = {
  echo: { input: echo, output: echo },
  shared: { encoded: true, input: shared, output: shared },
};

let reached = 0;
function answer(input) {
  if (input.text !== "count") return (reached++, input);
  const text = `reached ${reached}, polluted ${Object.keys(Object.prototype).length}`;
  reached = 0;
  return { text };
}
const endpoint = ws.createEndpoint(
  { schema, binding: { soapVersion: "1.1", operations } },
  { echo: answer, shared: answer },
  { onWarning() {} },
);
console.log((await publish("http://127.0.0.1:0/shop", endpoint)).url);
process.stdin.resume().on("end", () => process.exit());
