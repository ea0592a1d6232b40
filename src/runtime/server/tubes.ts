import { partStoreKey } from "../pipeline/attachments/part-store.js";
import { assembleTubes, mergeFeatures } from "../pipeline/feature.js";
import type { Feature, FeatureContext } from "../pipeline/feature.js";
import { attachmentSet } from "../pipeline/message/attachments.js";
import type { Packet } from "../pipeline/packet.js";
import { failureKey } from "../pipeline/server-keys.js";
import { checkResponse } from "../pipeline/tube.js";
import type { Next, Tube } from "../pipeline/tube.js";
import { blameCaller, isOwnFault } from "../protocol/caller-faults.js";
import { handlersFeature } from "../protocol/handlers/chain.js";
import type { HandlerHost } from "../protocol/handlers/context.js";
import { invoke, ownFaultMessage } from "./invoke.js";
import type { EndpointOptions } from "./options.js";
import type { Service } from "./service.js";
import { referredParts } from "./upload.js";

function handlerHost(service: Service): HandlerHost {
  return {
    side: "server",
    soapVersion: service.protocol.traits.soapVersion,
    options: service.options,
    bind: service.bind,
    blame: blameCaller,
    turnRound(message, request) {
      const store = request.get(partStoreKey);
      // The caller's upload must not come back to it beside the answer.
      if (message.attachments === store)
        message.attachments = attachmentSet(referredParts(message, store));
    },
    faultMessage(fault, request) {
      // A fault of a service that the handler called is not for our caller.
      if (!isOwnFault(fault)) throw fault;
      request.set(failureKey, fault);
      return ownFaultMessage(service, fault, request);
    },
  };
}

/** An endpoint's tubes, in the order that a request passes them. */
export function serverTubes(
  service: Service,
  features: readonly Feature[],
  options: EndpointOptions,
  context: FeatureContext,
): Tube[] {
  const { handlers, tubes = [] } = options;
  const defaults = service.protocol.defaultFeatures(
    options,
    (it) => service.knownHeaders?.(it) ?? [],
  );
  // The handlers are an option and no default, so no feature replaces them.
  const all = [
    handlersFeature(handlers, handlerHost(service)),
    ...mergeFeatures(defaults, features),
  ];
  return assembleTubes(tubes, all, context);
}

/**
 * Each tube finds the operation set, and gets any failure behind it as a fault
 * message: so faults too are addressed, signed and handled.
 */
export function connectServerTubes(
  tubes: readonly Tube[],
  service: Service,
  toFault: (request: Packet, error: unknown) => Packet,
): Next {
  const guarded =
    (step: Next): Next =>
    async (request) => {
      try {
        service.identify?.(request);
        return checkResponse(await step(request));
      } catch (error) {
        return toFault(request, error);
      }
    };
  return tubes.reduceRight(
    (next, tube) => guarded((request) => tube.process(request, next)),
    guarded((request) => invoke(service, request)),
  );
}
