import { resolve } from "node:path";
import { fileURLToPath } from "node:url";
import {
  checkOptions,
  invalidOption,
  mayHaveArrivedKey,
  notRunKey,
} from "../../../spi.js";
import type { Feature, Packet, Rule, Tube } from "../../../spi.js";
import { keyOf, missError } from "../difference.js";
import type { StoredRequest } from "../difference.js";
import { maskAgain, restore, storeError, storeReply } from "../reply.js";
import type { Outcome } from "../reply.js";
import { Secrets } from "../secrets.js";
import { describeRequest, maskLines } from "./request.js";
import { readTape, writeTape } from "./tape.js";
import type { Exchange } from "./tape.js";

/** The options of `recording`. Names are those of elements, attributes and headers, in any case. */
export interface RecordingOptions {
  /** The JSON file, as a path or a `file:` URL. */
  readonly file: string | URL;
  /** `record` calls the service and replaces the file. `replay` answers from the file, and sends nothing. */
  readonly mode: "record" | "replay";
  /** More names whose values are secret. */
  readonly mask?: readonly string[] | undefined;
  /** Names that look secret and are not, such as `ProfileToken`. */
  readonly keep?: readonly string[] | undefined;
  /** Names whose values in a request change with each run, and so are neither stored nor compared. */
  readonly ignore?: readonly string[] | undefined;
}

type Describe = (request: Packet) => Promise<StoredRequest>;

function recorder(file: string, describe: Describe, secrets: Secrets): Tube {
  // Reading the file first keeps a wrong path from replacing something else.
  readTape(file);
  const slots: (Exchange | undefined)[] = [];
  /** How many secrets were known when each slot was last masked. */
  const maskedFor: number[] = [];
  const write = (): void => {
    // A login's result may have a harmless name, and show itself as a secret only in a later request.
    slots.forEach((it, slot) => {
      if (!it || maskedFor[slot] === secrets.count) return;
      maskedFor[slot] = secrets.count;
      if (secrets.occurIn(JSON.stringify(it)))
        slots[slot] = {
          ...it,
          request: maskLines(it.request, secrets),
          ...maskAgain(it, secrets),
        };
    });
    writeTape(
      file,
      slots.filter((it) => it !== undefined),
    );
  };
  return {
    async process(request, next) {
      const slot = slots.push(undefined) - 1;
      const described = await describe(request);
      const earlier = request.warnings.length;
      const save = (outcome: Outcome): void => {
        const notRun = request.get(notRunKey);
        const warnings = request.warnings
          .slice(earlier)
          .map(({ code, path, message }) => ({
            code,
            path,
            message: secrets.maskText(message),
          }));
        slots[slot] = {
          ...described,
          ...outcome,
          warnings: warnings.length > 0 ? warnings : undefined,
          mayHaveArrived: request.get(mayHaveArrivedKey),
          notRun: notRun && storeError(notRun, secrets),
        };
        write();
      };
      let response: Packet, outcome: Outcome;
      try {
        response = await next(request);
        outcome = { reply: await storeReply(response, secrets) };
      } catch (error) {
        save({ error: storeError(error, secrets) });
        throw error;
      }
      save(outcome);
      return response;
    },
  };
}

function player(file: string, describe: Describe): Tube {
  const exchanges = readTape(file);
  if (!exchanges)
    throw invalidOption(
      `There is no recording at ${file}. Make it with mode: "record".`,
    );
  const unplayed = new Map<string, Exchange[]>();
  for (const exchange of exchanges) {
    const key = keyOf(exchange);
    if (!unplayed.has(key)) unplayed.set(key, []);
    unplayed.get(key)!.push(exchange);
  }
  return {
    async process(request) {
      const sent = await describe(request);
      const exchange = unplayed.get(keyOf(sent))?.shift();
      if (!exchange) throw missError(file, sent, exchanges);
      return restore(request, exchange);
    },
  };
}

/**
 * Saves a client's exchanges in a file with secrets masked, or replays them with
 * no network. Equal requests get their replies in the recorded order. Clients
 * that share a file must share one `recording`.
 *
 * @example
 * const tape = recording({ file: "shop.tape.json", mode: "replay" });
 * const shop = createShopPortClient({ features: [tape] });
 */
export function recording(options: RecordingOptions): Feature {
  const names: Rule = [
    "an array of names",
    (it) => Array.isArray(it) && it.every((name) => typeof name === "string"),
  ];
  checkOptions(options, {
    file: [
      "a path or a file: URL",
      (it) =>
        typeof it === "string"
          ? it !== ""
          : (it as Partial<URL> | null)?.protocol === "file:",
    ],
    mode: ['"record" or "replay"', (it) => it === "record" || it === "replay"],
    mask: names,
    keep: names,
    ignore: names,
  });
  const { file, mode, ignore = [] } = options;
  if (!file || !mode)
    throw invalidOption(
      'recording() needs a file, and a mode of "record" or "replay".',
    );
  const path =
    typeof file === "string" ? resolve(file) : fileURLToPath(file.href);
  const secrets = new Secrets(options.mask, options.keep);
  const ignored = new Set(ignore.map((name) => name.toLowerCase()));
  const describe: Describe = (request) =>
    describeRequest(request, secrets, ignored);
  const tube =
    mode === "record"
      ? recorder(path, describe, secrets)
      : player(path, describe);
  return {
    name: "recording",
    tubes({ side, plainHttp }) {
      if (side !== "client") throw invalidOption("recording() is for clients.");
      const process: Tube["process"] = (request, next) => {
        if (plainHttp && !request.operation)
          throw invalidOption(
            "recording() cannot tell an HTTP Dispatch's requests apart. Give the Dispatch a fetch option in its place.",
          );
        return tube.process(request, next);
      };
      // This phase is before addressing and security. So a request has no message id,
      // nonce or ciphertext yet, and a replayed reply needs no fresh signature.
      return { mustUnderstand: { process } };
    },
  };
}
