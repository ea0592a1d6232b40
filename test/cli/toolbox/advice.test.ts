// `call` rewords the runtime's advice in terms of flags. These tests fail if the two drift apart.
import { once } from "node:events";
import { createServer } from "node:http";
import { inTermsOfFlags } from "../../../src/cli/fetch-flags.js";
import { connectionError } from "../../../src/runtime/core/connection-error.js";
import { shopWsdl, wsimport } from "../../support/workspace.js";

test.each([
  ["ECONNREFUSED", undefined, "Check --endpoint."],
  ["ECONNREFUSED", "proxy.test", "Check --proxy."],
  ["DEPTH_ZERO_SELF_SIGNED_CERT", undefined, "give --ca."],
  [
    "ERR_SSL_TLSV13_ALERT_CERTIFICATE_REQUIRED",
    undefined,
    "give --cert and --key, or --pfx.",
  ],
])("the advice for %s names a flag", (code, proxy, advice) => {
  const cause = Object.assign(new Error("failed"), { code });
  expect(
    inTermsOfFlags(connectionError(cause, "shop.test", proxy).message),
  ).toContain(advice);
});

test("the advice for a 401 names the flags that log in", async () => {
  const server = createServer((request, response) => {
    request.resume();
    response
      .writeHead(401, { "www-authenticate": 'Digest realm="a", nonce="b"' })
      .end();
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const endpoint = `http://127.0.0.1:${server.address().port}/`;
  const { stderr } = await wsimport([
    "call",
    shopWsdl,
    "cancelOrder",
    "--endpoint",
    endpoint,
    "--data",
    '{"id":"1","reason":null}',
  ]).finally(() => server.close());
  expect(stderr).toContain("give --user or --bearer");
  expect(stderr).toContain("use --user with --auth-scheme digest");
});

test("a silent service's error names the flag for waiting longer", () => {
  expect(inTermsOfFlags("Raise timeoutMs to wait longer.")).toBe(
    "Raise --timeout-ms to wait longer.",
  );
});
