// Serves a contract's ports on the loopback interface.
import type { PortContract } from "../../mapping/contract.js";
import { mapDocuments, portMetadata } from "../../mapping/metadata/metadata.js";
import { messageOf } from "../../runtime/core/errors.js";
import { SoapFault } from "../../runtime/pipeline/message/fault.js";
import { readFault } from "../../runtime/protocol/soap/read-fault.js";
import type { Context } from "../../runtime/server/context.js";
import type { PublishedEndpoint } from "../../runtime/transport/http/host/node/shared-server.js";
import { publish } from "../../runtime/transport/http/host/node/publish.js";
import type { Feature } from "../../runtime/pipeline/feature.js";
import type { Tube } from "../../runtime/pipeline/tube.js";
import type { LoadedContract } from "../../contract/load.js";
import { portLabel } from "../ports.js";
import { contractEndpoint } from "../run.js";
import type { Answers } from "./answers.js";

export interface MockOptions {
  readonly ports: readonly PortContract[];
  /** 0 for any that is free. */
  readonly tcpPort: number;
  readonly validate: boolean;
  readonly answers: Answers;
  readonly features: (port: PortContract) => Promise<Feature[]>;
  /** Takes a line for each call, and for each failure. */
  readonly log: (line: string) => void;
}

export interface Mock {
  readonly ports: readonly {
    readonly port: PortContract;
    readonly url: string;
  }[];
  close(): Promise<void>;
}

function logTube(label: string, log: MockOptions["log"]): Tube {
  return {
    async process(request, next) {
      const response = await next(request);
      const { message } = response;
      const outcome = message?.isFault
        ? `fault: ${faultReason(() => readFault(message.copy()).reason)}`
        : "answered";
      log(
        `${label} ${request.operation?.name ?? "(no operation)"}: ${outcome}`,
      );
      return response;
    },
  };
}

/** A detail that streams cannot be looked into. */
function faultReason(read: () => string): string {
  try {
    return read();
  } catch {
    return "sent";
  }
}

function implementationOf(port: PortContract, answers: Answers): object {
  return Object.fromEntries(
    Object.entries(port.binding.descriptor.operations).map(
      ([name, operation]) => [
        name,
        (input: unknown, context: Context) =>
          answers
            .answer({ port, name, operation }, input, context)
            .catch((error: unknown) => {
              // Whoever calls a mock owns it, and is best served by the cause.
              throw error instanceof SoapFault
                ? error
                : new SoapFault(
                    `The mock's answer to ${name} failed: ${messageOf(error)}`,
                  );
            }),
      ],
    ),
  );
}

export async function startMock(
  { contract, model }: LoadedContract,
  options: MockOptions,
): Promise<Mock> {
  const { validate, answers, log } = options;
  const documents = mapDocuments(model, contract);
  const published: (PublishedEndpoint & { port: PortContract })[] = [];
  const close = async (): Promise<void> => {
    await Promise.all(published.map((it) => it.close()));
  };
  let origin = `http://127.0.0.1:${options.tcpPort}`;
  try {
    for (const port of options.ports) {
      const label = portLabel(contract, port);
      const endpoint = contractEndpoint(
        contract,
        label,
        implementationOf(port, answers),
        {
          validate,
          features: await options.features(port),
          tubes: [logTube(label, log)],
          // Else a one-way call would be accepted before it is judged.
          awaitOneWay: true,
          onError: (error) => log(`${label} error: ${messageOf(error)}`),
          onWarning: ({ path, message }) =>
            log(`${label} warning: ${path}: ${message}`),
        },
        portMetadata(contract, port, documents),
      );
      const path = /^\w[\w.-]*$/.test(label)
        ? label
        : encodeURIComponent(port.typeName);
      const served = await publish(`${origin}/${path}`, endpoint);
      published.push({ ...served, port });
      origin = new URL(served.url).origin;
    }
  } catch (error) {
    await close();
    throw error;
  }
  return { ports: published, close };
}
