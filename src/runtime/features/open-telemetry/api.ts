// The parts of `@opentelemetry/api` that are used, by their shapes, so that the runtime depends on no package.

/**
 * The attributes of a span or of a measurement.
 *
 * @inline
 */
export type Attributes = Record<string, string | number>;

/**
 * A span of the user's tracer.
 *
 * @inline
 */
export interface Span {
  /** Adds attributes to the span. */
  setAttributes(attributes: Attributes): unknown;
  /** Says whether the operation failed. */
  setStatus(status: { code: number }): unknown;
  /** Renames the span. */
  updateName(name: string): unknown;
  /** Tells whether the span is open and sampled. */
  isRecording(): boolean;
  /** Ends the span. */
  end(): void;
}

/** The shape of the module `@opentelemetry/api`, as far as it is used. */
export interface OpenTelemetryApi {
  /** The API of the active context. */
  readonly context: {
    active(): unknown;
    with(context: unknown, run: () => unknown): unknown;
  };
  /** The API of spans. */
  readonly trace: {
    getTracer(name: string): {
      startSpan(
        name: string,
        options: { kind: number; attributes: Attributes },
        context: unknown,
      ): Span;
    };
    getSpan(context: unknown): Span | undefined;
    setSpan(context: unknown, span: Span): unknown;
  };
  /** The API that carries a context in headers. */
  readonly propagation: {
    inject(context: unknown, carrier: Record<string, string>): void;
    extract(context: unknown, carrier: Record<string, string>): unknown;
  };
  /** The API of measurements. */
  readonly metrics: {
    getMeter(name: string): {
      createHistogram(
        name: string,
        options: {
          unit: string;
          description: string;
          advice: { explicitBucketBoundaries: number[] };
        },
      ): {
        record(value: number, attributes: Attributes, context: unknown): void;
      };
    };
  };
  /** The kinds of span. */
  readonly SpanKind: { readonly CLIENT: number; readonly SERVER: number };
  /** The statuses of a span. */
  readonly SpanStatusCode: { readonly ERROR: number };
}
