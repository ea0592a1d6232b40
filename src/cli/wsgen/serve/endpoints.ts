// Makes the endpoints in memory, as the generated code would.
import { dirname, resolve } from "node:path";
import { Inputs } from "../../../build/inputs.js";
import { fail } from "../../../documents/diagnostics.js";
import { portMetadata } from "../../../mapping/metadata/metadata.js";
import { ModuleLoader, type Exports } from "../../../modules/load.js";
import type { DataClass } from "../../../runtime/server/class/descriptors.js";
import { createClassEndpoint } from "../../../runtime/v1/node-class-endpoint.js";
import type { WSEndpoint } from "../../../runtime/transport/endpoint.js";
import {
  endpointRules,
  type EndpointOptions,
} from "../../../runtime/server/options.js";
import type { BindingDescriptor } from "../../../runtime/binding/service-descriptors.js";
import { contractSchema, featuresOf } from "../../../toolbox/run.js";
import { Cache } from "../../cache.js";
import { loadConfig } from "../../config/load.js";
import { endpointsOf } from "../config.js";
import type { Plan, PlannedEndpoint } from "./protocol.js";

const loader = new ModuleLoader({ what: "the service", mode: "hosted" });

export async function loadEndpoints({
  config,
  validate,
  endpoints,
}: Plan): Promise<[string, WSEndpoint][]> {
  const folder = dirname(config ?? ".");
  // Its handlers are functions, which the parent cannot send.
  const entries = config
    ? await loadConfig(
        config,
        { cache: new Cache(folder, { readOnly: true }), inputs: new Inputs() },
        endpointsOf,
      )
    : [];
  const loaded: [string, WSEndpoint][] = [];
  for (const planned of endpoints) {
    const options: Exports = {};
    for (const [key, value] of Object.entries(entries[planned.index] ?? {})) {
      const isPath =
        typeof value === "string" && /^(handlers|invoker)$/.test(key);
      if (isPath)
        options[key] =
          (await exportsOf(resolve(folder, value)))["default"] ??
          fail("MODULE_FAILED", `${value} has no default export.`);
      else if (key in endpointRules()) options[key] = value;
    }
    if (validate) options["validate"] = true;
    loaded.push([planned.urlPattern, await endpointFor(planned, options)]);
  }
  return loaded;
}

async function exportsOf(file: string): Promise<Exports> {
  return (await loader.load(file)).exports;
}

async function endpointFor(
  planned: PlannedEndpoint,
  options: EndpointOptions,
): Promise<WSEndpoint> {
  const { contract, documents, table } = planned;
  const instance = instanceIn(await exportsOf(planned.file), planned);
  const classes: Record<string, DataClass> = Object.create(null) as Record<
    string,
    DataClass
  >;
  for (const [key, { file, exported }] of table.classes)
    classes[key] = (await exportsOf(file))[exported] as DataClass;
  const schema = contractSchema(contract);
  const [first, soap12] = contract.ports.map((port) =>
    createClassEndpoint(
      {
        schema,
        binding: port.binding.descriptor as BindingDescriptor,
        class: { ...table.descriptor, classes },
        features: featuresOf(port),
        metadata: portMetadata(contract, port, documents),
      },
      instance,
      options,
    ),
  );

  return soap12 ? byVersion(first!, soap12) : first!;
}

/** An instance that the file exports, or else a new one. */
function instanceIn(
  module: Exports,
  { exported, needsArguments }: PlannedEndpoint,
): object {
  const Class = module[exported] as new () => object;
  const instance = Object.values(module).find((it) => it instanceof Class);
  if (instance) return instance;
  if (needsArguments)
    fail(
      "INVALID_SERVICE",
      `The constructor of ${Class.name} needs arguments.`,
      {
        hint: `Export an instance from its file: export default new ${Class.name}(…);`,
      },
    );
  return new Class();
}

/** SOAP 1.2's media type is in the Content-Type of a multipart too. */
function byVersion(soap11: WSEndpoint, soap12: WSEndpoint): WSEndpoint {
  return {
    ...soap11,
    handleHttp: (call, respond) =>
      (/application\/soap\+/i.test(call.headers.get("content-type") ?? "")
        ? soap12
        : soap11
      ).handleHttp(call, respond),
    dispose: async () =>
      void (await Promise.all([soap11.dispose(), soap12.dispose()])),
  };
}
