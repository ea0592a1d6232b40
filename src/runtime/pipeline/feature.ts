import type { SchemaDescriptor } from "../binding/descriptors.js";
import type { BindingDescriptor } from "../binding/service-descriptors.js";
import type { Limits } from "../core/limits.js";
import type { Spelling } from "../xml/writer.js";
import type { Codec } from "./codec.js";
import type { HttpFilter } from "./http-filter.js";
import type { EndpointInterceptor, FeatureCall } from "./interceptors.js";
import type { SoapVersion } from "./message/soap-version.js";
import type { Packet } from "./packet.js";
import type { TransportFactory } from "./transport.js";
import type { Tube } from "./tube.js";
import type { WireTap } from "./wire-tap.js";

/**
 * The phases in order from the application to the wire. A server's request
 * passes them in reverse.
 *
 * @inline
 */
const phases = [
  "application",
  "logicalHandlers",
  "soapHandlers",
  "mustUnderstand",
  "addressing",
  "security",
  "logging",
  "delivery",
] as const;

/** A position among the tubes, at which a feature may put one of its own. */
export type Phase = (typeof phases)[number];

/**
 * The client or endpoint that is being assembled. All of a feature's methods get
 * the same object for it, so a `WeakMap` keyed by it holds state that they share.
 */
export interface FeatureContext {
  /** Whether a client or an endpoint is being assembled. */
  readonly side: "client" | "server";
  /** The SOAP version of its messages. */
  readonly soapVersion: SoapVersion;
  /** The port's operations. It is absent where there is no contract. */
  readonly binding?: BindingDescriptor | undefined;
  /** The table of a SOAP port's types. It is absent where there is no contract. */
  readonly schema?: SchemaDescriptor | undefined;
  /** On a client: the generated defaults of its port, also those that are replaced. */
  readonly portFeatures?: readonly Feature[] | undefined;
  /** The bounds on what is read from the peer. */
  readonly limits: Limits;
  /** Messages travel with no envelope, so `soapVersion` and headers mean nothing. */
  readonly plainHttp?: boolean | undefined;
  /** The SOAP roles that it plays, besides those of any final receiver. */
  readonly roles?: readonly string[] | undefined;
  /** The spelling that its `xml` option asks for. */
  readonly spelling?: Spelling | undefined;
  /** On a client without `validate`: a codec may read a character that XML forbids, with a warning. */
  readonly tolerant?: boolean | undefined;
  /** On a server: its `senderFaultStatus` option, for `statusOf`. */
  readonly senderFaultStatus?: 400 | 500 | undefined;
  /** On a server: tells `onError` what the caller is not told. */
  readonly report?: ((error: unknown, request: Packet) => void) | undefined;
}

/**
 * An extension of a client or an endpoint. Its methods run once for each client
 * or endpoint that it is given to.
 *
 * @example
 * const audit: Feature = {
 *   name: "audit",
 *   tubes: () => ({ application: auditTube }),
 * };
 */
export interface Feature {
  /** A feature replaces the generated default that has its name. */
  readonly name: string;
  /** Gives what is used in its place when it replaces one, to keep that one's settings. */
  inherit?(replaced: Feature): Feature;
  /** Gives the feature's tubes, each under the phase in which it runs. */
  tubes?(context: FeatureContext): { readonly [P in Phase]?: Tube | undefined };
  /**
   * On a client, stands around each whole call, inside the `interceptors` option.
   * It sees what a tube does not, such as a typed fault or a reply that does not fit.
   */
  clientInterceptor?(
    context: FeatureContext,
  ): <Call extends FeatureCall, Result>(
    call: Call,
    next: (call: Call) => Promise<Result>,
  ) => Promise<Result>;
  /** On an endpoint, stands around each whole exchange, outside the `interceptors` option. */
  endpointInterceptor?(context: FeatureContext): EndpointInterceptor;
  /** Encodings of the envelope, tried before XML text. */
  codecs?(context: FeatureContext): readonly Codec[];
  /** Codecs that wrap what `envelope` encodes, as a multipart does. */
  containerCodecs?(context: FeatureContext, envelope: Codec): readonly Codec[];
  /**
   * Leaves each `xop:Include` in a received header as it came, for a tube of
   * this feature to replace once it has accepted the sender.
   */
  readonly inlinesHeaderParts?: boolean;
  /** The feature's transports, keyed by URL scheme without the colon. */
  readonly transports?: Readonly<Record<string, TransportFactory>>;
  /** Stands between the HTTP transport and the network. */
  httpFilter?(context: FeatureContext): HttpFilter;
  /** On a server, sees the bytes of one call, which pass outside the tubes. */
  wireTap?(request: Packet): WireTap;
}

export function mergeFeatures(
  defaults: readonly Feature[] = [],
  given: readonly Feature[] = [],
): Feature[] {
  const kept = defaults.filter((it) => !given.some((g) => g.name === it.name));
  const heirs = given.map((it) => {
    const replaced = defaults.find(({ name }) => name === it.name);
    return (replaced && it.inherit?.(replaced)) ?? it;
  });
  return [...kept, ...heirs];
}

/** All tubes, in the order that a request passes them on this side. `owners` learns the name of each one's feature. */
export function assembleTubes(
  userTubes: readonly Tube[],
  features: readonly Feature[],
  context: FeatureContext,
  owners?: Map<Tube, string>,
): Tube[] {
  const offered = features.map((feature) => {
    const tubes = feature.tubes?.(context);
    for (const phase of phases)
      for (const tube of [tubes?.[phase] ?? []].flat())
        owners?.set(tube, feature.name);
    return tubes;
  });
  const tubes = [
    ...userTubes,
    ...phases.flatMap((phase) => offered.flatMap((it) => it?.[phase] ?? [])),
  ];
  return context.side === "client" ? tubes : tubes.reverse();
}
