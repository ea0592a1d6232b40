import { dirname, resolve } from "node:path";
import type { Inputs } from "../../../build/inputs.js";
import { fail } from "../../../documents/diagnostics.js";
import { describeFile } from "../../../wsgen/describe.js";
import type { EndpointConfig } from "../../../wsgen/options.js";
import { complain } from "../../output.js";
import { diagnosticsText } from "../../report.js";
import type { PlannedEndpoint } from "./protocol.js";

/** A made-up address that the running endpoint replaces with its own. */
const ADDRESS = "wsgen:address-of-this-endpoint";

export interface Planned {
  readonly endpoints: readonly PlannedEndpoint[];
  readonly tsconfig: string | undefined;
}

/** With no `config` there is one entry, whose file may have several services. */
export async function planEndpoints(
  entries: readonly EndpointConfig[],
  config: string | undefined,
  inputs: Inputs,
): Promise<Planned> {
  const folder = config ? dirname(config) : process.cwd();
  const endpoints: PlannedEndpoint[] = [];
  const tsconfigs: (string | undefined)[] = [];
  for (const [index, entry] of entries.entries()) {
    const [, path, wanted] = /^(.*?\.[cm]?tsx?)(?:#(.+))?$/is.exec(
      entry.implementation,
    )!;
    const file = resolve(folder, path!);
    const { soapVersion, serviceName, portName, inlineSchemas, urlPattern } =
      entry;
    const modules = [entry.handlers, entry.invoker].filter(
      (it) => typeof it === "string",
    );
    const { services, warnings, tsconfig } = await describeFile(
      {
        file,
        soapVersion,
        serviceName,
        portName,
        inlineSchemas,
        address: ADDRESS,
        tsconfig: entry.tsconfig && resolve(folder, entry.tsconfig),
      },
      inputs,
      modules.map((it) => resolve(folder, it)),
    );
    complain(diagnosticsText(warnings));
    tsconfigs.push(tsconfig);
    const namesOf = ({ service }: (typeof services)[number]): unknown[] => [
      undefined,
      service.declaration.name,
      service.implementation?.exported,
    ];
    const chosen = services.filter((it) => namesOf(it).includes(wanted));
    if (chosen.length === 0 || (config && chosen.length > 1)) {
      fail(
        "SERVICE_NOT_FOUND",
        wanted
          ? `${path} has no service ${wanted}.`
          : `${path} has several services.`,
        {
          hint: `Name one: ${services.map((it) => `${path}#${it.service.declaration.name}`).join(", ")}.`,
        },
      );
    }
    for (const { service, contract, documents, table } of chosen) {
      const { name, location, implementation, declaration } = service;
      if (!implementation) {
        fail(
          "INVALID_SERVICE",
          `${declaration.name} is an interface, and this file exports no class that implements it.`,
          {
            location,
            hint: `Serve a file with: export class … implements ${declaration.name}`,
          },
        );
      }
      const isNamed = !config && chosen.length > 1;
      endpoints.push({
        ...implementation,
        name,
        file,
        index,
        urlPattern: isNamed
          ? `${urlPattern.replace(/\/$/, "")}/${encodeURIComponent(name)}`
          : urlPattern,
        contract,
        table,
        documents: documents.map(({ query, parts }) => ({
          query,
          parts: withOwnAddress(parts),
        })),
      });
    }
  }
  return { endpoints, tsconfig: tsconfigs.find(Boolean) };
}

type Parts = PlannedEndpoint["documents"][number]["parts"];

/** All of a service's ports are served at one URL. */
function withOwnAddress(parts: Parts): Parts {
  return parts.flatMap((part): Parts => {
    if (typeof part !== "string")
      return [
        "parts" in part ? { ...part, parts: withOwnAddress(part.parts) } : part,
      ];
    return part
      .split(ADDRESS)
      .flatMap((text, index) => (index === 0 ? [text] : [{ link: "" }, text]));
  });
}
