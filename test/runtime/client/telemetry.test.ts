// `openTelemetry` under the real SDK, and `logging` under the real pino.
import * as api from "@opentelemetry/api";
import { MeterProvider, MetricReader } from "@opentelemetry/sdk-metrics";
import {
  InMemorySpanExporter,
  NodeTracerProvider,
  SimpleSpanProcessor,
} from "@opentelemetry/sdk-trace-node";
import * as names from "@opentelemetry/semantic-conventions/incubating";
import pino from "pino";
import {
  clientFault,
  createDispatch,
  inMemory,
  logging,
  openTelemetry,
  retry,
  SoapFault,
} from "../../../src/runtime/index.js";
import { echo, echoing, post, published, shop } from "../server/shop.js";
import {
  echoed,
  envelope,
  failure,
  operations,
  reply,
  serve,
  shopClient,
  ShortageFault,
} from "./shop.js";

// It is made before the SDK starts, as in a module that is imported early.
const traced = openTelemetry({ api });
const exporter = new InMemorySpanExporter();
new NodeTracerProvider({
  spanProcessors: [new SimpleSpanProcessor(exporter)],
}).register();
class Reader extends MetricReader {
  async onShutdown() {}
  async onForceFlush() {}
}
let reader;
beforeEach(() => {
  exporter.reset();
  api.metrics.disable();
  api.metrics.setGlobalMeterProvider(
    new MeterProvider({ readers: [(reader = new Reader())] }),
  );
});

const spans = () => exporter.getFinishedSpans();
const spanOf = (kind) => spans().find((it) => it.kind === api.SpanKind[kind]);
const tracer = api.trace.getTracer("app");

async function both(
  implementation = echoing,
  serving = {},
  soapVersion = "1.1",
) {
  const port = {
    version: soapVersion,
    binding: { soapVersion, actionBase: "urn:shop:Shop:", operations },
  };
  const { endpoint } = shop(
    implementation,
    { features: [traced], ...serving },
    port,
  );
  const { url } = await published(endpoint);
  return {
    url,
    client: shopClient({ endpoint: url, features: [traced] }, port),
  };
}

test("one trace runs from the caller through client and server to the method", async () => {
  const { url, client } = await both({
    async echo(input) {
      await null;
      tracer.startSpan("query").end();
      return input;
    },
  });
  await tracer.startActiveSpan("job", async (span) => {
    await client.echo({ text: "private words", password: "hunter2" });
    span.end();
  });
  const [query, server, caller, job] = spans();
  expect(spans().map((it) => it.name)).toEqual([
    "query",
    "Shop/echo",
    "Shop/echo",
    "job",
  ]);
  expect(new Set(spans().map((it) => it.spanContext().traceId)).size).toBe(1);
  for (const [child, parent] of [
    [query, server],
    [server, caller],
    [caller, job],
  ])
    expect(child.parentSpanContext.spanId).toBe(parent.spanContext().spanId);
  expect(server.parentSpanContext.isRemote).toBe(true);
  expect([server.kind, caller.kind]).toEqual([
    api.SpanKind.SERVER,
    api.SpanKind.CLIENT,
  ]);
  const method = {
    [names.ATTR_RPC_SYSTEM_NAME]: "soap",
    [names.ATTR_RPC_METHOD]: "Shop/echo",
  };
  expect(server.attributes).toEqual(method);
  expect(caller.attributes).toEqual({
    ...method,
    [names.ATTR_SERVER_ADDRESS]: "127.0.0.1",
    [names.ATTR_SERVER_PORT]: Number(new URL(url).port),
  });

  const { metrics } = (await reader.collect()).resourceMetrics.scopeMetrics[0];
  expect(
    metrics.map(({ descriptor, dataPoints: [it] }) => [
      descriptor.name,
      descriptor.unit,
      it.attributes,
      it.value.count,
      it.value.buckets.boundaries[0],
    ]),
  ).toEqual([
    [names.METRIC_RPC_SERVER_CALL_DURATION, "s", server.attributes, 1, 0.005],
    [names.METRIC_RPC_CLIENT_CALL_DURATION, "s", caller.attributes, 1, 0.005],
  ]);
});

const shortage = Object.assign(
  new ShortageFault("private words", { left: 1 }),
  { name: "ShortageFault" },
);
const code = (status, type = status) => ({
  [names.ATTR_RPC_RESPONSE_STATUS_CODE]: status,
  "error.type": type,
});

test.each([
  [
    "a declared fault",
    "1.1",
    shortage,
    code("Server", "ShortageFault"),
    code("Server"),
  ],
  [
    "a sender's fault",
    "1.2",
    clientFault("private words"),
    code("Sender"),
    code("Sender"),
  ],
  [
    "a crash",
    "1.1",
    new RangeError("private words"),
    { "error.type": "RangeError" },
    code("Server"),
  ],
])(
  "%s is named on both sides, without its text",
  async (_, version, thrown, onServer, onClient) => {
    const { client } = await both(
      { echo: () => Promise.reject(thrown) },
      {},
      version,
    );
    expect(await failure(client.echo({ text: "hi" }))).toBeInstanceOf(
      SoapFault,
    );
    expect(spanOf("SERVER").attributes).toMatchObject(onServer);
    expect(spanOf("CLIENT").attributes).toMatchObject(onClient);
    for (const { status, events, attributes } of spans()) {
      expect([status, events]).toEqual([
        { code: api.SpanStatusCode.ERROR },
        [],
      ]);
      expect(JSON.stringify(attributes)).not.toContain("private");
    }
  },
);

test("an endpoint's span sees a 401 and a request that is not XML", async () => {
  const { client } = await both(echoing, { authenticate: () => undefined });
  await failure(client.echo({ text: "hi" }));
  await post((await both()).url, "<oops");
  expect(
    spans()
      .filter((it) => it.kind === api.SpanKind.SERVER)
      .map((it) => [
        it.name,
        it.attributes["rpc.method"],
        it.attributes["error.type"],
      ]),
  ).toEqual([
    ["soap", "_OTHER", "401"],
    ["soap", "_OTHER", "MALFORMED_XML"],
  ]);
});

test.each(
  [
    ["INVALID_VALUE", reply(echoed()), { text: 1 }],
    ["INVALID_OPTION", reply(echoed()), { text: "" }, { properties: 3 }],
    [
      "INVALID_MESSAGE",
      reply(envelope("<t:echoed><t:text/><t:count>x</t:count></t:echoed>")),
      { text: "" },
    ],
    ["401", reply("No.", 401), { text: "" }],
  ].map(([type, answer, input, options]) => ({ type, answer, input, options })),
)("a client's span sees $type", async ({ type, answer, input, options }) => {
  const { endpoint } = await serve(answer);
  await failure(
    shopClient({ endpoint, features: [traced] }).echo(input, options),
  );
  expect(spans().map((it) => it.attributes["error.type"])).toEqual([type]);
});

test("one span covers the tries of a call, and each carries it", async () => {
  let tries = 0;
  const { endpoint, requests } = await serve((it) =>
    (tries++ ? reply(echoed()) : reply("", 503, { "Retry-After": "0" }))(it),
  );
  await shopClient({ endpoint, features: [traced, retry()] }).echo(
    { text: "" },
    { idempotent: true },
  );
  expect(spans()).toHaveLength(1);
  const { traceId, spanId } = spans()[0].spanContext();
  expect(requests.map((it) => it.headers.traceparent)).toEqual(
    Array(2).fill(`00-${traceId}-${spanId}-01`),
  );
});

test("without propagation no context is sent or accepted", async () => {
  const features = [openTelemetry({ api, propagate: false })];
  const { endpoint, requests } = await serve();
  await createDispatch({ endpoint, features }).invoke("<ping/>");
  expect(requests[0].headers.traceparent).toBeUndefined();
  await post(shop(echoing, { features }).endpoint, echo(), {
    traceparent: `00-${"a".repeat(32)}-${"b".repeat(16)}-01`,
  });
  expect(spans().map((it) => [it.name, it.parentSpanContext])).toEqual([
    ["soap", undefined],
    ["echo", undefined],
  ]);
});

test("an instrumented HTTP server's span is the endpoint's parent", async () => {
  const { endpoint } = shop(echoing, { features: [traced] });
  await tracer.startActiveSpan(
    "POST",
    { kind: api.SpanKind.SERVER },
    async (span) => {
      await post(endpoint, echo(), {
        traceparent: `00-${"a".repeat(32)}-${"b".repeat(16)}-01`,
      });
      expect(spans()[0].parentSpanContext.spanId).toBe(
        span.spanContext().spanId,
      );
    },
  );
});

test.each([{}, { api: api.trace }])(
  "what is not the API is refused",
  (options) => {
    expect(() => openTelemetry(options)).toThrow("import * as api");
  },
);

test("pino gets entries as fields, with secrets masked", async () => {
  const lines = [];
  const logger = pino(
    { base: null, timestamp: false },
    { write: (line) => lines.push(JSON.parse(line)) },
  );
  const onEntry = (entry) => logger.info(entry, "soap");
  const { endpoint } = shop(echoing, {
    features: [logging({ onEntry, maxBytes: 0 })],
  });
  const client = shopClient({
    endpoint: "http://shop.test/shop?token=hunter2",
    auth: { bearer: "hunter2" },
    features: [inMemory(endpoint), logging({ onEntry })],
  });
  await client.echo({ text: "hi", password: "hunter2" });
  await failure(client.echo({ text: 1 }));
  expect(JSON.stringify(lines)).not.toContain("hunter2");
  const durationMs = expect.any(Number);
  expect(lines).toMatchObject([
    {
      level: 30,
      msg: "soap",
      event: "request",
      side: "client",
      call: 1,
      operation: "echo",
      method: "POST",
      url: "http://shop.test/shop?token=***",
      headers: { authorization: "***" },
      body: expect.stringMatching(/^<.*password>\*\*\*</),
    },
    { event: "request", side: "server", bytes: lines[0].bytes },
    {
      event: "response",
      side: "server",
      operation: "echo",
      status: 200,
      durationMs,
    },
    { event: "response", side: "client", call: 1, status: 200, durationMs },
    { event: "failure", side: "client", call: 2, code: "INVALID_VALUE" },
  ]);
  expect(lines[1]).not.toHaveProperty("body");
});
