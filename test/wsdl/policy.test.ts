import { join } from "node:path";
import { effectivePolicy, generate } from "../../src/index.js";
import { mapDocuments } from "../../src/mapping/metadata/metadata.js";
import {
  inMemory,
  parseXml,
  textOf,
  withReference,
  xmlElement,
} from "../../src/runtime/index.js";
import { wsSecurity } from "../../src/runtime/security.js";
import { loadContract } from "../../src/contract/load.js";
import { diffContracts } from "../../src/toolbox/diff.js";
import { contractClient, contractEndpoint } from "../../src/toolbox/run.js";
import { corpus, describeCorpus } from "../support/corpus.js";
import { definitions, like } from "../support/parse.js";
import {
  asymmetric,
  loadSecured,
  transport,
  username,
} from "../support/policies.js";
import { readFiles, temporaryFolder } from "../support/workspace.js";

const NS = `xmlns:p="http://www.w3.org/ns/ws-policy" xmlns:old="http://schemas.xmlsoap.org/ws/2004/09/policy" xmlns:v="urn:v"
  xmlns:wsu="http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss-wssecurity-utility-1.0.xsd"
  xmlns:sp="http://docs.oasis-open.org/ws-sx/ws-securitypolicy/200702"
  xmlns:wsam="http://www.w3.org/2007/05/addressing/metadata" xmlns:wsaw="http://www.w3.org/2006/05/addressing/wsdl"
  xmlns:wsap="http://schemas.xmlsoap.org/ws/2004/08/addressing/policy"
  xmlns:oma="http://schemas.xmlsoap.org/ws/2004/09/policy/optimizedmimeserialization"`;
const policy = (content, attributes = "") =>
  `<p:Policy ${attributes}>${content}</p:Policy>`;
const ref = (uri) => `<p:PolicyReference URI="${uri}"/>`;
/** `sp("A", sp("B"))` nests B's policy in A. */
const sp = (name, ...nested) =>
  `<sp:${name}>${policy(nested.join(""))}</sp:${name}>`;

function wsdlOf(at) {
  const operation = (name, inner = "", input = "") =>
    `<operation name="${name}">${inner}<soap:operation soapAction="urn:${name}"/><input>${input}<soap:body/></input><output><soap:body/></output></operation>`;
  const abstract = (name, inner = "") =>
    `<operation name="${name}">${inner}<input message="t:m"/><output message="t:m"/></operation>`;
  return definitions(`${at.top ?? ""}<message name="m">${at.message ?? ""}</message>
    <portType name="P" ${at.portType ?? ""}>${abstract("one", at.abstract)}${abstract("two")}</portType>
    <binding name="B" type="t:P">${at.binding ?? ""}<soap:binding transport="http://schemas.xmlsoap.org/soap/http"/>
      ${operation("one", at.operation, at.input)}${operation("two")}</binding>
    <service name="S">${at.service ?? ""}<port name="Port" binding="t:B">${at.port ?? ""}<soap:address location="http://127.0.0.1/s"/></port></service>`).replace(
    "<definitions",
    `<definitions ${NS}`,
  );
}

async function load(at, options = {}, source = { text: wsdlOf(at) }) {
  const loaded = await loadContract(source, { offline: true, ...options });
  const { features } = loaded.contract.ports[0];
  return {
    ...loaded,
    port: loaded.model.services[0].ports[0],
    features: Object.fromEntries(features.map((it) => [it.name, it.options])),
    note: features.find((it) => it.note)?.note,
    warnings: loaded.warnings.map((it) => it.message),
  };
}

const spell = (alternative) =>
  alternative
    .map(({ name, nested }) =>
      nested?.length ? `${name.localName}(${spell(nested)})` : name.localName,
    )
    .join(" ");
const formOf = (subject) =>
  subject.get(effectivePolicy)?.alternatives.map(spell);

test.each([
  ["", [""]],
  ["<v:A/><p:All><v:B/></p:All>", ["A B"]],
  ['<v:A p:Optional="true"/><v:B old:Optional="1"/>', ["A B", "A", "B", ""]],
  [
    "<v:A/><old:ExactlyOne><v:B/><p:ExactlyOne><v:C/><p:All/></p:ExactlyOne></old:ExactlyOne>",
    ["A B", "A C", "A"],
  ],
  [
    `<v:A>${policy("<p:ExactlyOne><v:B/><v:C/></p:ExactlyOne>")}</v:A>`,
    ["A(B)", "A(C)"],
  ],
  ["<v:A/><p:ExactlyOne/>", []],
])("the normal form of %s", async (content, expected) => {
  const { port } = await load({ binding: policy(content) });
  expect(formOf(port)).toEqual(expected);
});

test("each subject merges what is attached to it, however that is named", async () => {
  const { port, warnings } = await load({
    top:
      policy("<v:Type/>", 'wsu:Id="a"') +
      policy("<v:Too/>", 'xml:id="b"') +
      policy("<v:Named/>", 'Name="http://example.com/p#n"'),
    portType: 'p:PolicyURIs=" #a #b"',
    binding: ref("http://example.com/p#n"),
    port: policy("<v:Port/>"),
    service: policy("<v:Service/>"),
    abstract: policy("<v:Abstract/>"),
    operation: policy("<v:Bound/>"),
    input: policy('<v:In p:Ignorable="true"/>'),
    message: policy("<v:Message/>"),
  });
  const [one, two] = port.binding.operations;
  expect([port, port.binding, one, one.input, two].map(formOf)).toEqual([
    ["Port Named Type Too Service"],
    ["Named Type Too"],
    ["Bound Abstract"],
    ["In Message"],
    undefined,
  ]);
  expect(warnings).toEqual([like("Message, Named, Port, Service and 2 more")]);
});

test("policies are found in other documents, which an endpoint then serves", async () => {
  const folder = temporaryFolder({
    "main.wsdl": wsdlOf({
      top: '<import location="more.wsdl"/>',
      binding: ref("#split") + ref("p/all.xml#b"),
      portType: 'p:PolicyURIs="p/one.xml"',
    }),
    "more.wsdl": definitions(policy("<v:A/>", `${NS} wsu:Id="split"`)),
    "p/all.xml": `<list ${NS}>${policy("<v:B/>", 'wsu:Id="b"')}</list>`,
    "p/one.xml": policy(`<v:C/>${ref("all.xml#b")}`, NS),
  });
  const { port, model, contract } = await load(
    {},
    {},
    join(folder, "main.wsdl"),
  );
  expect(formOf(port)).toEqual(["A B C B"]);
  const metadata = {
    name: "Port",
    port: 0,
    documents: mapDocuments(model, contract),
  };
  const endpoint = contractEndpoint(contract, "Port", {}, {}, metadata);
  const fetcher = {
    fetch: async (url) => ({
      url,
      body: await (await endpoint.fetch(new Request(url))).text(),
    }),
  };
  const served = await load(
    {},
    { fetcher, offline: false },
    "http://127.0.0.1/s?wsdl",
  );
  expect(formOf(served.port)).toEqual(["A B C B"]);
});

test("a cycle or a dangling reference costs only itself", async () => {
  const { port, warnings } = await load({
    top:
      policy(`<wsaw:UsingAddressing/>${ref("#b")}`, 'wsu:Id="a"') +
      policy(ref("#a") + ref("urn:nowhere"), 'wsu:Id="b"'),
    binding: ref("#a"),
  });
  expect(formOf(port)).toEqual(["UsingAddressing"]);
  expect(warnings).toEqual([
    like("#a includes itself"),
    like("urn:nowhere is not defined"),
  ]);
});

describe("a security policy that is not all read", () => {
  const unmetIn = async (at, source) => {
    const { rules } = (await load(at, {}, source)).features.securityPolicy;
    return rules.map(({ alternatives }) => alternatives[0].unmet?.join());
  };
  const UNREAD = like("was not read");
  const binding = policy(sp("SupportingTokens", sp("UsernameToken")));

  test.each([
    [
      {
        input: ref("#a"),
        top:
          policy(ref("#b"), 'wsu:Id="a"') + policy(ref("#gone"), 'wsu:Id="b"'),
      },
      [UNREAD, undefined],
    ],
    [{ input: policy(sp("SignedParts", ref("#gone"))) }, [UNREAD, undefined]],
    [{ input: policy("<p:ExactlyOne/>") }, [UNREAD, undefined]],
    [
      { input: policy('<v:A p:Optional="true"/>'.repeat(60)) },
      [UNREAD, undefined],
    ],
    [{ portType: 'p:PolicyURIs="#gone"' }, [UNREAD]],
    [{ top: "<p:PolicyAttachment/>" }, [UNREAD]],
    [
      { input: ref("#gone"), port: policy(sp("TransportBinding")) },
      [undefined],
    ],
  ])("is met only over HTTPS, case %#", async (at, expected) => {
    expect(await unmetIn({ binding, ...at })).toEqual(expected);
  });

  test("does not give a port without security any", async () => {
    expect((await load({ binding: ref("#gone") })).features).toEqual({});
  });
});

test("overloads do not get each other's security policy", async () => {
  const overloaded = async (at) => {
    let count = 0;
    const text = wsdlOf(at)
      .replaceAll('name="two"', 'name="one"')
      .replace(/<(in|out)put\b/g, (tag) => `${tag} name="m${count++ % 4}"`);
    return (await load({}, {}, { text })).warnings;
  };
  const token = policy(sp("SupportingTokens", sp("UsernameToken")));
  const disputed = like("different policies for operations of one name");
  expect(await overloaded({ input: token })).toContainEqual(disputed);
  expect(await overloaded({ binding: token })).not.toContainEqual(disputed);
});

const chain = (length, content) =>
  Array.from({ length }, (_, at) =>
    policy(at ? content(`#p${at - 1}`) : "<v:A/>", `wsu:Id="p${at}"`),
  ).join("") + policy(ref(`#p${length - 1}`), 'wsu:Id="last"');

test.each([
  [policy('<v:A p:Optional="true"/>'.repeat(60), 'wsu:Id="last"'), "4096"],
  [chain(60, (uri) => ref(uri) + ref(uri)), "too large"],
  [chain(2000, ref), "deep"],
])("a policy that would blow up is ignored, case %#", async (top, reason) => {
  const { port, warnings } = await load({ top, binding: ref("#last") });
  expect(formOf(port)).toBeUndefined();
  expect(warnings).toContainEqual(like(reason));
});

test("an extension can act on an assertion, which is then not unknown", async () => {
  const postFinished = ({ bindings: [binding] }) => {
    binding.get(effectivePolicy).alternatives[0][0].understood = true;
  };
  const { warnings } = await load(
    { binding: policy("<v:A/><v:B/>") },
    { extensions: [{ postFinished }] },
  );
  expect(warnings).toEqual([like("policy: B.")]);
});

const w3c = { version: "w3c" };
test.each([
  [policy("<wsam:Addressing/>"), { addressing: { ...w3c, required: true } }],
  [policy('<wsaw:UsingAddressing p:Optional="true"/>'), { addressing: w3c }],
  ["<wsaw:UsingAddressing/>", { addressing: w3c }],
  [
    '<wsaw:UsingAddressing wsdl:required="true"/>',
    { addressing: { ...w3c, required: true } },
  ],
  [
    policy("<wsap:UsingAddressing/>"),
    { addressing: { version: "submission", required: true } },
  ],
  [
    policy(
      `<wsam:Addressing>${policy("<wsam:AnonymousResponses/>")}</wsam:Addressing>`,
    ),
    { addressing: { ...w3c, required: true, responses: "anonymous" } },
  ],
  [policy("<oma:OptimizedMimeSerialization/>"), { mtom: undefined }],
  [
    policy('<oma:OptimizedMimeSerialization p:Optional="true"/>'),
    { mtom: { optional: true } },
  ],
])("%s switches its feature on", async (binding, expected) => {
  const { features, warnings } = await load({ binding });
  expect([features, warnings]).toStrictEqual([expected, []]);
});

describe("the reference in a port", () => {
  const reference = (content) =>
    `<a:EndpointReference xmlns:a="http://www.w3.org/2005/08/addressing"><a:Address>http://127.0.0.1/s</a:Address>${content}</a:EndpointReference>`;
  const port = reference(
    "<a:ReferenceParameters><v:tenant>sp:north</v:tenant></a:ReferenceParameters>",
  );

  test.each(["", policy("<wsam:Addressing/>")])(
    "has its parameters sent, with the policy %j",
    async (binding) => {
      const { contract } = await load({ binding, port });
      const one = (_, { soapHeaders }) => void (headers = soapHeaders.$any);
      const features = [inMemory(contractEndpoint(contract, "Port", { one }))];
      let headers;
      const named = (name) => headers.filter((it) => it.localName === name);
      await contractClient(contract, "Port", {
        features,
        endpoint: "http://127.0.0.1/moved",
      }).one();
      expect(named("To").map(textOf)).toEqual(["http://127.0.0.1/moved"]);
      expect(named("tenant")).toMatchObject([
        {
          namespace: "urn:v",
          children: ["sp:north"],
          namespaces: { sp: like("ws-securitypolicy") },
          attributes: [{ localName: "IsReferenceParameter", value: "true" }],
        },
      ]);
      const parameters = [
        xmlElement({ namespace: "urn:v", localName: "tenant" }, {}, "south"),
      ];
      await contractClient(
        contract,
        "Port",
        withReference(
          { address: "http://127.0.0.1/s", parameters },
          { features },
        ),
      ).one();
      expect(named("tenant").map(textOf)).toEqual(["south"]);
    },
  );

  test("switches nothing on if it has none", async () => {
    expect((await load({ port: reference("") })).features).toEqual({});
  });
});

test("where MTOM is optional, a server uses it only for a client that does", async () => {
  const text = wsdlOf({
    binding: policy('<oma:OptimizedMimeSerialization p:Optional="true"/>'),
  }).replace('"m">', '"m"><part name="b" type="xs:base64Binary"/>');
  const { contract } = await load({}, {}, { text });
  const endpoint = contractEndpoint(contract, "Port", { one: (it) => it });
  const typeFor = async (...features) => {
    const { http } = await contractClient(contract, "Port", {
      features: [inMemory(endpoint), ...features],
    }).one.withResponse(new Uint8Array(9));
    return http.headers.get("content-type").split(";")[0];
  };
  expect(await typeFor()).toBe("multipart/related");
  expect(await typeFor({ name: "mtom" })).toBe("text/xml");
});

describe("security policies", () => {
  const https = (...inner) =>
    sp("TransportBinding", sp("TransportToken", sp("HttpsToken", ...inner)));
  const username = (...inner) =>
    sp("SupportingTokens", sp("UsernameToken", ...inner));
  const body = "<sp:EncryptedParts><sp:Body/></sp:EncryptedParts>";
  const asks = (at) =>
    load(at).then(({ note }) =>
      note?.replace(/: pass .*?\}\)| The policy does not sign.*/g, ""),
    );

  test("Negotiate names both ways to log in", async () => {
    const { note, warnings } = await load({
      binding: policy(
        '<h:NegotiateAuthentication xmlns:h="http://schemas.microsoft.com/ws/06/2004/policy/http"/>',
      ),
    });
    expect(note).toMatch(/httpAuth\("negotiate"\).*httpAuth\("ntlm"\)/);
    expect(warnings).toEqual([]);
  });

  test("are put in words", async () => {
    expect(
      await asks({
        binding: policy(https() + username("<sp:HashPassword/>")),
        input: policy(body),
      }),
    ).toBe(
      "The service's policy asks for HTTPS and a UsernameToken with a password digest.",
    );
    expect(
      await asks({
        binding: policy(sp("AsymmetricBinding", "<sp:IncludeTimestamp/>")),
        input: policy(body),
      }),
    ).toBe(
      "For one, the service's policy asks for a timestamp, an X.509 signature and an encrypted body. For two, the service's policy asks for a timestamp and an X.509 signature.",
    );
    const optional = `<p:ExactlyOne>${username()}<p:All/></p:ExactlyOne>`;
    expect(await asks({ binding: policy(optional) })).toBeUndefined();
  });

  test("a certificate beside a transport binding only endorses", async () => {
    const endorsing = (more = "") =>
      sp("EndorsingSupportingTokens", sp("X509Token"), more);
    expect((await load({ binding: policy(https() + endorsing()) })).note).toBe(
      "The service's policy asks for HTTPS, a timestamp and an endorsing X.509 signature: pass wsSecurity({ fromPolicy: { key, certificate } }).",
    );
    const whole = endorsing("<sp:SignedParts><sp:Body/></sp:SignedParts>");
    expect(await asks({ binding: policy(https() + whole) })).toBe(
      "The service's policy asks for HTTPS, a timestamp and an X.509 signature.",
    );
  });

  test("what we lack is a warning, unless there is another way", async () => {
    const ticket = sp("SupportingTokens", sp("KerberosToken"));
    expect(
      (await load({ binding: policy(https() + ticket) })).warnings,
    ).toEqual([
      "The security policy of Port asks for KerberosToken in SupportingTokens, which wsimport cannot provide.",
    ]);
    const either = `<p:ExactlyOne>${ticket}${username()}</p:ExactlyOne>`;
    expect((await load({ binding: policy(either) })).warnings).toEqual([]);
  });

  const signing = (...inner) =>
    sp("AsymmetricBinding", "<sp:IncludeTimestamp/>", ...inner);
  const suite = (...names) =>
    sp("AlgorithmSuite", ...names.map((it) => sp(it)));
  const x509 = (holder, inclusion, name) =>
    sp(
      holder,
      sp("X509Token", sp(name)).replace(
        ">",
        ` sp:IncludeToken="urn:x/IncludeToken/${inclusion}">`,
      ),
    );
  const parts = (name, content) =>
    `<sp:${name}Parts>${content}</sp:${name}Parts>`;
  const lastTime = sp("Layout", sp("LaxTsLast")) + "<sp:IncludeTimestamp/>";
  const transport = (more) =>
    sp("TransportBinding", sp("TransportToken", sp("HttpsToken")), more);

  test.each([
    ["InclusiveC14N", signing(suite("Basic256", "InclusiveC14N"))],
    ["Rsa15 in replies", signing(suite("Basic256Rsa15")) + body],
    [
      "WssX509PkiPathV1Token11",
      signing(x509("InitiatorToken", "Always", "WssX509PkiPathV1Token11")),
    ],
    [
      "RequireDerivedKeys",
      signing(x509("InitiatorToken", "Always", "RequireDerivedKeys")),
    ],
    ["replies whose Body is not signed", sp("SymmetricBinding")],
    ["SignedAttachments", signing() + parts("Signed", "<sp:Attachments/>")],
    [
      "EncryptedAttachments",
      signing() + parts("Encrypted", "<sp:Attachments/>"),
    ],
  ])("%s is not called understood", async (name, binding) => {
    expect((await load({ binding: policy(binding) })).warnings).toEqual([
      `The security policy of Port asks for ${name}, which wsimport cannot provide.`,
    ]);
  });

  test.each([
    [
      "a suite that nothing uses",
      transport(suite("Basic256Rsa15", "InclusiveC14N")) + body,
    ],
    ["Rsa15 with nothing encrypted", signing(suite("Basic256Rsa15"))],
    ["a timestamp that is last, being alone", transport(lastTime)],
    [
      "attachments that HTTPS protects",
      https() + parts("Signed", "<sp:Attachments/>"),
    ],
  ])("%s gives no warning", async (_, binding) => {
    expect((await load({ binding: policy(binding) })).warnings).toEqual([]);
  });

  test("an assertion that we do not know is reported", async () => {
    const binding = policy(signing(sp("Novelty")) + sp("RequiredParts"));
    expect((await load({ binding })).warnings).toEqual([
      like("asks for Novelty, which wsimport cannot provide"),
      like("does not act on the contract's policy: RequiredParts."),
    ]);
  });

  test("a UsernameToken's nonce is a need, which a digest meets", async () => {
    const nonce =
      '<Nonce xmlns="http://docs.oasis-open.org/ws-sx/ws-securitypolicy/200802"/>';
    const at = { binding: policy(username(nonce)) };
    expect((await load(at)).note).toContain("a UsernameToken with a nonce");
    const outcome = (more) =>
      warningsOf(
        at,
        {
          features: [
            wsSecurity({
              usernameToken: { username: "a", password: "b", ...more },
            }),
          ],
        },
        { features: [wsSecurity({ passwordOf: () => "b" })] },
      );
    expect(await outcome({})).toBe("done POLICY_NOT_MET");
    expect(await outcome({ nonce: true })).toBe("done");
    expect(await outcome({ digest: true })).toBe("done");
  });

  async function warningsOf(at, options, serverOptions = {}, method = "one") {
    const { contract } = await load(at);
    const methods = { one: () => ({}), two: () => ({}) };
    const endpoint = contractEndpoint(contract, "Port", methods, serverOptions);
    const warnings = [];
    const client = contractClient(contract, "Port", {
      ...options,
      features: [inMemory(endpoint), ...(options.features ?? [])],
      onWarning: ({ code }) => warnings.push(code),
    });
    const outcome = await client[method]().then(
      () => "done",
      () => "failed",
    );
    return [outcome, ...warnings].join(" ");
  }

  test("a call that lacks something is warned of, and goes on", async () => {
    const at = { operation: policy(username()) };
    const header = parseXml(
      '<Security xmlns="urn:any"><UsernameToken/></Security>',
    );
    const usernameToken = { username: "ann", password: "secret" };
    expect(
      await warningsOf(
        at,
        { features: [wsSecurity({ usernameToken })] },
        { features: [wsSecurity({ passwordOf: () => "secret" })] },
      ),
    ).toBe("done");
    expect(await warningsOf(at, {})).toBe("done POLICY_NOT_MET");
    expect(await warningsOf(at, {}, {}, "two")).toBe("done");
    expect(await warningsOf(at, { soapHeaders: { $any: [header] } })).toBe(
      "done",
    );
    expect(
      await warningsOf(at, { features: [{ name: "securityPolicy" }] }),
    ).toBe("done");
  });

  test("what a packet does not show is told only on a refusal", async () => {
    const at = { binding: policy(https("<sp:RequireClientCertificate/>")) };
    const options = { endpoint: "https://127.0.0.1/s" };
    expect(await warningsOf(at, options)).toBe("done");
    expect(await warningsOf(at, options, { authenticate() {} })).toBe(
      "failed POLICY_NOT_MET",
    );
  });

  test("generated code has the features, the JSDoc and the note", async () => {
    const binding = policy(`${https()}<wsam:Addressing/>`);
    const cwd = temporaryFolder({ "s.wsdl": wsdlOf({ binding }) });
    const { notes, outDir } = await generate({
      cwd,
      wsdl: "s.wsdl",
      outDir: "out",
      runtime: "package",
      server: true,
    });
    const files = readFiles(outDir);
    expect(notes).toContain("Port: The service's policy asks for HTTPS.");
    expect(files["index.ts"]).toContain(
      "* The service's policy asks for HTTPS.",
    );
    for (const name of ["index.ts", "server.ts"])
      expect(files[name]).toContain(
        '$addressing({ version: "w3c", required: true })',
      );
  });
});

describeCorpus("vendors' policies", () => {
  const vendor = (name) => {
    const { wsdl, catalogs } = corpus.find((it) => it.name === name);
    return load({}, { catalogs }, wsdl);
  };

  test("bingads-campaign", async () => {
    const { port, note, warnings } = await vendor("bingads-campaign");
    expect(formOf(port)).toEqual([
      "TransportBinding(TransportToken(HttpsToken) AlgorithmSuite(Basic256) Layout(Strict))",
    ]);
    expect(note).toBe("The service's policy asks for HTTPS.");
    expect(warnings).toEqual([]);
  });

  /** The Authorization header of a call under `fromPolicy`, which goes to no network. */
  async function authorizationOf(name, fromPolicy, endpoint) {
    const { contract } = await vendor(name);
    let sent;
    const client = contractClient(contract, undefined, {
      endpoint,
      unchecked: true,
      features: [wsSecurity({ fromPolicy })],
      async fetch(_, { headers }) {
        sent = new Headers(headers);
        return new Response(null, { status: 503 });
      },
    });
    const [method] = Object.keys(
      contract.ports[0].binding.descriptor.operations,
    );
    const error = await client[method]({}).catch((it) => it);
    if (!sent) throw error;
    return sent.get("authorization");
  }

  test("fromPolicy meets them, over HTTPS alone", async () => {
    const ann = { username: "ann", password: "sesame" };
    expect(await authorizationOf("sap-byd", ann, "https://127.0.0.1:1/")).toBe(
      `Basic ${btoa("ann:sesame")}`,
    );
    await expect(
      authorizationOf("bingads-campaign", {}, "http://127.0.0.1:1/"),
    ).rejects.toThrow("It asks for HTTPS");
  });

  test("sap-byd", async () => {
    const { port, note, features, warnings } = await vendor("sap-byd");
    // Three ways to log in, and four optional assertions.
    expect(formOf(port)).toHaveLength(3 * 2 ** 4);
    expect(formOf(port.binding.operations[0])).toContainEqual(
      like("enableCommit enableBlocking"),
    );
    expect(note).toMatch(/HTTP Basic credentials.*, or .*client certificate/);
    expect(features).toMatchObject({
      addressing: w3c,
      mtom: { optional: true },
    });
    expect(warnings).toEqual([like("does not act on the contract's policy")]);
  });
});

test("diff tells a change of the security policy in words", async () => {
  const changes = async (...bindings) => {
    const [before, after] = await Promise.all(
      bindings.map((binding) => loadSecured({ binding })),
    );
    return JSON.stringify(diffContracts(before.contract, after.contract));
  };
  expect(await changes(transport(), transport() + username())).toMatch(
    /asks for HTTPS\..* to .*asks for HTTPS and a UsernameToken/,
  );
  const protecting = asymmetric(sp("ProtectTokens"));
  expect(await changes(asymmetric(), protecting)).toContain(
    'the setting of securityPolicy changed"',
  );
});
