import { spawnSync } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { buffer } from "node:stream/consumers";
import { dime } from "../../src/runtime/dime.js";
import { closeClient, DataHandler } from "../../src/runtime/index.js";
import { loadContract } from "../../src/contract/load.js";
import { contractClient } from "../../src/toolbox/run.js";
import { noise, serveContract, streamed } from "../support/attachments.js";
import { describeWith } from "../support/available.js";
import { startJava } from "../support/java.js";
import { root, temporaryFolder } from "../support/workspace.js";

const ENVELOPE = "http://schemas.xmlsoap.org/soap/envelope/";
const base64 = (data) => Buffer.from(data).toString("base64");

function perl(args, input) {
  const script = join(root, "test/peers/perl/dime.pl");
  const { status, stdout, stderr } = spawnSync("perl", [script, ...args], {
    input,
  });
  if (status !== 0) throw new Error(`perl: ${stderr}`);
  return stdout;
}
const perlRead = (bytes) => JSON.parse(perl(["read"], bytes).toString());
const perlWrite = (payloads, chunk) =>
  perl(["write", String(chunk)], JSON.stringify(payloads));
const hasPerl =
  spawnSync("perl", ["-MDIME::Parser", "-MJSON::PP", "-e1"]).status === 0;

describeWith("Perl's DIME tools", hasPerl)("DIME and Perl", () => {
  let contract;
  beforeAll(async () => {
    ({ contract } = await loadContract(join(root, "fixtures/swa/claims.wsdl")));
  });
  const [form, extra] = [noise(5001), noise(70_002, 1)];
  const payloads = (wrapper) => [
    {
      format: 2,
      type: ENVELOPE,
      data: base64(
        `<e:Envelope xmlns:e="${ENVELOPE}"><e:Body><${wrapper} xmlns="urn:claims"><claim><form>uuid:1</form></claim></${wrapper}></e:Body></e:Envelope>`,
      ),
    },
    { format: 1, type: "image/png", id: "uuid:1", data: base64(form) },
    { format: 2, type: "urn:kind", id: "uuid:2", data: base64(extra) },
  ];
  /** Both parts, of which the envelope refers to the first by its exact id. */
  function expectBoth(bytes) {
    const [envelope, ...parts] = perlRead(bytes);
    expect(envelope).toMatchObject({ format: 2, type: ENVELOPE });
    const [, id] = /form>([^<]+)</.exec(atob(envelope.data));
    expect(parts).toHaveLength(2);
    expect(parts).toContainEqual({ ...payloads("")[1], id });
    expect(parts).toContainEqual(payloads("")[2]);
  }

  test.each([0, 101])("it calls our server, in chunks of %d", async (chunk) => {
    const file = async ({ claim }, context) => {
      const data = await context.attachments.get("uuid:2");
      context.responseAttachments.add({ contentId: "uuid:2", data });
      return { claim };
    };
    const server = await serveContract(
      contract,
      { file },
      { features: [dime()] },
    );
    try {
      const reply = await fetch(server.url, {
        method: "POST",
        headers: { "content-type": "application/dime", soapaction: '"file"' },
        body: perlWrite(payloads("file"), chunk),
      });
      expect(reply.headers.get("content-type")).toBe("application/dime");
      expectBoth(Buffer.from(await reply.arrayBuffer()));
    } finally {
      await server.close();
    }
  });

  test.each([0, 101])(
    "it answers our client, in chunks of %d",
    async (chunk) => {
      let request;
      const server = createServer(async (incoming, outgoing) => {
        request = await buffer(incoming);
        outgoing.setHeader("content-type", "application/dime");
        outgoing.end(perlWrite(payloads("filed"), chunk));
      }).listen(0, "127.0.0.1");
      await once(server, "listening");
      const client = contractClient(contract, undefined, {
        endpoint: `http://127.0.0.1:${server.address().port}/`,
        features: [dime()],
      });
      const data = (bytes, contentType) =>
        chunk
          ? streamed(bytes, 999, { contentType })
          : DataHandler.from(bytes, { contentType });
      try {
        const { value, attachments } = await client.file.withResponse(
          { claim: { form: data(form, "image/png") } },
          { attachments: { "uuid:2": data(extra, "urn:kind") } },
        );
        expectBoth(request);
        expect(base64(await value.claim.form.bytes())).toBe(base64(form));
        expect(value.claim.form.contentType).toBe("image/png");
        const loose = await attachments.get("uuid:2");
        expect(base64(await loose.bytes())).toBe(base64(extra));
      } finally {
        await closeClient(client);
        server.close();
      }
    },
  );
});

const classPath = [
  "axis",
  "axis-jaxrpc",
  "axis-saaj",
  "commons-discovery",
  "commons-logging",
  "wsdl4j",
  "javax.activation",
  "javax.mail",
].map((name) => `/usr/share/java/${name}.jar`);

describeWith("Axis 1.4 and JavaMail", classPath.every(existsSync))(
  "our client calls our server through Axis's server and client",
  () => {
    let axis, ours, contract, seen;
    beforeAll(async () => {
      axis = await startJava(
        { sources: "axis-relay", classPath },
        "axisrelay.FilesServer",
        [temporaryFolder({}, "axis")],
      );
      ({ contract } = await loadContract(`${axis.url}?wsdl`, { strict: true }));
      const join = async ({ in2, in3 }, context) => {
        // The later one first, which sets the earlier one aside.
        const [second, first] = [await in3.bytes(), await in2.bytes()];
        seen = [context.transportHeaders.get("content-type"), in2.contentType];
        const both = Buffer.concat([first, second]);
        return {
          joinReturn: streamed(both, 65_537, { contentType: "image/gif" }),
        };
      };
      ours = await serveContract(contract, { join }, { features: [dime()] });
    }, 120_000);
    afterAll(() => Promise.all([axis?.stop(), ours?.close()]));

    test.each([
      ["application/dime", 5],
      ["application/dime", 1_500_001],
      ["multipart/related", 5],
      ["multipart/related", 1_500_001],
    ])(
      "in %s, with %d bytes",
      async (type, size) => {
        const inDime = type === "application/dime";
        const client = contractClient(contract, undefined, {
          features: inDime ? [dime()] : [],
          validate: true,
        });
        const [first, second] = [noise(size), noise(size + 1, 1)];
        try {
          const { value, http } = await client.join.withResponse({
            in0: ours.url,
            in1: inDime,
            in2: DataHandler.from(first, { contentType: "image/png" }),
            in3: streamed(second, 50_001),
          });
          const joined = await value.joinReturn.bytes();
          expect(Buffer.concat([first, second]).equals(joined)).toBe(true);
          expect(value.joinReturn.contentType).toBe("image/gif");
          expect(seen).toEqual([expect.stringContaining(type), "image/png"]);
          expect(http.headers.get("content-type")).toContain(type);
        } finally {
          await closeClient(client);
        }
      },
      60_000,
    );
  },
);
