// Gives a client the same reply whole, as a stream and as a series, and compares what it makes of them.
import { deepStrictEqual, ok } from "node:assert";
import { TransportHeaders } from "../../src/runtime/pipeline/transport-headers.js";
import { httpTransport } from "../../src/runtime/transport/http/transport.js";
import * as ws from "../../src/runtime/v1/node.js";
import type { Feature, Operation } from "../../src/runtime/index.js";
import { everyPart } from "../../src/toolbox/support.js";
import { inChunks, isRefusal } from "../target.js";
import type { Target } from "../target.js";
import { XML_WORDS } from "./words.js";

interface Answer {
  list?: { row?: unknown[]; $items?: unknown[] };
}

const TYPES = [
  "text/xml",
  "text/xml; charset=shift_jis",
  "multipart/related; boundary=b",
];

const envelope = (content: string): string =>
  `<?xml version="1.0"?><s:Envelope xmlns:s="http://schemas.xmlsoap.org/soap/envelope/" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"><s:Header><h/></s:Header><s:Body><t:answer xmlns:t="urn:t"><list>${content}</list><total>2</total></t:answer></s:Body></s:Envelope>`;

const REPLIES = [
  envelope(
    '<row><n>1</n></row> <!-- <row> --><row a="/>"><text><![CDATA[</row>]]>&amp;<?p > ?></text></row><row xsi:nil="true"/><x>1</x><y/><x>2</x>',
  ),
  envelope(
    '<row/><odd><row/></odd>text<row id="a"><row><n>2</n></row></row><row href="#a"/><y><n>3</n></y>',
  ),
  envelope("<row><text>a & b</text></row><row/>") + envelope("<x>1</x>"),
  envelope(
    "<row/><x>1</x><s:Fault><faultcode>s:Server</faultcode><faultstring/></s:Fault>",
  ).replace(/<\/list>.*answer>/, ""),
];

const schema = new ws.Schema(
  {
    namespaces: { t: "urn:t" },
    types: {
      Row: {
        attributes: [{ attribute: "a", type: "xs:string" }],
        content: [
          { element: "text", type: "xs:string", min: 0 },
          { element: "n", type: "xs:int", min: 0 },
          { element: "row", type: "Row", min: 0, max: Infinity },
        ],
      },
      List: {
        content: [
          { element: "row", type: "Row", nillable: true, max: Infinity },
          {
            choice: [
              { element: "x", type: "xs:int" },
              { element: "y", type: "Row" },
            ],
            min: 0,
            max: Infinity,
          },
        ],
      },
      Answer: {
        content: [
          { element: "list", type: "List" },
          { element: "total", type: "xs:int" },
        ],
      },
    },
  },
  everyPart,
);

/** Gives a refusal back, where any other error is a finding. */
function refusal(error: unknown): undefined {
  if (!isRefusal(error)) throw error;
}

/** The first byte chooses the content type and the path, and the second the size of the chunks. */
export function stream(): Target {
  let input: Buffer;
  const send = async () => ({
    status: 200,
    headers: new TransportHeaders([
      ["Content-Type", TYPES[((input[0] ?? 0) >> 1) % TYPES.length]!],
    ]),
    body: inChunks(input.subarray(2), input[1] ?? 0),
  });
  const transport: Feature = {
    name: "fuzz",
    transports: { http: (context) => httpTransport({ send }, context) },
  };
  const operations = {
    ask: {
      input: { element: "t:ask", type: "Row" },
      output: { element: "t:answer", type: "Answer" },
    },
  };
  const { ask } = ws.createClient<{ ask: Operation<object, Answer> }>(
    { schema, binding: { soapVersion: "1.1", operations } },
    { endpoint: "http://127.0.0.1:1/", features: [transport], onWarning() {} },
  );
  return {
    seeds: REPLIES.flatMap((xml) =>
      [0, 1, 2, 3, 4, 5].map((first) =>
        Buffer.concat([
          Buffer.of(first, first * 5),
          Buffer.from(first < 4 ? xml : `--b\r\n\r\n${xml}\r\n--b--`),
        ]),
      ),
    ),
    words: [...XML_WORDS, "<row>", "</row>", "</list>", "<list>", "<s:Fault>"],
    async run(bytes) {
      input = bytes;
      const key = (input[0] ?? 0) & 1 ? "$items" : "row";
      const whole = await ask.withResponse({}).catch(refusal);
      const isRepaired = whole?.warnings.some(
        (it) => it.code === "REPLY_REPAIRED",
      );
      try {
        for await (const { http } of ask.replies({})) ok(http.status === 200);
      } catch (error) {
        refusal(error);
      }
      const items: unknown[] = [];
      const rows = ask.stream({}, `list.${key}`);
      try {
        for await (const item of rows) items.push(item);
      } catch (error) {
        // A stream makes fewer repairs, throws a fault that follows the payload, and refuses a dangling reference.
        const mayDiffer =
          isRepaired ||
          input.includes("Fault") ||
          /without stream/.test(`${error}`);
        ok(!whole || mayDiffer, `Only the stream failed: ${error}`);
        throw error;
      }
      const { value, warnings } = await rows.response;
      if (!whole) {
        const repaired = warnings.some((it) => it.code === "REPLY_REPAIRED");
        return ok(repaired, "Only the stream succeeded.");
      }
      // A root that is nil has no value.
      const list = whole.value?.list;
      deepStrictEqual(items, list?.[key]?.splice(0) ?? []);
      deepStrictEqual(value, whole.value);
    },
  };
}
