import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { fail } from "../../documents/diagnostics.js";
import { ModuleLoader } from "../../modules/load.js";
import { isCode } from "../../modules/resolve.js";
import { WebServiceError } from "../../runtime/core/errors.js";
import { isJsonObject } from "../../toolbox/json-data.js";
import { Answers } from "../../toolbox/mock/answers.js";
import type { Responses } from "../../toolbox/mock/answers.js";
import { startMock } from "../../toolbox/mock/server.js";
import { findPorts, portLabel, protocolOf } from "../../toolbox/ports.js";
import { SampleBuilder } from "../../toolbox/sample.js";
import { wireLog } from "./client.js";
import {
  checkOneStdin,
  openContract,
  portFeatures,
  readJson,
  sampleOptions,
} from "./input.js";
import type { InputFlags, SizeFlags } from "./input.js";
import { serveUntilSignal, splitPorts } from "./serving.js";
import { linesText } from "./terminal.js";

interface Flags extends InputFlags, SizeFlags {
  readonly responses?: string;
  readonly validate: boolean;
  readonly verbose?: boolean;
}

async function loadResponses(file: string): Promise<Responses> {
  let responses: unknown;
  if (isCode(file)) {
    const path = resolve(file);
    if (!existsSync(path))
      fail("FILE_UNREADABLE", `Cannot load ${file}: there is no such file.`);
    const loader = new ModuleLoader({ what: file, mode: "application" });
    const { exports } = await loader.load(path);
    responses = exports["default"] ?? { ...exports };
  } else {
    responses = await readJson(
      file === "-" ? file : `@${file.replace(/^@/, "")}`,
      "--responses",
    );
  }
  if (isJsonObject(responses)) return responses;
  fail(
    "MODULE_FAILED",
    "Expected an object with answers under the names of operations.",
    {
      location: { file },
    },
  );
}

export async function mock(
  [wsdl = ""]: string[],
  flags: Flags,
): Promise<number> {
  const { validate, responses: file } = flags;
  checkOneStdin([wsdl, file]);
  const { tcpPort, names } = splitPorts(flags.port);
  const log = (line: string): void => {
    if (!flags.quiet) process.stderr.write(linesText([line]));
  };

  const loaded = await openContract(wsdl, flags);
  const { contract, model, types } = loaded;
  const ports = findPorts(contract, names);
  if (ports.length === 0)
    fail("NOT_IN_CONTRACT", "The contract has no port to serve.");
  const responses = file === undefined ? {} : await loadResponses(file);
  const answers = new Answers(
    types,
    new SampleBuilder(contract.schema, model.schemas),
    sampleOptions(flags, (reason) =>
      log(`The sample is not valid: ${reason}.`),
    ),
    responses,
  );
  for (const name of Object.keys(responses)) {
    try {
      answers.check(name, validate);
    } catch (error) {
      if (!(error instanceof WebServiceError)) throw error;
      fail(
        "INVALID_ANSWER",
        `The answer to ${name} does not fit: ${error.message}`,
        {
          location: { file: file! },
        },
      );
    }
  }

  const server = await startMock(loaded, {
    ports,
    tcpPort,
    validate,
    answers,
    log,
    features: async (port) => [
      ...(await portFeatures(port)),
      ...(flags.verbose ? [wireLog()] : []),
    ],
  });
  const stopped = serveUntilSignal(server);
  process.stdout.write(
    linesText(
      server.ports.map(
        ({ port, url }) =>
          `${url}  ${portLabel(contract, port)}, ${protocolOf(port)}`,
      ),
    ),
  );
  log("Add ?wsdl for the contract. Press Ctrl-C to stop.");
  return stopped;
}
