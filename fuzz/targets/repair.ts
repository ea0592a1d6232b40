// Gives a client replies that need a repair, and checks what it makes of them.
import { ok } from "node:assert";
import { TransportHeaders } from "../../src/runtime/pipeline/transport-headers.js";
import { httpTransport } from "../../src/runtime/transport/http/transport.js";
import * as ws from "../../src/runtime/v1/node.js";
import type {
  ClientOptions,
  Feature,
  Operation,
} from "../../src/runtime/index.js";
import { everyPart } from "../../src/toolbox/support.js";
import { inChunks } from "../target.js";
import type { Target } from "../target.js";
import { XML_WORDS } from "./words.js";

const TYPES = [
  "text/xml",
  "text/xml; charset=utf-8",
  "text/xml; charset=shift_jis",
  "multipart/related",
  "multipart/related; boundary=other",
  "multipart/mixed; boundary=b1",
];

const envelope = (content: string, header = "", name = "answer"): string =>
  `<?xml version="1.0"?><s:Envelope xmlns:s="http://schemas.xmlsoap.org/soap/envelope/"><s:Header>${header}</s:Header><s:Body><${name} xmlns="urn:t">${content}</${name}></s:Body></s:Envelope>`;

const REPLIES = [
  envelope(
    '<text a="b & c">d & e < 1 ]]> \x01<![CDATA[\x02&]]><!--\x03--></text>',
  ),
  envelope("<text>&#xD83D;&#56832; m\xf6glich \xed\xa0\xbd\xed\xb8\x80</text>"),
  envelope('<p:text q:a="1" xsi:nil="false">a</p:text>', "<h:trace/>"),
  `<br/><b>Notice</b>${envelope("<text>a</text>")}<script>b</script>\0`,
  `Cannot process ${envelope("<text>a</text>", "", "ask")}`,
  envelope("<text>a & b</text>", "", "result"),
  envelope('<text href="#a"/><b id="a">c & <d>e</d></b>'),
  envelope("<text>&</text>", "<SignatureValue>a</SignatureValue>"),
  `--b1\r\nContent-Type: text/xml\r\n\r\n${envelope("<text>&</text>")}\r\n--b1\r\nContent-ID: <a>\r\n\r\nb\r\n--b1--`,
];

const WORDS = [
  "&",
  "&#xD83D;",
  "&#xDE00;",
  "<html>",
  "</pre>",
  "</s:Envelope>",
  "\r\n1f\r\n",
  "--b1\r\n",
  "p:",
  "xop:Include",
];

/** The first byte chooses the content type, and the second the size of the chunks. */
export function repair(): Target {
  let input: Buffer;
  const transport: Feature = {
    name: "fuzz",
    transports: {
      http: (context) =>
        httpTransport(
          {
            send: async () => ({
              status: 200,
              headers: new TransportHeaders([
                ["Content-Type", TYPES[(input[0] ?? 0) % TYPES.length]!],
              ]),
              body: inChunks(input.subarray(2), input[1] ?? 0),
            }),
          },
          context,
        ),
    },
  };
  const schema = new ws.Schema(
    {
      namespaces: { t: "urn:t" },
      types: { Text: { content: [{ element: "t:text", type: "xs:string" }] } },
    },
    everyPart,
  );
  const operations = {
    ask: {
      input: { element: "t:ask", type: "Text" },
      output: { element: "t:answer", type: "Text" },
    },
  };
  const options: ClientOptions = {
    endpoint: "http://127.0.0.1:1/",
    features: [transport],
    onWarning() {},
  };
  const { ask } = ws.createClient<{ ask: Operation<object, unknown> }>(
    { schema, binding: { soapVersion: "1.1", operations } },
    options,
  );
  return {
    seeds: REPLIES.flatMap((text) =>
      TYPES.map((_, type) =>
        Buffer.concat([Buffer.of(type, 0), Buffer.from(text, "latin1")]),
      ),
    ),
    words: [...XML_WORDS, ...WORDS],
    async run(bytes) {
      input = bytes;
      const { warnings, attachments } = await ask.withResponse({ text: "a" });
      for await (const { data } of attachments) await data.bytes();
      if (!warnings.some((it) => it.code === "REPLY_REPAIRED")) return;
      const text = input.toString("latin1", 2).replaceAll("\0", "");
      ok(/Envelope\s*>/.test(text), "A reply that is cut short gave a value.");
      // A wrapper may have another name, unless there is text before the envelope.
      const isRenamed =
        warnings.some((it) => it.code === "UNKNOWN_ELEMENT") &&
        !warnings.some((it) => it.message.includes("has text before"));
      ok(
        isRenamed || text.includes("answer"),
        "Something other than the reply gave a value.",
      );
      // A multipart may have anything in its other parts.
      const isSigned =
        text.includes("<SignatureValue>") && !text.includes("--");
      ok(!isSigned, "A signed reply was repaired.");
    },
  };
}
