import {
  addressing,
  createDispatch,
  createHeader,
  createProviderEndpoint,
  findElements,
  parseXml,
  receivedAddressingKey,
  textOf,
} from "../../../src/runtime/index.js";
import { wsSecurity } from "../../../src/runtime/security.js";
import { loadContract } from "../../../src/contract/load.js";
import { contractEndpoint } from "../../../src/toolbox/run.js";
import { definitionsOf, element, schemaOf } from "../../support/contract.js";
import { makeKeys } from "../security/kit.js";
import { tallies } from "../stateful/tally.js";
import {
  ACTIONS,
  host,
  listen,
  negative,
  post,
  serve,
  ticket,
  until,
  WSA,
  WSA2004,
} from "./counter.js";

const action = (name) => `<a:Action>${ACTIONS}${name}</a:Action>`;
const ID = "<a:MessageID>urn:1</a:MessageID>";
const ADD = action("addRequest") + ID;
const add = (amount = 1) => `<c:add>${amount}</c:add>`;
const to = (name, address, parameter = "") =>
  `<a:${name}><a:Address>${address}</a:Address><a:ReferenceParameters>${parameter}</a:ReferenceParameters></a:${name}>`;
const codes = ({ xml }) =>
  findElements(parseXml(xml), "Value").map((it) => textOf(it).split(":")[1]);
const allowing = (allowReplyTo) => ({
  features: [addressing({ allowReplyTo })],
});

test("replies and faults carry their actions and relate to the request", async () => {
  const { url } = await serve({
    add(amount, { properties }) {
      if (amount < 0) throw negative(amount);
      if (amount === 0) throw new Error("secret");
      return properties.get(receivedAddressingKey).messageId.length;
    },
  });
  const replies = await Promise.all(
    [1, -1, 0].map((amount) => post(url, ADD, add(amount))),
  );
  expect(replies.map(({ get }) => get("Action"))).toEqual([
    `${ACTIONS}addResponse`,
    `${ACTIONS}add/Fault/Negative`,
    `${WSA}/soap/fault`,
  ]);
  for (const { get } of replies) expect(get("RelatesTo")).toBe("urn:1");
  expect(replies[0].get("total")).toBe("5");
});

test("the standard faults, and no method runs", async () => {
  let calls = 0;
  const { url } = await serve({ add: () => calls++ }, {}, "Port12");
  const REQUIRED = "MessageAddressingHeaderRequired";
  const INVALID = "InvalidAddressingHeader";
  const anonymous = `${WSA}/anonymous`;
  for (const [headers, expected, soapAction] of [
    ["", [REQUIRED]],
    [ID, [REQUIRED]],
    [action("addRequest"), [REQUIRED]],
    [ADD + ID, [INVALID, "InvalidCardinality"]],
    [ADD + "<a:ReplyTo/>", [INVALID, "MissingAddressInEPR"]],
    [ADD + to("ReplyTo", url), [INVALID, "OnlyAnonymousAddressSupported"]],
    [ADD + to("FaultTo", url), [INVALID, "OnlyAnonymousAddressSupported"]],
    [ADD + to("ReplyTo", anonymous, "<a:To/>"), [INVALID, "InvalidEPR"]],
    [action("bump") + ID, ["ActionNotSupported"]],
    [action("unknown") + ID, ["ActionNotSupported"]],
    [ADD, [INVALID, "ActionMismatch"], "urn:other"],
    [ADD, [INVALID, "ActionMismatch"], "urn:counter:close"],
  ]) {
    const reply = await post(url, headers, add(), { soap12: true, soapAction });
    expect([headers, reply.status, codes(reply)]).toEqual([
      headers,
      400,
      ["Sender", ...expected],
    ]);
    expect(reply.get("Action")).toBe(`${WSA}/fault`);
    expect(reply.get("Detail")).toMatch(/^wsa:\w+$|^http/);
  }
  expect(calls).toBe(0);
});

test.each(["Port11", "Port12"])(
  "%s: a stateful service's addressing fault has the action of one",
  async (port) => {
    const { url } = await serve(tallies().manager, {}, port);
    const { get, xml } = await post(url, ADD, add(), {
      soap12: port === "Port12",
    });
    expect(xml).toContain(":DestinationUnreachable<");
    expect(get("Action")).toBe(`${WSA}/fault`);
  },
);

test("SOAP 1.1 has the subcode as its code, and the detail in a header", async () => {
  const { get } = await post((await serve()).url, ID, add());
  expect(get("faultcode")).toMatch(/:MessageAddressingHeaderRequired$/);
  expect([get("FaultDetail"), get("detail")]).toEqual([
    "wsa:Action",
    undefined,
  ]);
  const { url } = await serve({}, {}, "Port2004");
  const old = await post(url, ADD, add(), { wsa: WSA2004 });
  expect(old.get("faultcode")).toMatch(/:MessageInformationHeaderRequired$/);
  expect(old.get("Action")).toBe(`${WSA2004}/fault`);
});

test("where it is optional, a request gets its own version or none", async () => {
  const url = await host(
    createProviderEndpoint(
      { invoke: (it) => it },
      { features: [addressing()] },
    ),
  );
  expect((await post(url, "", add())).get("Action")).toBeUndefined();
  const headers = `${ADD}<a:To s:mustUnderstand="1">urn:x</a:To>`;
  const { get } = await post(url, headers, add(), { wsa: WSA2004 });
  expect([get("To"), get("Action")]).toEqual([
    `${WSA2004}/role/anonymous`,
    `${ACTIONS}addResponse`,
  ]);
});

test("the action chooses among operations that take one body", async () => {
  const each = (make) => ["one", "two"].map(make).join("");
  const { contract } = await loadContract({
    text: definitionsOf(
      schemaOf(element("text")),
      `<message name="m"><part name="p" element="t:text"/></message>
      <portType name="P">${each((it) => `<operation name="${it}"><input message="t:m"/><output message="t:m"/></operation>`)}</portType>
      <binding name="B" type="t:P"><soap:binding transport="http://schemas.xmlsoap.org/soap/http"/>
      ${each((it) => `<operation name="${it}"><input><soap:body/></input><output><soap:body/></output></operation>`)}</binding>`,
    ),
  });
  const methods = { one: () => "1", two: () => "2" };
  const url = await host(
    contractEndpoint(contract, "B", methods, { features: [addressing()] }),
  );
  const { get } = await post(
    url,
    "<a:Action>urn:t:P:twoRequest</a:Action>",
    '<text xmlns="urn:t"/>',
  );
  expect([get("text"), get("Action")]).toEqual(["2", "urn:t:P:twoResponse"]);
});

describe("replies elsewhere", () => {
  test("the caller has its 202 first, and the reply passes the outer tubes", async () => {
    const inbox = await listen();
    let finish;
    const stamp = {
      async process(request, next) {
        const response = await next(request);
        response.message.headers.add(createHeader(ticket("outer")));
        return response;
      },
    };
    const { url, errors } = await serve(
      { add: () => new Promise((resolve) => (finish = resolve)) },
      {
        features: [
          addressing({ allowReplyTo: [inbox.url] }),
          { name: "stamp", tubes: () => ({ security: stamp }) },
        ],
      },
    );
    const replyTo = to("ReplyTo", `${inbox.url}/r`, "<c:key>k</c:key>");
    expect(await post(url, ADD + replyTo, add())).toMatchObject({
      status: 202,
      xml: "",
    });
    finish(9);
    await until(() => inbox.received[0]);
    const [{ get, headers }] = inbox.received;
    expect(["To", "RelatesTo", "key", "ticket", "total"].map(get)).toEqual([
      `${inbox.url}/r`,
      "urn:1",
      "k",
      "outer",
      "9",
    ]);
    expect(headers.soapaction).toBe(`"${ACTIONS}addResponse"`);
    expect(errors).toEqual([]);
  });

  test("WS-Security signs it, and a receiver verifies that", async () => {
    const { alice, server } = makeKeys();
    const trusting = ({ certificate }) => ({ certificates: certificate });
    const replies = [];
    const inbox = await host(
      createProviderEndpoint(
        { invoke: (it) => void replies.push(textOf(it)) },
        { features: [addressing(), wsSecurity({ verify: trusting(server) })] },
      ),
    );
    const { url, errors, endpoint } = await serve(
      {},
      {
        features: [
          addressing({ allowReplyTo: [inbox] }),
          wsSecurity({ sign: server, verify: trusting(alice) }),
        ],
      },
    );
    const replyTo = { address: inbox, parameters: [ticket("t")] };
    await createDispatch({
      endpoint: url,
      features: [addressing({ replyTo }), wsSecurity({ sign: alice })],
    }).invokeOneWay('<add xmlns="http://example.com/counter">1</add>', {
      action: `${ACTIONS}addRequest`,
    });
    await endpoint.dispose();
    expect([replies, errors]).toEqual([["2"], []]);
  });

  test("only faults go to FaultTo, also those of a one-way call", async () => {
    const inbox = await listen();
    const { url } = await serve(
      { bump: () => Promise.reject(new Error()) },
      allowing(async ({ origin }) => origin === inbox.url),
    );
    const faultTo = to("FaultTo", inbox.url);
    expect((await post(url, ADD + faultTo, add())).get("total")).toBe("2");
    expect((await post(url, ADD + faultTo, add(-1))).status).toBe(202);
    await until(() => inbox.received[0]);
    await post(url, action("bump") + faultTo, "<c:bump>1</c:bump>");
    await until(() => inbox.received[1]);
    expect(inbox.received.map(({ get }) => get("faultstring"))).toEqual([
      "negative",
      "Internal server error.",
    ]);
  });

  test("what goes to none is dropped", async () => {
    let calls = 0;
    const { url } = await serve({ add: () => ++calls });
    const reply = await post(url, ADD + to("ReplyTo", `${WSA}/none`), add());
    expect([reply.status, reply.xml, calls]).toEqual([202, "", 1]);
  });

  test("nothing goes outside what is allowed, and the policy still holds", async () => {
    const [inbox, other] = [await listen(), await listen()];
    const { url, endpoint } = await serve(
      {},
      allowing([`${inbox.url}/replies`]),
      "Port12",
    );
    for (const address of [
      `${other.url}/replies`,
      `${inbox.url}/replies2`,
      `${inbox.url}/replies/../admin`,
      `${inbox.url}/replies/..%2Fadmin`,
      `${inbox.url.replace("//", "//user:secret@")}/replies`,
      "urn:replies",
    ]) {
      const headers = ADD + to("ReplyTo", address);
      const reply = await post(url, headers, add(), { soap12: true });
      expect([address, codes(reply)[2]]).toEqual([address, "InvalidAddress"]);
    }
    expect((await post(url, "", add(), { soap12: true })).status).toBe(400);
    await endpoint.dispose();
    expect([...inbox.received, ...other.received]).toEqual([]);
  });

  test("a redirect is not followed, and the owner hears of it", async () => {
    const other = await listen();
    const inbox = await listen((_, response) =>
      response.writeHead(307, { Location: other.url }).end(),
    );
    const { url, errors } = await serve({}, allowing([inbox.url]));
    await post(url, ADD + to("ReplyTo", inbox.url), add());
    await until(() => errors[0]);
    expect(errors[0].message).toContain("HTTP 307");
    expect(other.received).toEqual([]);
  });
});
