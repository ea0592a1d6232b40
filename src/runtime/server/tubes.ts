import { storeKey } from "../pipeline/attachments/part-store.js";
import { handlersFeature } from "../protocol/handlers/chain.js";
import type { HandlerHost } from "../protocol/handlers/context.js";
import type { ValueOptions } from "../pipeline/message/body.js";
import { attachmentSet } from "../pipeline/message/attachments.js";
import { assembleTubes, mergeFeatures } from "../pipeline/feature.js";
import type { Feature, FeatureContext } from "../pipeline/feature.js";
import type { Packet } from "../pipeline/packet.js";
import { connectTubes } from "../pipeline/tube.js";
import type { Next, Tube } from "../pipeline/tube.js";
import {
  addFaultHeaders,
  blameCaller,
  isOwnFault,
  undeclaredFaultMessage,
} from "../protocol/caller-faults.js";
import { serverMustUnderstand } from "../protocol/soap/must-understand-request.js";
import type { EndpointOptions } from "./options.js";
import type { Service } from "./service.js";
import { referredParts } from "./upload.js";

function handlerHost(service: Service, options: ValueOptions): HandlerHost {
  const { soapVersion } = service;
  return {
    side: "server",
    soapVersion,
    options,
    bind: (operation) => service.bind?.(operation),
    blame: blameCaller,
    turnRound(message, request) {
      const store = request.get(storeKey);
      // The caller's upload must not come back to it beside the answer.
      if (message.attachments === store)
        message.attachments = attachmentSet(referredParts(message, store));
    },
    faultMessage(fault, packet) {
      const { operation } = packet;
      // A fault of a service that the handler called is not for our caller.
      if (!isOwnFault(fault)) throw fault;
      const message =
        (operation && service.faultMessage?.(fault, operation, packet)) ??
        undeclaredFaultMessage(soapVersion, fault);
      return addFaultHeaders(message, fault);
    },
  };
}

export function serverTubes(
  service: Service,
  features: readonly Feature[],
  options: EndpointOptions,
  context: FeatureContext,
): Tube[] {
  const { handlers, validate = false, tubes = [] } = options;
  const { limits } = context;
  const host = handlerHost(service, { validate, limits });
  const mustUnderstand = serverMustUnderstand(
    options,
    (it) => service.knownHeaders?.(it) ?? [],
  );
  // The handlers are an option and no default, so no feature replaces them.
  const all = [
    handlersFeature(handlers, host),
    ...mergeFeatures([mustUnderstand], features),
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
        return await step(request);
      } catch (error) {
        return toFault(request, error);
      }
    };
  return tubes.reduceRight(
    (next, tube) => guarded(connectTubes([tube], next)),
    guarded((request) => service.invoke(request)),
  );
}
