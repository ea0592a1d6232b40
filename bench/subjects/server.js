// Serves on 127.0.0.1 until its input is closed.
import { once } from "node:events";
import { readFileSync } from "node:fs";
import http from "node:http";
import { Readable } from "node:stream";
import { load, settings, WSDL, XML_TYPE } from "./common.js";
import { itemKey, xml } from "./messages.js";

const { subject, generated, replyFile, block } = settings();
const echo = { records: (input) => input, orders: (input) => input };

async function listen(listener) {
  const server = http.createServer(listener).listen(0, "127.0.0.1");
  await once(server, "listening");
  return { server, url: `http://127.0.0.1:${server.address().port}/echo` };
}

const bare = (replyTo) =>
  listen((request, response) => {
    const chunks = [];
    request.on("data", (chunk) => chunks.push(chunk));
    request.on("end", () => {
      const body = replyTo(chunks);
      response.writeHead(200, {
        "Content-Type": XML_TYPE,
        "Content-Length": body.length,
      });
      response.end(body);
    });
  });

const subjects = {
  "node:http": () => bare(Buffer.concat),
  /** The same reply to all, so that clients are measured alone. */
  fixed() {
    const body = readFileSync(replyFile);
    return bare(() => body);
  },
  /** As many items as `?records=` or `?orders=` asks for, sent no faster than they are read. */
  endless: () =>
    listen((request, response) => {
      const [[shape, count]] = new URL(request.url, "http://x").searchParams;
      const text = xml(shape, block, "Response");
      const from = text.search(`<${itemKey(shape)}[ >]`);
      const to = text.indexOf(`</${shape}Response>`);
      const items = Array(count / block).fill(
        Buffer.from(text.slice(from, to)),
      );
      response.writeHead(200, { "Content-Type": XML_TYPE });
      Readable.from([text.slice(0, from), ...items, text.slice(to)]).pipe(
        response,
      );
    }),
  async wsimport() {
    const { createEchoPortEndpoint } = await load(generated, "server.js");
    const { publish } = await load(generated, "runtime/node.js");
    return publish("http://127.0.0.1:0/echo", createEchoPortEndpoint(echo));
  },
  async "node-soap"() {
    const soap = await import("soap");
    const { server, url } = await listen();
    const services = { EchoService: { EchoPort: echo } };
    await new Promise((ready) =>
      soap.listen(server, "/echo", services, readFileSync(WSDL, "utf8"), ready),
    );
    return { url };
  },
};

console.log(`READY ${(await subjects[subject]()).url}`);
process.stdin.on("end", () => process.exit()).resume();
