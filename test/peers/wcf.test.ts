import { execFileSync } from "node:child_process";
import { X509Certificate } from "node:crypto";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { loadContract } from "../../src/contract/load.js";
import { issuerName } from "../../src/runtime/features/security/node/certificate-names.js";
import { clientFault } from "../../src/runtime/index.js";
import { publish } from "../../src/runtime/node.js";
import { wsSecurity } from "../../src/runtime/security.js";
import { contractEndpoint } from "../../src/toolbox/run.js";
import { definitionsOf, schemaOf } from "../support/contract.js";
import { describeDotnet, dotnetCalls } from "../support/dotnet.js";
import { makeCertificate } from "../support/tls.js";

const PORTS = ["Basic", "Ws", "BasicMtom", "WsMtom"];
/** As `openssl req -subj` takes them. */
const ISSUERS = [
  "/C=US/ST=Ohio/L=Akron/O=Acme/OU=Sales/CN=Plain",
  "/O=Acme, Inc./CN=Comma",
  "/CN=Mail/emailAddress=ca@acme.example",
  "/O=a\\+b; <c> = #d/CN=Signs",
  "/O= padded /CN=#hash",
  "/O=Müller 株式会社/CN=Unicode",
  "/DC=example/DC=acme/street=1 Main St/UID=ca/CN=Domain",
  "/serialNumber=12345/dnQualifier=q/SN=Müller/CN=Rare",
];

const arrayOf = (name, item) =>
  `<xs:complexType name="${name}"><xs:complexContent><xs:restriction base="enc:Array">
    <xs:attribute ref="enc:arrayType" wsdl:arrayType="${item}[]"/>
  </xs:restriction></xs:complexContent></xs:complexType>`;
const ENCODED = `<soap:body use="encoded" namespace="urn:t" encodingStyle="http://schemas.xmlsoap.org/soap/encoding/"/>`;
/** Jagged arrays as .NET describes them, with a named type for each level. */
const TABLES = definitionsOf(
  schemaOf(
    arrayOf("ArrayOfString", "xs:string") +
      arrayOf("ArrayOfArrayOfString", "t:ArrayOfString") +
      arrayOf("ArrayOfInt", "xs:int") +
      arrayOf("ArrayOfArrayOfInt", "t:ArrayOfInt") +
      arrayOf("ArrayOfArrayOfArrayOfInt", "t:ArrayOfArrayOfInt"),
  ),
  `<message name="m"><part name="rows" type="t:ArrayOfArrayOfString"/>
    <part name="cube" type="t:ArrayOfArrayOfArrayOfInt"/></message>
  <portType name="Tables"><operation name="echo"><input message="t:m"/><output message="t:m"/></operation></portType>
  <binding name="Tables" type="t:Tables">
    <soap:binding style="rpc" transport="http://schemas.xmlsoap.org/soap/http"/>
    <operation name="echo"><input>${ENCODED}</input><output>${ENCODED}</output></operation></binding>`,
);

describeDotnet("Microsoft's WCF client against our server", () => {
  const notes = [];
  const orders = {
    Echo: ({ order }) => ({ EchoResult: order }),
    Refuse({ code }) {
      const fault = clientFault("Refused.", { detail: { Code: code } });
      throw Object.assign(fault, { name: "RefusalFault" });
    },
    Caller: (_, { principal }) => ({ CallerResult: principal?.name ?? null }),
    Notify: ({ note }) => void notes.push(note),
  };
  const servers = [];
  let calls, issuerFiles;

  /** Serves endpoints by their paths on one free port, and returns its origin. */
  async function serve(scheme, endpoints, options?) {
    let origin = `${scheme}://127.0.0.1:0`;
    for (const [path, endpoint] of endpoints) {
      const server = await publish(`${origin}/${path}`, endpoint, options);
      servers.push(server);
      origin = new URL(server.url).origin;
    }
    return origin;
  }

  beforeAll(async () => {
    const { contract } = await loadContract("fixtures/wcf/orders.wsdl");
    const tables = (await loadContract({ text: TABLES })).contract;
    const { cert, key, folder } = makeCertificate();
    const ports = (features) =>
      PORTS.map((port) => [
        port,
        contractEndpoint(contract, port, orders, {
          features,
          senderFaultStatus: 500,
          awaitOneWay: true,
          onError() {},
        }),
      ]);
    const open = await serve("http", [
      ...ports([]),
      ["standard", contractEndpoint(contract, "Ws", orders)],
      ["tables", contractEndpoint(tables, undefined, { echo: (it) => it })],
    ]);
    const passwordOf = (user) => (user === "ann" ? "sesame" : undefined);
    const secured = await serve("https", ports([wsSecurity({ passwordOf })]), {
      tls: { cert, key },
    });
    issuerFiles = ISSUERS.map((subject, index) => {
      const file = join(folder, `issuer-${index}`);
      const args = ["-subj", subject, "-out", file];
      execFileSync(
        "openssl",
        [..."req -x509 -utf8 -key key".split(" "), ...args],
        {
          cwd: folder,
        },
      );
      return file;
    });
    const names = issuerFiles.flatMap((file) => [
      file,
      issuerName(new X509Certificate(readFileSync(file))),
    ]);
    calls = await dotnetCalls("OrdersClient", [open, secured, ...names], {
      SSL_CERT_FILE: join(folder, "cert"),
    });
  });
  afterAll(() => Promise.all(servers.map((it) => it.close())));

  describe.each(["open", "password"])("%s", (mode) => {
    test.each(PORTS)(
      "%s: results, a typed fault and a one-way call",
      (port) => {
        const name = `${mode} ${port}`;
        expect(calls[`${name} Echo`]).toEqual({ value: true });
        expect(calls[`${name} Refuse`]).toMatchObject({
          message: "Refused.",
          detail: { Code: 7 },
        });
        expect(calls[`${name} Caller`]).toEqual({
          value: mode === "open" ? null : "ann",
        });
        expect(calls[`${name} Notify`]).toEqual({ value: null });
        expect(notes).toContain(name);
      },
    );
  });

  test.each(PORTS)("%s: a wrong password is a security fault", (port) => {
    const outcome = calls[`wrong password ${port}`];
    expect(outcome).toMatchObject({
      error: "MessageSecurityException",
      message: "The message does not meet the security requirements.",
    });
    expect(outcome.subcode ?? outcome.code).toBe("InvalidSecurity");
  });

  test("loses a fault that has the standard's status", () => {
    expect(calls["status 400"]).toMatchObject({
      error: "ProtocolException",
      detail: null,
    });
  });

  test("reads jagged encoded arrays", () => {
    expect(calls.jagged).toEqual({
      value: { rows: [["a", "b"], [], ["c"]], cube: [[[1, 2], []]] },
    });
  });

  test.each(ISSUERS.map((it, index) => [it, index]))(
    "matches the issuer %s",
    (_, index) => expect(calls[issuerFiles[index]]).toEqual({ value: true }),
  );
});
