// Decodes or encodes some megabytes of messages, with no network.
import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { deserialize } from "node:v8";
import { answer, load, meanTimes, settings, WSDL, XML_TYPE } from "./common.js";
import { forJson, forNodeSoap, itemKey, values, xml } from "./messages.js";

const { subject, work, shape, count, generated, samples, output, warm, runs } =
  settings();
const decoding = work === "decode";

/** The values to decode or encode, and the calls that do so, as requests and replies. */
function workload() {
  if (!samples) {
    const value = values(shape, count);
    const reply = xml(shape, decoding ? count : 0, "Response");
    return { all: [value], calls: [[decoding ? {} : value, reply]] };
  }
  const { requests, replies, leastRequest, leastReply } = deserialize(
    readFileSync(samples),
  );
  return {
    all: (decoding ? replies : requests).values,
    calls: decoding
      ? replies.envelopes.map((reply) => [leastRequest, reply])
      : requests.values.map((request) => [request, leastReply]),
  };
}

const { all, calls } = workload();
for (const call of calls) call[1] = Buffer.from(call[1]);

const subjects = {
  JSON() {
    const plain = all.map(forJson);
    const texts = plain.map((it) => Buffer.from(JSON.stringify(it)).toString());
    return decoding
      ? () => texts.forEach((it) => JSON.parse(it))
      : () => plain.forEach((it) => JSON.stringify(it));
  },

  /** Whole calls of a generated client, whose transport answers from memory. */
  async wsimport() {
    const module = await load(generated, "index.js");
    let body, sent;
    const transport = ({ codec }) => ({
      async send(request) {
        sent = codec.encode(request).body;
        const reply = request.createResponse();
        reply.message = await codec.decode(
          { contentType: XML_TYPE, body },
          reply,
        );
        return reply;
      },
    });
    const options = {
      endpoint: "http://127.0.0.1/",
      features: [{ name: "memory", transports: { http: transport } }],
    };
    const operation = samples
      ? module.createRateServicePortClient(options).getRates
      : module.createEchoPortClient(options)[shape];
    function call([request, reply]) {
      body = reply;
      return operation(request);
    }
    return {
      async run() {
        for (const it of calls) await call(it);
      },
      async check() {
        const written = [];
        for (const [index, it] of calls.entries()) {
          const result = await call(it);
          if (decoding) assert.deepEqual(result, all[index]);
          else written.push(`${Buffer.from(sent)}\0`);
        }
        if (output) writeFileSync(output, written.join(""));
      },
    };
  },

  async "node-soap"() {
    const { createClientAsync } = await import("soap");
    const { wsdl } = await createClientAsync(WSDL);
    const [[, body]] = calls;
    const input = forNodeSoap(all[0]);
    const decode = () =>
      wsdl.xmlToObject(body.toString()).Body[`${shape}Response`];
    return decoding
      ? {
          run: decode,
          check: () => assert.equal(decode()[itemKey(shape)].length, count),
        }
      : () =>
          Buffer.from(
            wsdl.objectToDocumentXML(shape, input, "tns", "urn:bench"),
          );
  },
};

const made = await subjects[subject]();
answer(await meanTimes(made.run ?? made, warm, runs));
await made.check?.();
