import { spawnSync } from "node:child_process";
import fs from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import {
  addressing,
  attributeOf,
  findElements,
  parseXml,
  textOf,
} from "../../src/runtime/index.js";
import { publish } from "../../src/runtime/node.js";
import { wsSecurity } from "../../src/runtime/security.js";
import { loadContract } from "../../src/contract/load.js";
import { contractEndpoint } from "../../src/toolbox/run.js";
import {
  AWKWARD,
  AWKWARD_XML,
  makeKeys,
  requestOf,
  serve,
} from "../runtime/security/kit.js";
import { describeWith } from "../support/available.js";
import {
  element,
  rootOf,
  schemaOf,
  sequence,
  wsdlOf,
} from "../support/contract.js";
import { python } from "../support/python.js";
import { root, succeed } from "../support/workspace.js";
import { describeWss4j, runWss4j } from "../support/wss4j.js";

const works = (command, ...args) => spawnSync(command, args).status === 0;
const REFERENCES = [
  "binarySecurityToken",
  "issuerSerial",
  "subjectKeyIdentifier",
  "thumbprint",
];
const awkward = () => ({ text: AWKWARD, $any: [parseXml(AWKWARD_XML)] });
const WSS =
  "http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss-wssecurity";

const SOAP11 = "http://schemas.xmlsoap.org/soap/envelope/";
const SOAP12 = "http://www.w3.org/2003/05/soap-envelope";

/** Laid out, commented and spelled as our writer never would. */
const foreign = (header = "", id = "") => `<S:Envelope xmlns:S="${SOAP11}"
  xmlns:wsu="${WSS}-utility-1.0.xsd" xmlns:only="urn:only" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance">
<S:Header>${header}</S:Header>
<S:Body ${id}>
  <!-- before -->
  <box xmlns="urn:vault"><text xmlns="">a&#13;<!-- within -->b<![CDATA[<&]]>\u0085\u2028</text>
    <Z:odd xmlns:Z="urn:z" xmlns:a="urn:a" a:b="x\ty&#9;" xsi:type="only:Odd"/></box>
</S:Body></S:Envelope>`;
const FOREIGN_TEXT = "a\rb<&\u0085\u2028";

let made;
const keys = () => (made ??= makeKeys());
const file = (name) => join(keys().folder, name);
beforeAll(() => works("openssl", "version") && void keys());

describeWith("zeep with xmlsec", works(python, "-c", "import zeep, xmlsec"))(
  "zeep",
  () => {
    test.each(["soap", "soap12"])(
      "sends tokens and signatures to our %s endpoint, and verifies its replies",
      async (binding) => {
        const text = wsdlOf(
          schemaOf(rootOf(sequence([element("text")]))),
        ).replace(
          'xmlns:soap="http://schemas.xmlsoap.org/wsdl/soap/"',
          `xmlns:soap="http://schemas.xmlsoap.org/wsdl/${binding}/"`,
        );
        fs.writeFileSync(file("echo.wsdl"), text);
        const { contract } = await loadContract({ text });
        expect(contract.bindings[0].descriptor.soapVersion).toBe(
          binding === "soap" ? "1.1" : "1.2",
        );
        const errors = [];
        const echo = (input, { principal }) => ({
          text: `${input.text} ${principal.name}`,
        });
        const servers = await Promise.all(
          [
            { passwordOf: () => "s3cret é" },
            { sign: keys().server, verify: { ca: keys().ca.certificate } },
          ].map((it) =>
            publish(
              "http://127.0.0.1:0/",
              contractEndpoint(
                contract,
                undefined,
                { echo },
                {
                  features: [wsSecurity(it)],
                  onError: (error) => errors.push(error.message),
                },
              ),
            ),
          ),
        );
        try {
          const script = join(root, "test/peers/python/secure_client.py");
          const args = [
            script,
            file("echo.wsdl"),
            keys().folder,
            ...servers.map((it) => it.url),
          ];
          const output = await succeed(python, args, root);
          const [ann, alice] = ["ann", "CN=alice,O=Shop\\,Inc"].map(
            (it) => `a\rb\u0085é ${it}`,
          );
          expect(errors).toEqual(['The password of "ann" is wrong.']);
          expect(JSON.parse(output)).toEqual({
            text: ann,
            digest: ann,
            wrong: "Fault",
            x509Data: alice,
            binaryToken: alice,
            otherServer: "SignatureVerificationFailed",
          });
        } finally {
          await Promise.all(servers.map((it) => it.close()));
        }
      },
      60_000,
    );
  },
);

describeWith("openssl", works("openssl", "version"))("node-soap", () => {
  test("signs for our endpoint, with the enveloped-signature transform", async () => {
    const { WSSecurityCert } = createRequire(import.meta.url)("soap");
    const { alice, ca } = keys();
    const request = new WSSecurityCert(
      alice.key,
      alice.certificate,
      "",
    ).postProcess(
      `<S:Envelope xmlns:S="${SOAP11}"><S:Header></S:Header><S:Body><v:box xmlns:v="urn:vault"><text>ten</text></v:box></S:Body></S:Envelope>`,
      "S",
    );
    expect(request).toContain("#enveloped-signature");
    const { post, calls, errors } = serve({ verify: { ca: ca.certificate } });
    await post(request.replace(">ten<", ">two<"));
    await post(request);
    expect(errors).toMatchObject([
      { message: expect.stringContaining("Body was changed") },
    ]);
    expect(calls.map((it) => it.box)).toEqual([{ text: "ten" }]);
  });
});

describeWith("xmlsec1", works("xmlsec1", "--version"))("xmlsec1", () => {
  function xmlsec(input, ...args) {
    fs.writeFileSync(file("input.xml"), input);
    const ids = ["Body", "Timestamp", "To", "BinarySecurityToken"].flatMap(
      (it) => ["--id-attr:Id", it],
    );
    return spawnSync("xmlsec1", [...args, ...ids, "input.xml"], {
      cwd: keys().folder,
      encoding: "utf8",
    });
  }

  test.each([
    ["alice", {}],
    ["alice", { algorithm: "rsa-sha512", digest: "sha384" }],
    ["ellie", {}],
  ])("verifies what we sign as %s with %j", async (name, more) => {
    const $any = [
      parseXml('<To xmlns="http://www.w3.org/2005/08/addressing">urn:x</To>'),
    ];
    const request = await requestOf(
      { sign: { ...keys()[name], ...more } },
      awkward(),
      { soapHeaders: { $any } },
    );
    const verify = (xml) =>
      xmlsec(xml, "--verify", "--pubkey-cert-pem", `${name}.crt`);
    expect(verify(request)).toMatchObject({
      status: 0,
      stderr: expect.stringContaining("3/3"),
    });
    expect(verify(request.replace("urn:only", "urn:other")).status).toBe(1);
  });

  test("verifies a signed token, in a request with CDATA and no declaration", async () => {
    const token = {
      namespace: `${WSS}-secext-1.0.xsd`,
      localName: "BinarySecurityToken",
    };
    const request = await requestOf(
      { sign: { ...keys().alice, headers: [token] } },
      awkward(),
      { xml: { cdata: true, declaration: false, xsiType: "always" } },
    );
    const verify = (xml) =>
      xmlsec(xml, "--verify", "--pubkey-cert-pem", "alice.crt");
    expect(request).toContain("<![CDATA[");
    expect(verify(request)).toMatchObject({
      status: 0,
      stderr: expect.stringContaining("3/3"),
    });
    expect(verify(request.replace("#Base64Binary", "#Other")).status).toBe(1);
  });

  test("verifies an endorsing signature, which leaves the body free", async () => {
    const request = await requestOf(
      { sign: { ...keys().alice, endorsing: true } },
      undefined,
      { port: "Port12", features: [addressing()] },
    );
    const verify = (xml) =>
      xmlsec(xml, "--verify", "--pubkey-cert-pem", "alice.crt");
    expect(verify(request.replace(">ten<", ">two<"))).toMatchObject({
      status: 0,
      stderr: expect.stringContaining("2/2"),
    });
    expect(verify(request.replace("/vault<", "/other<")).status).toBe(1);
  });

  function signed(algorithm, list, edit = (xml) => xml) {
    const method = (name) =>
      `<${name} Algorithm="${algorithm}">${list ? `<InclusiveNamespaces xmlns="${algorithm}" PrefixList="${list}"/>` : ""}</${name}>`;
    const reference = (
      id,
    ) => `<Reference URI="#${id}"><Transforms>${method("Transform")}</Transforms>
      <DigestMethod Algorithm="http://www.w3.org/2001/04/xmlenc#sha256"/><DigestValue/></Reference>`;
    const header = `<o:Security xmlns:o="${WSS}-secext-1.0.xsd">
      <wsu:Timestamp wsu:Id="t"> <wsu:Created>${new Date().toISOString()}</wsu:Created> </wsu:Timestamp>
      <Signature xmlns="http://www.w3.org/2000/09/xmldsig#"><SignedInfo>${method("CanonicalizationMethod")}
        <SignatureMethod Algorithm="http://www.w3.org/2001/04/xmldsig-more#rsa-sha256"/>
        ${reference("b")}${reference("t")}</SignedInfo><SignatureValue/><KeyInfo><X509Data/></KeyInfo></Signature></o:Security>`;
    return xmlsec(
      edit(foreign(header, 'wsu:Id="b"')),
      "--sign",
      "--privkey-pem",
      "alice.key,alice.crt",
    ).stdout;
  }

  const EXCLUSIVE = "http://www.w3.org/2001/10/xml-exc-c14n#";
  test.each([
    [EXCLUSIVE, "only #default", []],
    [EXCLUSIVE, "", ["prefixes"]],
    [`${EXCLUSIVE}WithComments`, "", ["prefixes"]],
    ["http://www.w3.org/TR/2001/REC-xml-c14n-20010315", "", []],
    ["http://www.w3.org/TR/2001/REC-xml-c14n-20010315#WithComments", "", []],
  ])(
    "signs with %s and the prefixes %j for our endpoint",
    async (algorithm, list, allowUnsigned) => {
      const { post, calls, errors } = serve({
        verify: { ca: keys().ca.certificate },
        allowUnsigned,
      });
      await post(signed(algorithm, list));
      expect(errors).toEqual([]);
      expect(calls[0].box).toMatchObject({
        text: FOREIGN_TEXT,
        $any: [{ namespaces: { only: "urn:only" } }],
      });
    },
  );

  test.each([
    ["http://www.w3.org/TR/2001/REC-xml-c14n-20010315", 500],
    [EXCLUSIVE, 200],
  ])("signs with %s below xml:* attributes", async (algorithm, changed) => {
    const request = signed(algorithm, "", (xml) =>
      xml
        .replace(
          /<\w*:?Envelope/,
          '$& xml:lang="en" xml:base="http://a.example/"',
        )
        .replace(/<\w*:?Header/, '$& xml:lang="de"')
        .replace("<o:Security", '$& xml:space="preserve"')
        .replace("<Signature ", '$&xml:lang="fr" '),
    );
    const statusOf = async (xml) => {
      const verify = { ca: keys().ca.certificate };
      const { post } = serve({ verify, allowUnsigned: ["prefixes"] });
      return (await post(xml)).status;
    };
    expect(await statusOf(request)).toBe(200);
    for (const language of ['"en"', '"de"', '"fr"'])
      expect(await statusOf(request.replace(language, '"la"'))).toBe(changed);
  });

  test("signs an element within the Body as well as the Body", async () => {
    const request = signed(EXCLUSIVE, "only", (xml) =>
      xml
        .replace(
          /<Reference URI="#t">.*?<\/Reference>/s,
          (it) => it + it.replace("#t", "#odd"),
        )
        .replace("<Z:odd", '$& xml:id="odd"'),
    );
    const { post, calls, errors } = serve({
      verify: { ca: keys().ca.certificate },
    });
    await post(request);
    expect(errors).toEqual([]);
    expect(request).toContain('URI="#odd"');
    expect(calls[0].box.text).toBe(FOREIGN_TEXT);
  });

  test("an xsi:type whose prefix is not signed is refused by default", async () => {
    const { post, errors } = serve({ verify: { ca: keys().ca.certificate } });
    await post(signed(EXCLUSIVE, ""));
    expect(errors[0].message).toContain('add "prefixes" to allowUnsigned');
  });
});

describeWss4j("WSS4J", () => {
  const [TOKEN, SIGN, ENCRYPT, TIME] = [1, 2, 4, 32];
  const all = SIGN + ENCRYPT + TIME;
  const OURS = [
    [{ usernameToken: { username: "ann", password: "sesame" } }, TOKEN],
    [
      {
        usernameToken: { username: "ann", password: "sesame", digest: true },
        sign: {},
      },
      TOKEN + SIGN + TIME,
    ],
    ...REFERENCES.map((keyReference) => [
      { sign: { keyReference }, encrypt: { keyReference } },
      all,
    ]),
    [
      { sign: {}, encrypt: { beforeSigning: true, algorithm: "aes128-gcm" } },
      all,
    ],
    [
      {
        port: "Port12",
        usernameToken: { username: "ann", password: "sesame" },
        sign: {},
        encrypt: {},
      },
      TOKEN + all,
    ],
    [{ sign: { endorsing: true } }, SIGN + TIME],
    [{ encrypt: { algorithm: "aes256-cbc" } }, ENCRYPT],
    [
      { encrypt: { algorithm: "tripledes-cbc", keyTransport: "rsa-1_5" } },
      ENCRYPT,
    ],
  ];
  const THEIRS = [
    "sign,BST_DIRECT_REFERENCE encrypt,ISSUER_SERIAL,AES_256_GCM",
    "encrypt,THUMBPRINT_IDENTIFIER,AES_128_GCM sign,ISSUER_SERIAL",
    "sign,SKI_KEY_IDENTIFIER encryptSignature,SKI_KEY_IDENTIFIER,AES_128_GCM",
    "sign,THUMBPRINT_IDENTIFIER encrypt,BST_DIRECT_REFERENCE,AES_128",
    "sign,X509_KEY_IDENTIFIER encrypt,ISSUER_SERIAL,TRIPLE_DES",
    "signWithPath,BST_DIRECT_REFERENCE encrypt,ISSUER_SERIAL,AES_128_GCM",
  ];
  const result = (name) => fs.readFileSync(file(`${name}.out`), "utf8");

  beforeAll(async () => {
    const { alice, server } = keys();
    for (const [i, [{ sign, encrypt, port, ...rest }]] of OURS.entries()) {
      const security = {
        ...rest,
        sign: sign && { ...alice, ...sign },
        encrypt: encrypt && { certificate: server.certificate, ...encrypt },
      };
      fs.writeFileSync(
        file(`ours${i}`),
        await requestOf(security, awkward(), { port }),
      );
    }
    THEIRS.forEach((_, i) => fs.writeFileSync(file(`theirs${i}`), foreign()));
    fs.writeFileSync(file("theirs-1.2"), foreign().replace(SOAP11, SOAP12));
    await runWss4j(keys(), [
      ...OURS.map((_, i) => `open ours${i}`),
      ...THEIRS.map((steps, i) => `seal theirs${i} ${steps}`),
      `seal theirs-1.2 ${THEIRS[0]}`,
    ]);
  }, 120_000);

  test.each(OURS.map((it, i) => [...it, i]))(
    "accepts ours with %j",
    (_, actions, i) => {
      expect(result(`ours${i}`)).not.toMatch(/^FAILED/);
      const opened = parseXml(result(`ours${i}`));
      expect(attributeOf(opened, "actions")).toBe(String(actions));
      expect(textOf(findElements(opened, "text")[0])).toBe(AWKWARD);
    },
  );

  test.each(THEIRS.map((it, i) => [it, i]))(
    "is accepted with %s",
    async (steps, i) => {
      const { post, calls, errors } = serve({
        verify: { certificates: keys().server.certificate },
        decrypt: keys().alice,
        legacyAlgorithms: steps.includes("GCM")
          ? []
          : ["aes128-cbc", "tripledes-cbc"],
      });
      expect(result(`theirs${i}`)).toContain("EncryptedData");
      await post(result(`theirs${i}`));
      expect(errors).toEqual([]);
      expect(calls[0].box.text).toBe(FOREIGN_TEXT);
    },
  );

  test("is accepted in SOAP 1.2", async () => {
    const { post, calls, errors } = serve(
      {
        verify: { certificates: keys().server.certificate },
        decrypt: keys().alice,
      },
      { port: "Port12" },
    );
    await post(result("theirs-1.2"));
    expect(errors).toEqual([]);
    expect(calls[0].box.text).toBe(FOREIGN_TEXT);
  });
});
