import { once } from "node:events";
import { createServer } from "node:http";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import {
  closeClient,
  DataHandler,
  SoapFault,
} from "../../../src/runtime/index.js";
import { loadContract } from "../../../src/contract/load.js";
import { contractClient } from "../../../src/toolbox/run.js";
import { noise, serveContract, settled } from "../../support/attachments.js";
import { root } from "../../support/workspace.js";

const TYPE = 'multipart/related; type="text/xml"; boundary=b';
const envelope = (body) =>
  `--b\r\nContent-Type: text/xml\r\n\r\n<e:Envelope xmlns:e="http://schemas.xmlsoap.org/soap/envelope/"><e:Body>${body}</e:Body></e:Envelope>\r\n--b`;
const part = (id, content, more = "") =>
  `\r\nContent-Type: image/gif\r\nContent-ID: <${id}>\r\n${more}\r\n${content}\r\n--b`;
const data = (text) => DataHandler.from(text);
const photos = () => ({ id: "7", front: data("F"), rückseite: data("R") });

let contract;
const cleanUp = [];
beforeAll(async () => {
  ({ contract } = await loadContract(join(root, "fixtures/swa/claims.wsdl")));
});
afterEach(async () => {
  for (const step of cleanUp.splice(0).reverse()) await step();
});

function clientOf(endpoint, options = {}) {
  const client = contractClient(contract, undefined, { endpoint, ...options });
  cleanUp.push(() => closeClient(client));
  return client;
}

async function serve(implementation) {
  const server = await serveContract(contract, implementation);
  cleanUp.push(() => server.close());
  return server.url;
}

/** A server that answers as `answer` writes. */
async function mock(answer, options) {
  const server = createServer(async (request, response) => {
    response.setHeader("content-type", TYPE);
    answer(response, await text(request));
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  cleanUp.push(() => server.close());
  return clientOf(`http://127.0.0.1:${server.address().port}/`, options);
}

describe("sending", () => {
  test("parts have the profile's ids, and the declared type where they have none", async () => {
    let sent;
    const client = await mock((response, request) => {
      sent = request;
      response.end(`${envelope("")}${part("report=1@h", "x")}--`);
    });
    const [front, rückseite] = [1, 2].map((size) =>
      DataHandler.from(noise(size)),
    );
    await client.addPhotos({ id: "7", front, rückseite });
    expect(sent).toMatch(/image\/png\r\n.*\r\nContent-ID: <front=\w+@\w+>/);
    expect(sent).toMatch(
      /octet-stream\r\n.*\r\nContent-ID: <r%C3%BCckseite=\w+@\w+>/,
    );
    expect(sent).not.toMatch(/<(\w+:)?front[> ]/);
  });

  test.each([
    [{ front: undefined }, "front: expected a DataHandler, got undefined"],
    [{ front: noise(1) }, "front: expected a DataHandler"],
    [{ Front: data("") }, "did you mean front?"],
  ])("a wrong value is refused: %#", async (change, reason) => {
    const client = await mock(() => {
      throw new Error("sent");
    });
    await expect(client.addPhotos({ ...photos(), ...change })).rejects.toThrow(
      reason,
    );
  });
});

describe("a server finds the parts", () => {
  async function post(parts) {
    const url = await serve({
      addPhotos: async ({ front, rückseite }) => ({
        report: data(`got ${await front.text()}${await rückseite.text()}`),
      }),
    });
    const body = `${envelope('<claimId xmlns="urn:claims">7</claimId>')}${parts.join("")}--`;
    const reply = await fetch(url, {
      method: "POST",
      headers: { "content-type": TYPE },
      body,
    });
    return reply.text();
  }
  const named = (name) => `Content-Disposition: attachment; name="${name}"\r\n`;

  test.each([
    [
      "in any order",
      [part("r%C3%BCckseite=1@h", "R"), part("x", "X"), part("front=2@h", "F")],
    ],
    ["by a bare name", [part("rückseite@h", "R"), part("front", "F")]],
    [
      "by disposition",
      [part("1", "R", named("rückseite")), part("2", "F", named("front"))],
    ],
    ["by position", [part("1", "F"), part("2", "R")]],
    ["by what is left", [part("1", "R"), part("front=2@h", "F")]],
  ])("%s", async (_, parts) => expect(await post(parts)).toContain("got FR"));

  test.each([
    ["one is missing", [part("rückseite=1@h", "R")]],
    [
      "their order cannot tell",
      [part("1", "F"), part("2", "R"), part("3", "X")],
    ],
  ])("or faults if %s", async (_, parts) =>
    expect(await post(parts)).toMatch(
      /Client<.*front: is required as an attachment/,
    ),
  );
});

describe("a client", () => {
  test("is warned of a part that is missing", async () => {
    const client = await mock((it) => it.end(`${envelope("")}--`), {
      onWarning() {},
    });
    const { value, warnings } = await client.addPhotos.withResponse(photos());
    expect([value, warnings.map((it) => it.code)]).toEqual([
      {},
      ["MISSING_VALUE"],
    ]);
  });

  async function early(rest) {
    let open;
    const client = await mock((response) =>
      (open = response).write(`${envelope("")}\r\n`),
    );
    const { report } = await client.addPhotos(photos());
    expect(report.contentType).toBe("application/pdf");
    open.end(`${rest.slice(2)}--`);
    return report;
  }

  test("has its result before the part arrives", async () => {
    const report = await early(part("other", "X") + part("report=1@h", "late"));
    expect(await text(report.stream())).toBe("late");
    expect([await report.text(), report.contentType]).toEqual([
      "late",
      "image/gif",
    ]);
  });

  test("fails to read a part that never does", async () => {
    const report = await early(part("a", "X") + part("b", "Y"));
    await expect(report.bytes()).rejects.toThrow(
      "no attachment for its part report",
    );
  });

  test("names a swaRef that leads nowhere", async () => {
    const body =
      '<filed xmlns="urn:claims"><claim><form>cid:gone</form></claim></filed>';
    const client = await mock((it) => it.end(`${envelope(body)}--`));
    await expect(client.file({ claim: { form: data("") } })).rejects.toThrow(
      'filed.claim.form: refers to the attachment "gone"',
    );
  });
});

test("a fault's detail carries a swaRef", async () => {
  const url = await serve({
    file({ claim }) {
      const fault = new SoapFault("no", { detail: { scan: claim.signature } });
      throw Object.assign(fault, { name: "RejectedFault" });
    },
  });
  const claim = { form: data("F"), signature: data("S") };
  const fault = await clientOf(url)
    .file({ claim })
    .catch((error) => error);
  expect(await settled(fault.detail)).toEqual({ scan: { data: btoa("S") } });
});
