import { once } from "node:events";
import { createServer } from "node:http";
import { closeClient } from "../../src/runtime/index.js";
import { loadContract } from "../../src/contract/load.js";
import { contractClient, contractEndpoint } from "../../src/toolbox/run.js";
import { axisClassPath, describeAxis } from "../support/axis.js";
import { describeDotnet, runDotnet } from "../support/dotnet.js";
import { runJava } from "../support/java.js";
import { describePhp, startPhp } from "../support/php.js";

const { contract } = await loadContract("fixtures/shared/people.wsdl");

/** The encoded port, which keeps the text, the header and the body of its last request. */
function encodedEndpoint() {
  const seen = {};
  const meet = ({ person }, { soapHeaders }) => {
    Object.assign(seen, { person, caller: soapHeaders.caller });
    return { person };
  };
  const endpoint = contractEndpoint(contract, "Encoded", { meet });
  const post = (body) => {
    seen.text = body;
    const headers = { "Content-Type": "text/xml" };
    return endpoint.fetch(
      new Request("http://127.0.0.1/", { method: "POST", headers, body }),
    );
  };
  return { seen, post };
}

describePhp("shared objects in PHP's literal replies", () => {
  let php;
  beforeAll(async () => void (php = await startPhp("people.php")));
  afterAll(() => php.close());

  test.each(["Literal11", "Literal12"])("%s", async (port) => {
    const options = { endpoint: php.url, validate: true };
    const client = contractClient(contract, port, options);
    const { value, soapHeaders } = await client.meet.withResponse({});
    await closeClient(client);
    const [ann, bob, again] = value.person;
    expect([ann.name, bob.name]).toEqual(["Ann", "Bob"]);
    expect(again).toBe(ann);
    expect(ann.friend).toBe(bob);
    expect(bob.friend).toBe(ann);
    expect(soapHeaders.caller).toBe(ann);
  });
});

describeAxis("an encoded header of Axis", () => {
  let request;
  beforeAll(async () => {
    const program = { sources: "axis-header", classPath: axisClassPath };
    request = await runJava(program, "People");
  }, 120_000);

  test("refers to the Body, at an endpoint", async () => {
    expect(request).toMatch(/:caller [^>]*href="#/);
    const { seen, post } = encodedEndpoint();
    expect((await post(request)).status).toBe(200);
    expect(seen.caller.name).toBe("Ann");
    expect(seen.person.friend).toBe(seen.caller);
  });

  test("and at a client", async () => {
    const headers = { "Content-Type": "text/xml" };
    const client = contractClient(contract, "Encoded", {
      fetch: async () => new Response(request, { headers }),
    });
    const reply = await client.meet.withResponse({ person: null });
    expect(reply.soapHeaders.caller.name).toBe("Ann");
    expect(reply.value.person.friend).toBe(reply.soapHeaders.caller);
  });
});

describeDotnet("an encoded header of WCF", () => {
  test("refers to its siblings, whose ids the Body uses too", async () => {
    const { seen, post } = encodedEndpoint();
    const server = createServer(async (request, response) => {
      const reply = await post(
        Buffer.concat(await request.toArray()).toString(),
      );
      response.writeHead(reply.status, {
        "Content-Type": "text/xml; charset=utf-8",
      });
      response.end(await reply.text());
    });
    await once(server.listen(0, "127.0.0.1"), "listening");
    try {
      const url = `http://127.0.0.1:${server.address().port}/`;
      expect((await runDotnet("People", [url])).trim()).toBe("Bob");
    } finally {
      server.close();
    }
    expect(seen.text).toMatch(/href="#[^]*<\/s:Header>/);
    const { name, friend } = seen.caller;
    expect([name, friend.name, seen.person.name]).toEqual(["Cy", "Bob", "Bob"]);
    expect(friend.friend.friend).toBe(friend);
  }, 120_000);
});
