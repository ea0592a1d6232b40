import { jest } from "@jest/globals";
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { join } from "node:path";
import { logging } from "../../../src/runtime/index.js";
import { wsSecurity } from "../../../src/runtime/security.js";
import { recording } from "../../../src/runtime/testing.js";
import { describeXmlsec1, verifySaml } from "../../support/xmlsec.js";
import { temporaryFolder } from "../../support/workspace.js";
import {
  ADDRESS,
  ann,
  deliver,
  ordersClient,
  ordersEndpoint,
} from "./conversation-kit.js";
import { makeKeys } from "./kit.js";

const STS = "https://127.0.0.1/sts";
const TRUST = {
  "1.3": "http://docs.oasis-open.org/ws-sx/ws-trust/200512",
  "2005/02": "http://schemas.xmlsoap.org/ws/2005/02/trust",
};
const WSS =
  "http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss-wssecurity";
const MINUTE = 60_000;

const time = (minutes) => new Date(Date.now() + minutes * MINUTE).toISOString();
const lifetime = (from, to) =>
  `<t:Lifetime><u:Created>${time(from)}</u:Created><u:Expires>${time(to)}</u:Expires></t:Lifetime>`;
const assertion = (inner = "") =>
  `<Assertion xmlns="urn:oasis:names:tc:SAML:2.0:assertion" ID="_1"><Issuer>who-is-secret</Issuer>${inner}</Assertion>`;
const ENCRYPTED = `<e:EncryptedData xmlns:e="http://www.w3.org/2001/04/xmlenc#"><e:CipherData><e:CipherValue>b3BhcXVlLWJ5dGVz</e:CipherValue></e:CipherData></e:EncryptedData>`;

const soap = (body, status = 200) =>
  new Response(
    `<s:Envelope xmlns:s="http://www.w3.org/2003/05/soap-envelope" xmlns:u="${WSS}-utility-1.0.xsd" xmlns:xs="http://www.w3.org/2001/XMLSchema"><s:Body>${body}</s:Body></s:Envelope>`,
    { status, headers: { "Content-Type": "application/soap+xml" } },
  );
const securityFault = () =>
  soap(
    `<s:Fault><s:Code><s:Value>s:Sender</s:Value><s:Subcode><s:Value xmlns:o="${WSS}-secext-1.0.xsd">o:FailedAuthentication</s:Value></s:Subcode></s:Code><s:Reason><s:Text>No.</s:Text></s:Reason></s:Fault>`,
    500,
  );
function issued(token, more = "", version = "1.3") {
  const response = `<t:RequestSecurityTokenResponse xmlns:t="${TRUST[version]}">${more}<t:RequestedSecurityToken>${token}</t:RequestedSecurityToken></t:RequestSecurityTokenResponse>`;
  return soap(
    version === "1.3"
      ? `<RequestSecurityTokenResponseCollection xmlns="${TRUST[version]}">${response}</RequestSecurityTokenResponseCollection>`
      : response,
  );
}

/** A client whose STS is `sts`. Its service takes any token, unless `service` answers. */
function connect(
  sts,
  issuedToken = {},
  { port = "Ws", service, security, ...options } = {},
) {
  const server = ordersEndpoint({ timestamp: true }, { port });
  return ordersClient(
    {
      issuedToken: sts
        ? { sts: STS, usernameToken: ann, ...issuedToken }
        : issuedToken,
      ...security,
    },
    (it) => (it.url === STS ? sts(it) : (service?.(it) ?? deliver(server, it))),
    { port, ...options },
  );
}

afterEach(() => void jest.restoreAllMocks());

test.each([
  ["1.3", `${TRUST["1.3"]}/Bearer`],
  ["2005/02", "http://schemas.xmlsoap.org/ws/2005/05/identity/NoProofKey"],
])(
  "asks once for the concurrent calls, by WS-Trust %s",
  async (version, keyType) => {
    const claims = `<Claims xmlns="${TRUST[version]}" Dialect="urn:d"/>`;
    const { caller, kinds, wire } = connect(
      () => issued(assertion(), lifetime(0, 60), version),
      { version, tokenType: "saml2.0", parameters: [claims] },
      {
        port: "BasicMtom",
        endpoint: `${ADDRESS}?key=1`,
        httpHeaders: { "X-Key": "1" },
        auth: { bearer: "b" },
      },
    );
    const [aborted] = await Promise.allSettled([
      caller({ signal: AbortSignal.abort() }),
      caller(),
      caller(),
    ]);
    expect(aborted.reason.code).toBe("ABORTED");
    expect(kinds().join()).toBe("Issue,Caller,Caller");
    const [{ text, headers }, call] = wire;
    for (const part of [
      `>${TRUST[version]}/RST/Issue<`,
      `>${keyType}<`,
      `Address>${ADDRESS}<`,
      ">urn:oasis:names:tc:SAML:2.0:assertion<",
      'Dialect="urn:d"',
      ">sesame<",
    ])
      expect(text).toContain(part);
    // The STS is another service, with its own SOAP version and none of this one's HTTP headers.
    expect(headers.get("content-type")).toMatch(/^application\/soap\+xml/);
    expect(headers.has("X-Key")).toBe(false);
    expect(call.text).toMatch(/Timestamp>.*who-is-secret/);
    expect(call.text).not.toContain("sesame");
  },
);

test.each([
  ["its Lifetime", () => issued(ENCRYPTED, lifetime(0, 60)), 58, 59.5],
  [
    "what is left of its Lifetime",
    () => issued(ENCRYPTED, lifetime(-50, 10)),
    8,
    9.5,
  ],
  [
    "its Conditions",
    () =>
      issued(
        assertion(`<Conditions NotOnOrAfter="${time(20)}"/>`),
        lifetime(0, 60),
      ),
    18,
    19.5,
  ],
  ["ttlMs, if it has no end", () => issued(ENCRYPTED), 4, 6],
])("keeps a token for %s", async (_, sts, within, beyond) => {
  const start = Date.now();
  const clock = jest.spyOn(Date, "now");
  const { caller, kinds } = connect(sts);
  for (const minutes of [0, within, beyond]) {
    clock.mockReturnValue(start + minutes * MINUTE);
    await caller();
  }
  expect(kinds().join()).toBe("Issue,Caller,Caller,Issue,Caller");
});

test("does not repeat a call whose token is refused, and gets a new token for the next", async () => {
  const { caller, kinds, wire } = connect(
    () => issued(assertion()),
    {},
    { service: () => (wire.length === 2 ? securityFault() : undefined) },
  );
  await expect(caller()).rejects.toThrow("No.");
  await caller();
  expect(kinds().join()).toBe("Issue,Caller,Issue,Caller");
});

test.each([
  [securityFault, `The STS at ${STS} issued no token for ${ADDRESS}: No.`],
  [() => issued(""), "has no RequestedSecurityToken"],
  [() => issued(assertion(), "", "2005/02"), "Check the version"],
  [
    () =>
      issued(
        assertion(),
        "<t:RequestedProofToken><t:BinarySecret/></t:RequestedProofToken>",
      ),
    "Only bearer tokens",
  ],
])("sends no call after a bad answer of the STS: %#", async (sts, message) => {
  const { caller, kinds } = connect(sts);
  await expect(caller()).rejects.toThrow(message);
  expect(kinds()).toEqual(["Issue"]);
});

test.each([
  ["SOAP_FAULT", securityFault, "No."],
  ["MALFORMED_XML", () => soap("<a>"), "Malformed XML"],
  ["SECURITY_FAILED", () => issued("a.jwt"), "an XML token"],
  [
    "CONNECTION_FAILED",
    () => Promise.reject(Object.assign(new Error(), { code: "ECONNREFUSED" })),
    "Check the sts option.",
  ],
])("a %s names the STS, also under a conversation", async (code, sts, text) => {
  for (const security of [{}, { secureConversation: true }]) {
    const error = await connect(sts, {}, { security })
      .caller()
      .catch((it) => it);
    expect(error.code).toBe(code);
    expect(error.message).toMatch(/^The STS at \S+ issued no token for \S+ /);
    expect(error.message).toContain(text);
    expect(error.stack).toContain(error.message);
  }
});

test("does not advise auth for an STS that would not get it", async () => {
  const { caller } = connect(
    () => new Response("", { status: 401 }),
    {},
    { endpoint: "https://127.0.0.1:2/", auth: ann },
  );
  await expect(caller()).rejects.toThrow("gets no HTTP login");
});

test("says that a token must be text", async () => {
  const token = () => Buffer.from(assertion());
  await expect(connect(undefined, { token }).caller()).rejects.toThrow(
    "issuedToken.token is bytes",
  );
});

test("sends a bearer token only over HTTPS", async () => {
  for (const { caller, kinds } of [
    connect(securityFault),
    connect(undefined, { token: assertion() }),
  ]) {
    await expect(caller({ endpoint: "http://127.0.0.1/" })).rejects.toThrow(
      "issuedToken needs HTTPS",
    );
    expect(kinds()).toEqual([]);
  }
});

test("asks the user's function for each call", async () => {
  let count = 0;
  const { caller, wire } = connect(undefined, {
    token: async () => assertion(`<N>${++count}</N>`),
  });
  await caller();
  await caller();
  expect(wire.map((it) => /<N>(\d)/.exec(it.text)[1])).toEqual(["1", "2"]);
});

test("opens a secure conversation with the token, and leaves it out of the calls", async () => {
  const server = ordersEndpoint({
    passwordOf: () => "sesame",
    secureConversation: true,
  });
  const { caller, wire } = connect(
    () => issued(assertion()),
    {},
    {
      security: { usernameToken: ann, secureConversation: true },
      service: (it) => deliver(server, it),
    },
  );
  expect(await caller()).toBe("ann");
  expect(wire.map((it) => it.text.includes("who-is-secret"))).toEqual([
    false,
    true,
    false,
  ]);
  await server.endpoint.dispose();
});

test.each([
  [assertion(), "who-is-secret"],
  [ENCRYPTED, "b3BhcXVlLWJ5dGVz"],
])("keeps a token out of logs and recordings: %#", async (token, secret) => {
  const entries = [];
  const file = join(temporaryFolder(), "tape.json");
  const features = [
    logging({ log: (it) => entries.push(it) }),
    recording({ file, mode: "record" }),
  ];
  const { caller, wire } = connect(() => issued(token), {}, { features });
  await caller();
  expect(wire[1].text).toContain(secret);
  expect(entries).toHaveLength(4);
  expect(entries.join() + fs.readFileSync(file, "utf8")).not.toMatch(
    new RegExp(`${secret}|sesame`),
  );
});

test("masks a token that an error page quotes", async () => {
  const service = () =>
    new Response("Bad token b3BhcXVlLWJ5dGVz", { status: 400 });
  const error = await connect(undefined, { token: ENCRYPTED }, { service })
    .caller()
    .catch((it) => it);
  expect(error.message).toContain("Bad token");
  expect(JSON.stringify([error, error.message])).not.toContain("b3BhcXVl");
});

test.each([
  [{}, "needs either sts or token"],
  [{ sts: STS, token: "<a/>" }, "needs either sts or token"],
  [{ sts: "http://127.0.0.1/" }, "issuedToken.sts must be an https: URL"],
  [{ sts: STS, tokenType: "saml" }, "issuedToken.tokenType must be"],
  [
    { sts: STS, usernameToken: { username: "a" } },
    "In issuedToken: usernameToken.password is missing",
  ],
  [{ token: "PHNhbWw+" }, "If it is in base64"],
])("refuses the option %j", (issuedToken, message) => {
  expect(() => connect(undefined, issuedToken)).toThrow(message);
});

test("is for clients", () => {
  expect(() => ordersEndpoint({ issuedToken: { token: "<a/>" } })).toThrow(
    "issuedToken is for clients",
  );
  expect(wsSecurity({ issuedToken: { token: "<a/>" } }).name).toBe(
    "wsSecurity",
  );
});

describeXmlsec1("an assertion that xmlsec1 has signed", () => {
  const DS = "http://www.w3.org/2000/09/xmldsig#";
  const EXCLUSIVE = "http://www.w3.org/2001/10/xml-exc-c14n#";
  const XSI = "http://www.w3.org/2001/XMLSchema-instance";
  const SIGNATURE = `<Signature xmlns="${DS}"><SignedInfo><CanonicalizationMethod Algorithm="${EXCLUSIVE}"/>
    <SignatureMethod Algorithm="http://www.w3.org/2001/04/xmldsig-more#rsa-sha256"/>
    <Reference URI="#_1"><Transforms><Transform Algorithm="${DS}enveloped-signature"/>
    <Transform Algorithm="${EXCLUSIVE}"><InclusiveNamespaces xmlns="${EXCLUSIVE}" PrefixList="xs"/></Transform></Transforms>
    <DigestMethod Algorithm="http://www.w3.org/2001/04/xmlenc#sha256"/><DigestValue/></Reference></SignedInfo><SignatureValue/></Signature>`;
  const content = (prefix) =>
    `\n  <!-- a note --><${prefix}AttributeValue xmlns:i="${XSI}" i:type="xs:string" Name="a&#9;b&#10;"> é😀&#13;\n<![CDATA[<&>]]> </${prefix}AttributeValue>\n  <plain xmlns=""/>${SIGNATURE}`;
  const TEMPLATES = {
    "SAML 2.0": assertion(content("")),
    "SAML 1.1": `<s:Assertion xmlns:s="urn:oasis:names:tc:SAML:1.0:assertion" AssertionID="_1">${content("s:")}</s:Assertion>`,
  };
  let keys;
  beforeAll(() => void (keys = makeKeys()));

  /** The STS's reply, signed in place, so that the token relies on a prefix that the envelope declares. */
  async function signedReply(template) {
    fs.writeFileSync(
      join(keys.folder, "template.xml"),
      await issued(template).text(),
    );
    const flags =
      "--sign --privkey-pem server.key --id-attr:ID Assertion --id-attr:AssertionID Assertion template.xml";
    return execFileSync("xmlsec1", flags.split(" "), {
      cwd: keys.folder,
      encoding: "utf8",
    });
  }

  describe.each(Object.entries(TEMPLATES))("%s", (_, template) => {
    test.each([
      ["alone", () => ({})],
      [
        "in SOAP 1.1, with the user's spelling",
        () => ({
          port: "Basic",
          xml: { prefixes: { "urn:orders": "o", [XSI]: "i" } },
        }),
      ],
      [
        "beside an endorsing signature",
        () => ({ security: { sign: { ...keys.alice, endorsing: true } } }),
      ],
    ])("still verifies when it is sent %s", async (_, options) => {
      const reply = await signedReply(template);
      const { caller, wire } = connect(
        () => new Response(reply),
        {},
        options(),
      );
      await caller();
      const certificate = join(keys.folder, "server.crt");
      expect(verifySaml(wire[1].text, certificate)).toBe(true);
      expect(verifySaml(wire[1].text.replace("é", "e"), certificate)).toBe(
        false,
      );
    });
  });

  test("is not sent under a prefix that would break it", async () => {
    const reply = await signedReply(TEMPLATES["SAML 2.0"]);
    const { caller } = connect(
      () => new Response(reply),
      {},
      { xml: { prefixes: { [XSI]: "xsi" } } },
    );
    await expect(caller()).rejects.toThrow(`Give it the token's prefix, "i"`);
  });

  test("is asked for with a certificate, whose endorsement an endpoint accepts", async () => {
    const { caller, wire } = connect(() => issued(assertion()), {
      usernameToken: undefined,
      sign: keys.alice,
    });
    await caller();
    const sts = ordersEndpoint({
      verify: { ca: keys.ca.certificate, endorsing: true },
    });
    expect(await (await deliver(sts, wire[0])).text()).toMatch(
      /ActionNotSupported/,
    );
    expect(sts.errors).toEqual([]);
  });
});
