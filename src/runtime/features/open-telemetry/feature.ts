import { checkOptions, invalidOption } from "../../spi.js";
import type { Feature, Packet, PacketKey, Tube } from "../../spi.js";
import type { OpenTelemetryApi } from "./api.js";
import { failureOf, methodOf, OTHER, serverOf } from "./attributes.js";
import { measure } from "./measure.js";
import type { Measurement } from "./measure.js";

/** The options of `openTelemetry`. */
export interface OpenTelemetryOptions {
  /** The module `@opentelemetry/api`, as `import * as api` gives it. */
  readonly api: OpenTelemetryApi;
  /**
   * `false` keeps a client from sending its trace context and baggage, and an
   * endpoint from accepting a caller's. Default `true`.
   */
  readonly propagate?: boolean | undefined;
}

const API_PARTS = [
  "context",
  "trace",
  "propagation",
  "metrics",
  "SpanKind",
  "SpanStatusCode",
];
const API_WANTED =
  "the whole of @opentelemetry/api, as import * as api gives it";

const measurementKey: PacketKey<Measurement> = {
  name: "wsimport.measurement",
  scope: "handler",
};

/** The context that an endpoint's span descends from. */
function parentOf(api: OpenTelemetryApi, request: Packet): unknown {
  const active = api.context.active();
  const around = api.trace.getSpan(active);
  // An instrumented HTTP server has read the headers, and its span is the nearer parent.
  if (
    around?.isRecording() &&
    Reflect.get(around, "kind") === api.SpanKind.SERVER
  )
    return active;
  const headers = request.transportHeaders;
  const carrier = headers.entries.map(
    ([name]) => [name.toLowerCase(), headers.get(name)!] as const,
  );
  return api.propagation.extract(active, Object.fromEntries(carrier));
}

/**
 * Gives each call of a client or an endpoint a span and a duration, by OpenTelemetry's
 * RPC conventions, and carries the trace in HTTP headers. No payload or credential is recorded.
 *
 * @example
 * createShopPortClient({ features: [openTelemetry({ api })] });
 */
export function openTelemetry(options: OpenTelemetryOptions): Feature {
  checkOptions(options, {
    api: [API_WANTED, (it) => API_PARTS.every((part) => part in Object(it))],
    propagate: ["true or false", (it) => typeof it === "boolean"],
  });
  const { api, propagate = true } = options;
  if (!api) throw invalidOption(`api must be ${API_WANTED}.`);
  function within<T>({ active }: Measurement, run: () => T): T {
    return api.context.with(active, run) as T;
  }

  return {
    name: "openTelemetry",

    clientInterceptor: (context) => async (call, next) => {
      const { operation, options } = call;
      const known: Record<string, string> = context.binding
        ? { "rpc.method": methodOf(context, operation) }
        : {};
      const measurement = measure(api, context, api.context.active(), known);
      try {
        const given = options?.properties ?? [];
        // Options that are wrong go on as they are, for the client to refuse them.
        const usable =
          typeof options === "object" &&
          options !== null &&
          Array.isArray(given);
        const traced = usable
          ? {
              ...call,
              options: {
                ...options,
                properties: [...given, [measurementKey, measurement]],
              },
            }
          : call;
        return await within(measurement, () => next(traced));
      } catch (error) {
        measurement.describe(failureOf(error, context));
        throw error;
      } finally {
        measurement.end();
      }
    },

    tubes(context) {
      const tube: Tube = {
        headersOnly: true,
        process(request, next) {
          const measurement = request.get(measurementKey);
          if (!measurement) return next(request);
          // The address is final only here, after the options and the handlers.
          measurement.describe(serverOf(request.address));
          if (request.operation && !context.binding)
            measurement.describe({ "rpc.method": request.operation.name });
          const carrier: Record<string, string> = {};
          if (propagate) api.propagation.inject(measurement.active, carrier);
          for (const [name, value] of Object.entries(carrier))
            request.transportHeaders.set(name, value);
          return next(request);
        },
      };
      return context.side === "client" ? { mustUnderstand: tube } : {};
    },

    endpointInterceptor: (context) => async (request, next) => {
      const parent = propagate ? parentOf(api, request) : api.context.active();
      // The address is left out, since a caller could make a time series of each Host header.
      const measurement = measure(api, context, parent, {});
      try {
        const { operation, status, error } = await within(measurement, () =>
          next(request),
        );
        measurement.describe({
          "rpc.method":
            operation === undefined ? OTHER : methodOf(context, operation),
        });
        if (error !== undefined || status >= 400)
          measurement.describe(failureOf(error, context, status));
      } catch (error) {
        measurement.describe(failureOf(error, context));
        throw error;
      } finally {
        measurement.end();
      }
    },
  };
}
