import { invalidOption } from "../../spi.js";
import type { AnyInterceptor, ClientOptions, Feature } from "../../spi.js";
import { clientTube, referenceKey } from "./client-tube.js";
import { deliveryTube } from "./delivery.js";
import { checkAddressingOptions } from "./options.js";
import type { AddressingOptions } from "./options.js";
import { endpointReference } from "./reference.js";
import type { EndpointReferenceInput } from "./reference.js";
import { serverTube } from "./server-tube.js";
import { isAnonymous, isNone } from "./versions.js";

interface AddressingFeature extends Feature {
  readonly options?: AddressingOptions;
}

const ONLY_FOR = {
  client: ["to", "from", "replyTo", "faultTo"],
  server: ["allowReplyTo", "fetch"],
} as const;

/**
 * Turns on WS-Addressing for a client or an endpoint.
 *
 * @example
 * createShopPortClient({ features: [addressing({ required: true })] });
 */
export function addressing(given: AddressingOptions = {}): Feature {
  checkAddressingOptions(given);
  const options: AddressingOptions = Object.fromEntries(
    Object.entries(given).filter(([, value]) => value !== undefined),
  );
  const feature: AddressingFeature = {
    name: "addressing",
    options,
    // The user's options are merged into the contract's, so that allowing an
    // address does not undo what the policy requires.
    inherit: (replaced: AddressingFeature) =>
      addressing({ ...replaced.options, ...options }),
    tubes(context) {
      const { side, binding, plainHttp } = context;
      if (plainHttp) throw invalidOption("addressing() needs SOAP.");
      const other = side === "client" ? "server" : "client";
      const misplaced = ONLY_FOR[other].find((key) => key in options);
      if (misplaced)
        throw invalidOption(`addressing's ${misplaced} is for ${other}s.`);
      if (side === "client")
        return { addressing: clientTube(options, binding) };
      return {
        addressing: serverTube(options, context),
        delivery: deliveryTube(options, context),
      };
    },
  };
  return feature;
}

/**
 * A feature that adds addressing headers to the calls that no earlier
 * `addressing()` has handled.
 */
function addressingByDefault(): Feature {
  return {
    name: "endpointReference",
    tubes: ({ binding }) => ({ addressing: clientTube({}, binding) }),
  };
}

/**
 * The options for a client that calls the endpoint which a reference names.
 *
 * @example
 * const cart = createCartPortClient(withReference(reference));
 */
export function withReference<
  Headers = Record<never, never>,
  Intercept = AnyInterceptor,
>(
  reference: EndpointReferenceInput,
  options: ClientOptions<Headers, Intercept> = {},
): ClientOptions<Headers, Intercept> & { readonly endpoint: string | URL } {
  const target = endpointReference(reference);
  const { address } = target;
  const { endpoint = address, features = [], properties = [] } = options;
  if (endpoint === address && (isAnonymous(address) || isNone(address)))
    throw invalidOption(`${address} names no endpoint that could be called.`);
  return {
    ...options,
    endpoint,
    features: [...features, addressingByDefault()],
    properties: [...properties, [referenceKey, target]],
  };
}
