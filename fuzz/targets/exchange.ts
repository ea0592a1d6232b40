// Gives bytes to a whole client as its reply, or to an endpoint as its request.
import { collectBytes } from "../../src/runtime/core/bytes.js";
import type { ByteSource } from "../../src/runtime/core/bytes.js";
import {
  DataHandler,
  SoapFault,
  WebServiceError,
} from "../../src/runtime/index.js";
import type { AttachmentSet, Context } from "../../src/runtime/index.js";
import type { Feature } from "../../src/runtime/index.js";
import { httpTransport } from "../../src/runtime/transport/http/transport.js";
import { TransportHeaders } from "../../src/runtime/pipeline/transport-headers.js";
import { loadContract } from "../../src/contract/load.js";
import { contractClient, contractEndpoint } from "../../src/toolbox/run.js";
import { SampleBuilder } from "../../src/toolbox/sample.js";
import { ENGINE_MESSAGE, inChunks, isRefusal } from "../target.js";
import type { Target } from "../target.js";

export interface Setup {
  /** Under fixtures/. */
  readonly wsdl: string;
  readonly features?: readonly Feature[];
  /** Seeds carry a part that the contract does not name. */
  readonly loosePart?: boolean;
  /** Makes more seeds from an operation's first request and reply, in forms that the runtime reads and does not write. */
  readonly vary?: (xml: string) => string[];
  /** The endpoint is tolerant, and both sides skip or replace invalid values. */
  readonly lenient?: boolean;
}

interface Wire {
  readonly type: string;
  readonly body: Uint8Array;
}

/** One operation of one port. */
interface Case {
  readonly seeds: [flags: number, wire: Wire][];
  run(flags: number, wire: Wire): Promise<void>;
}

/** Bits of an input's second byte. The rest give the size of its chunks. */
const SERVER = 1;
const VALIDATE = 2;
const STATUS_500 = 4;

const ADDRESS = "http://127.0.0.1:1/";
const VARIANTS = 4;

/** An `onInvalidValue` that corrects a decimal comma, and skips all else. */
const correct = ({ text }: { text: string }) =>
  text.includes(",") ? text.replace(",", ".") : undefined;

const collect = (body: ByteSource = new Uint8Array()) => collectBytes(body);

/** Reads every attachment, as a user would. Encoded values may have cycles. */
async function consume(value: unknown, attachments: AttachmentSet) {
  const all = new Set([value]);
  for (const it of all) {
    if (it instanceof DataHandler) await it.bytes();
    else if (it && typeof it === "object" && !ArrayBuffer.isView(it))
      for (const child of Object.values(it)) all.add(child);
  }
  for await (const { data } of attachments) await data.bytes();
}

async function casesOf(setup: Setup): Promise<Case[]> {
  const { wsdl, features, loosePart, vary, lenient } = setup;
  const { contract, model } = await loadContract(`fixtures/${wsdl}`);
  const samples = new SampleBuilder(contract.schema, model.schemas);
  const cases: Case[] = [];
  // A contract with no service gets a port for each binding.
  if (contract.ports.length === 0)
    Object.assign(contract, {
      ports: contract.bindings.map((binding, at) => ({
        name: `Port${at}`,
        binding,
        features: [],
      })),
    });
  for (const { name: port, binding } of contract.ports) {
    const { operations } = binding.descriptor;
    for (const [method, operation] of Object.entries(operations)) {
      const sample = (side: "input" | "output", full = false, variant = 0) =>
        operation[side] &&
        samples.body(operation[side], {
          full,
          variant,
          maxValues: 60,
          onInvalid() {},
        });
      const smallInput = sample("input");
      let answer: () => unknown;
      let failure: unknown;
      let soapAction: string | undefined;
      let reply: (request: Wire) => Promise<[flags: number, wire: Wire]>;

      const serve = async (input: unknown, context: Context) => {
        await consume(input, context.attachments);
        return answer();
      };
      // An input may name another operation, for which there is no answer.
      const refuse = () => Promise.reject(new SoapFault("Not this one."));
      const service = Object.fromEntries(
        Object.keys(operations).map((it) => [
          it,
          it === method ? serve : refuse,
        ]),
      );
      const transport: Feature = {
        name: "fuzz",
        transports: {
          http: (context) =>
            httpTransport(
              {
                async send({ headers, body }) {
                  soapAction = headers.get("soapaction");
                  const [flags, wire] = await reply({
                    type: headers.get("content-type")!,
                    body: await collect(body),
                  });
                  return {
                    status: flags & STATUS_500 ? 500 : 200,
                    headers: new TransportHeaders([
                      ["Content-Type", wire.type],
                    ]),
                    body: inChunks(wire.body, flags >> 3),
                  };
                },
              },
              context,
            ),
        },
      };
      const sides = [false, true].map((validate) => {
        const options = {
          validate,
          onWarning() {},
          onInvalidValue: lenient ? correct : undefined,
          timeoutMs: 30_000,
        };
        return {
          call: contractClient(contract, port, {
            ...options,
            endpoint: ADDRESS,
            features: [...(features ?? []), transport],
          })[method]!,
          endpoint: contractEndpoint(contract, port, service, {
            ...options,
            features,
            tolerant: lenient,
            awaitOneWay: true,
            onError: (error) => (failure ??= error),
          }),
        };
      });
      const sideFor = (flags: number) => sides[flags & VALIDATE ? 1 : 0]!;

      async function handle(flags: number, { type, body }: Wire) {
        let result: [number, Wire] | undefined;
        const headers = new TransportHeaders([["Content-Type", type]]);
        if (soapAction) headers.set("SOAPAction", soapAction);
        const chunks = inChunks(body, flags >> 3);
        const content = { contentType: type, body: chunks, soapAction };
        await sideFor(flags).endpoint.handle(
          { address: ADDRESS, secure: false, headers, content },
          async ({ status, content }) => {
            const body = await collect(content?.body);
            const type = content?.contentType ?? "";
            result = [status < 400 ? 0 : STATUS_500, { type, body }];
          },
        );
        if (!result) throw new Error("The endpoint gave no reply.");
        return result;
      }

      const seeds: Case["seeds"] = [];
      reply = async (request) => {
        const response = await handle(0, request);
        seeds.push([SERVER, request], response);
        return response;
      };
      for (let variant = 0; variant <= VARIANTS; variant++) {
        const isFault = variant === VARIANTS;
        answer = isFault ? refuse : () => sample("output", true, variant);
        const loose = { "note@fuzz": DataHandler.from("a=3Db\r\n--QQ==") };
        await sides[0]!
          .call(sample("input", true, variant), {
            attachments: loosePart ? loose : undefined,
          })
          .catch((error) => {
            if (!isFault) throw error;
          });
      }
      for (const [flags, { type, body }] of seeds.slice(0, 2))
        for (const xml of vary?.(Buffer.from(body).toString()) ?? [])
          seeds.push([flags, { type, body: Buffer.from(xml) }]);
      const smallOutput = sample("output");
      answer = () => smallOutput;

      cases.push({
        seeds,
        async run(flags, wire) {
          if (!(flags & SERVER)) {
            reply = async () => [flags, wire];
            const result = await sideFor(flags).call.withResponse(smallInput);
            return consume(result.value, result.attachments);
          }
          failure = undefined;
          const [refused, { body }] = await handle(flags, wire);
          if (failure !== undefined && !isRefusal(failure)) throw failure;
          if (!refused) return;
          const text = Buffer.from(body).toString();
          if (ENGINE_MESSAGE.test(text)) throw new Error(text);
          throw new WebServiceError("SOAP_FAULT", "The endpoint refused it.");
        },
      });
    }
  }
  return cases;
}

/** An input is a byte for the case, one of flags, a line with the content type, and the body. */
export async function exchanges(
  setups: readonly Setup[],
  words: readonly string[],
): Promise<Target> {
  const cases: Case[] = [];
  for (const setup of setups) cases.push(...(await casesOf(setup)));
  return {
    words,
    seeds: cases.flatMap(({ seeds }, at) =>
      seeds.map(([flags, { type, body }]) =>
        Buffer.concat([Buffer.of(at, flags), Buffer.from(`${type}\n`), body]),
      ),
    ),
    run(input) {
      const [at = 0, flags = 0] = input;
      const end = Math.max(input.indexOf("\n", 2), 2);
      // HTTP lets no control character through.
      const type = input.toString("latin1", 2, end).replace(/[^ -~]/g, "");
      const body = input.subarray(end + 1);
      return cases[at % cases.length]!.run(flags, { type, body });
    },
  };
}
