import type { FeatureContext } from "../../spi.js";
import type { Attributes, OpenTelemetryApi } from "./api.js";
import { OTHER, systemOf } from "./attributes.js";

const SCOPE = "wsimport";

/** The bucket boundaries in seconds that the RPC conventions advise. */
const BOUNDARIES = [
  0.005, 0.01, 0.025, 0.05, 0.075, 0.1, 0.25, 0.5, 0.75, 1, 2.5, 5, 7.5, 10,
];

/** The span and the duration of one call. */
export interface Measurement {
  /** The OpenTelemetry context in which the span is the active one. */
  readonly active: unknown;
  /** Adds attributes to the span and to the duration. */
  describe(attributes: Attributes): void;
  /** Ends the span, as a failure if it has an `error.type`, and records the duration. */
  end(): void;
}

/** Starts the span of a call. `known` is what a sampler may decide by. */
export function measure(
  api: OpenTelemetryApi,
  context: FeatureContext,
  parent: unknown,
  known: Attributes,
): Measurement {
  const { side } = context;
  const system = systemOf(context);
  const attributes: Attributes = { "rpc.system.name": system, ...known };
  const nameOf = ({ "rpc.method": method = OTHER }: Attributes): string =>
    method === OTHER ? system : String(method);
  const kind = side === "client" ? api.SpanKind.CLIENT : api.SpanKind.SERVER;
  const began = performance.now();
  const span = api.trace
    .getTracer(SCOPE)
    .startSpan(
      nameOf(attributes),
      { kind, attributes: { ...attributes } },
      parent,
    );
  const active = api.trace.setSpan(parent, span);
  return {
    active,
    describe(more) {
      Object.assign(attributes, more);
      span.setAttributes(more);
      if ("rpc.method" in more) span.updateName(nameOf(more));
    },
    end() {
      if ("error.type" in attributes)
        span.setStatus({ code: api.SpanStatusCode.ERROR });
      span.end();
      histogramOf(api, side).record(
        (performance.now() - began) / 1000,
        attributes,
        active,
      );
    },
  };
}

type Meter = ReturnType<OpenTelemetryApi["metrics"]["getMeter"]>;
type Histogram = ReturnType<Meter["createHistogram"]>;

const histograms = /* @__PURE__ */ new WeakMap<
  Meter,
  { client?: Histogram; server?: Histogram }
>();

/** The meter is asked for each time, since one from before the SDK started never records. */
function histogramOf(
  api: OpenTelemetryApi,
  side: FeatureContext["side"],
): Histogram {
  const meter = api.metrics.getMeter(SCOPE);
  const made = histograms.get(meter) ?? {};
  histograms.set(meter, made);
  return (made[side] ??= meter.createHistogram(`rpc.${side}.call.duration`, {
    unit: "s",
    description: `The duration of a call, as the ${side} sees it.`,
    advice: { explicitBucketBoundaries: BOUNDARIES },
  }));
}
