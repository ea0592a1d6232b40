import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { inMemory } from "../../../src/runtime/index.js";
import { wsSecurity } from "../../../src/runtime/security.js";
import { loadContract } from "../../../src/contract/load.js";
import { contractClient, contractEndpoint } from "../../../src/toolbox/run.js";
import { temporaryFolder } from "../../support/workspace.js";

export const wsdl = fileURLToPath(
  new URL("../../../fixtures/vault/vault.wsdl", import.meta.url),
);
const { contract } = await loadContract(wsdl);

/** What parsers, writers and canonicalisers disagree about. */
export const AWKWARD = " a\r\nb\rc\td\u0085e\u2028f & <g> ]]> \"'é😀 ";
export const SEAL = { namespace: "urn:vault", localName: "seal" };

/** Sorts prefixes and attributes differently by locale than by code point. */
export const AWKWARD_XML = `<S:odd xmlns:S="urn:z" xmlns:a="urn:a" xmlns:b="urn:ab" xmlns:only="urn:only"
  xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:type="only:Odd" a:z="&#9;&#10;&#13;\u0085" b:a="2" B="1" a="0"
  ><in xmlns="urn:default"><out xmlns="">only:name</out></in></S:odd>`;

/**
 * New keys, also as NAME.key and NAME.crt in `folder`. The CA has issued
 * alice's for a day and ellie's, which is an EC key. The others are self-signed.
 */
export function makeKeys() {
  const folder = temporaryFolder();
  const openssl = (line: string) =>
    execFileSync("openssl", line.split(" "), { cwd: folder, stdio: "pipe" });
  const ec = "-newkey ec -pkeyopt ec_paramgen_curve:P-256";
  const issued = "-CA ca.crt -CAkey ca.key -addext basicConstraints=CA:FALSE";
  const make = (
    name: string,
    flags: string,
    subject = `/O=Shop,Inc/CN=${name}`,
  ) => {
    openssl(
      `req -x509 -nodes ${flags} -subj ${subject} -keyout ${name}.key -out ${name}.crt`,
    );
    const [key, certificate] = ["key", "crt"].map((it) =>
      fs.readFileSync(join(folder, `${name}.${it}`), "utf8"),
    );
    return { key, certificate };
  };
  return {
    folder,
    openssl,
    make,
    ec,
    ca: make("ca", `${ec} -days 3`),
    alice: make("alice", `-newkey rsa:2048 -days 1 ${issued}`),
    ellie: make("ellie", `${ec} -days 9 ${issued}`),
    // Java cannot parse OpenSSL's name for a part that European issuers have.
    server: make(
      "server",
      "-newkey rsa:2048 -days 9",
      "/O=Shop,Inc/organizationIdentifier=VATEU-1/serialNumber=7/title=Chefé/emailAddress=a@b/OU=#a\\+b;<c>/CN=server",
    ),
  };
}

/** Our endpoint, which echoes. It keeps its calls, errors and warnings. */
export function serve(
  security,
  { methods = {}, port = "Port11", ...options } = {},
) {
  const [calls, errors, warnings] = [[], [], []];
  const echo = (box, context) => (calls.push({ box, context }), box);
  const endpoint = contractEndpoint(
    contract,
    port,
    { echo, drop: (...args) => void echo(...args), ...methods },
    {
      ...options,
      features: [
        ...(security ? [wsSecurity(security)] : []),
        ...(options.features ?? []),
      ],
      onError: (error) => errors.push(error),
      onWarning: (warning) => warnings.push(warning),
    },
  );
  async function post(
    body: string,
    url = "http://127.0.0.1/vault",
    headers = {},
  ) {
    const response = await endpoint.fetch(
      new Request(url, {
        method: "POST",
        headers: {
          "Content-Type":
            port === "Port11" ? "text/xml" : "application/soap+xml",
          ...headers,
        },
        body,
      }),
    );
    return { status: response.status, text: await response.text() };
  }
  const client = (security, options = {}) =>
    contractClient(contract, port, {
      onWarning() {},
      ...options,
      features: [
        ...(security ? [wsSecurity(security)] : []),
        ...(options.features ?? []),
        inMemory(endpoint),
      ],
    });
  return { endpoint, calls, errors, warnings, post, client };
}

/** A client whose requests go to `answer`, as text. */
export function clientOf(
  security,
  answer,
  { port = "Port11", ...options } = {},
) {
  const send = async ({ body }) => {
    const {
      status = 200,
      text,
      type = "text/xml",
    } = await answer(Buffer.from(body).toString());
    return new Response(text, {
      status,
      headers: { "Content-Type": type },
    });
  };
  return contractClient(contract, port, {
    onWarning() {},
    ...options,
    features: [
      ...(security ? [wsSecurity(security)] : []),
      ...(options.features ?? []),
    ],
    fetch: (_url, init) => send(init),
  });
}

/** The text of the request that our client would send. */
export async function requestOf(
  security,
  box = { text: "ten" },
  options = {},
  callOptions = {},
) {
  let sent: string;
  const keep = (text) => ((sent = text), { status: 503, text: "" });
  await clientOf(security, keep, options)
    .echo(box, callOptions)
    .catch((error) => {
      if (!sent) throw error;
    });
  return sent;
}
