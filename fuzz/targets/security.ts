// Changes signed messages. One that is accepted must read exactly as one that was signed.
import { deepStrictEqual } from "node:assert";
import { parseXml, WebServiceError } from "../../src/runtime/index.js";
import type { Context, Message, Tube } from "../../src/runtime/index.js";
import { isHeaderFlag } from "../../src/runtime/pipeline/message/header.js";
import { wsSecurity } from "../../src/runtime/security.js";
import type { WsSecurityOptions } from "../../src/runtime/security.js";
import { wsse } from "../../src/runtime/features/security/names.js";
import { sameName } from "../../src/runtime/xml/names.js";
import { loadContract } from "../../src/contract/load.js";
import { contractClient, contractEndpoint } from "../../src/toolbox/run.js";
import { ENGINE_MESSAGE } from "../target.js";
import type { Target } from "../target.js";
import { identity } from "./identity.js";
import { SECURITY_WORDS } from "./words.js";

const ADDRESS = "http://127.0.0.1:1/";
const MULTIPART = 'multipart/related; type="application/xop+xml"; boundary=b';
/** Bits of an input's first byte. */
const SERVER = 1;
const SOAP_12 = 2;

const BOX = {
  text: "ten",
  bytes: [new TextEncoder().encode("in the body")],
  $any: [
    parseXml(
      '<o:odd xmlns:o="urn:o" xmlns:t="urn:t" xmlns:i="http://www.w3.org/2001/XMLSchema-instance" i:type="t:Odd">free:name</o:odd>',
    ),
  ],
};
const HEADERS = {
  seal: new TextEncoder().encode("in a header"),
  $any: [
    parseXml('<To xmlns="http://www.w3.org/2005/08/addressing">urn:there</To>'),
  ],
};

const include = (id: string) =>
  `<o:Include xmlns:o="http://www.w3.org/2004/08/xop/include" href="cid:${id}"/>`;

/** The envelope as MTOM, with the content of the elements that have these names in parts. */
function optimised(xml: string, names: string): Buffer {
  let parts = "";
  const pattern = new RegExp(
    `(<(?:\\w+:)?(?:${names})(?: [^>]*)?>)([^<]+)`,
    "g",
  );
  const root = xml.replace(
    pattern,
    (_, tag: string, text: string, at: number) => {
      parts += `\r\n--b\r\nContent-ID: <${at}>\r\n\r\n${atob(text)}`;
      return tag + include(String(at));
    },
  );
  return Buffer.from(`--b\r\n\r\n${root}${parts}\r\n--b--`, "latin1");
}

/** An undeclared default namespace and `xmlns=""` mean the same. */
const toJson = (value: unknown): string =>
  JSON.stringify(value, (key, it: unknown) =>
    key === "" && it === "" ? undefined : it,
  );

/** All that the application can read. No signature covers the order of headers, or the Security header's own name and flags. */
async function contentOf(message: Message): Promise<string> {
  const headers = message.headers.items.flatMap((it): unknown[] => {
    const tree = it.toElement();
    if (!sameName(tree, wsse("Security")))
      return [[tree, it.role, it.mustUnderstand]];
    return [
      ...tree.children,
      ...tree.attributes.filter((it) => !isHeaderFlag(it)),
    ];
  });
  const parts: string[] = [];
  for await (const { contentId } of message.attachments) parts.push(contentId);
  const sorted = headers.map(toJson).sort();
  return toJson([sorted, message.tags, message.payload(), parts]);
}

/** The text around the place where `content` leaves the signed content that is most like it. */
function divergence(content: string, signed: Iterable<string>): string {
  let furthest = 0;
  for (const it of signed) {
    let at = 0;
    while (at < content.length && content[at] === it[at]) at++;
    furthest = Math.max(furthest, at);
  }
  return `${content.slice(Math.max(furthest - 200, 0), furthest)} HERE ${content.slice(furthest, furthest + 200)}`;
}

/** OpenSSL is asked whether cipher text is valid, and answers by throwing. */
function withoutCipherError(error: unknown): unknown {
  return error instanceof WebServiceError &&
    /^The (encrypted data was changed|message is not encrypted for)/.test(
      error.message,
    ) &&
    !ENGINE_MESSAGE.test(String(error.cause))
    ? new WebServiceError(error.code, error.message)
    : error;
}

/** An input is a byte of flags, a spare one, and an envelope or a multipart. */
export async function security(): Promise<Target> {
  // A saved input must not expire. Each target has a thread of its own.
  Date.now = () => Date.UTC(2030, 0);
  const { contract } = await loadContract("fixtures/vault/vault.wsdl");
  const [signer, receiver] = [identity("signer"), identity("receiver")];
  const sign = { ...signer, headers: "all" } as const;
  const encrypt = { certificate: receiver.certificate };
  const senders: WsSecurityOptions[] = [
    { sign },
    { sign: { ...sign, keyReference: "issuerSerial" } },
    {
      sign: { ...sign, keyReference: "thumbprint" },
      usernameToken: { username: "ann", password: "s3cret" },
    },
    { sign, encrypt },
    { sign, encrypt: { ...encrypt, beforeSigning: true } },
  ];
  const portOf = (flags: number) => (flags & SOAP_12 ? "Port12" : "Port11");

  let content: string | undefined;
  let failure: unknown;
  let reply: Response;
  const tubes: Record<"server" | "client", Tube> = {
    server: {
      async process(request, next) {
        content = await contentOf(request.message!);
        return next(request);
      },
    },
    client: {
      async process(request, next) {
        const response = await next(request);
        content = await contentOf(response.message!);
        return response;
      },
    },
  };
  const receivers = [0, SOAP_12].flatMap((flags) =>
    [undefined, receiver].map((decrypt) => {
      const verify = { certificates: signer.certificate };
      const nonceCache = { add: async () => true };
      const options = {
        features: [wsSecurity({ verify, decrypt, nonceCache })],
        onWarning() {},
      };
      const echo = (box: unknown, { principal }: Context) => {
        deepStrictEqual(principal?.name, "CN=signer");
        return box;
      };
      return {
        endpoint: contractEndpoint(
          contract,
          portOf(flags),
          { echo, drop() {} },
          {
            ...options,
            tubes: [tubes.server],
            onError: (error) => (failure ??= error),
          },
        ),
        client: contractClient(contract, portOf(flags), {
          ...options,
          tubes: [tubes.client],
          fetch: async () => reply,
        }),
      };
    }),
  );

  /** Gives the input to its side. What passes the security tube is then in `content`. */
  async function receive(input: Buffer): Promise<void> {
    const [flags = 0] = input;
    const body = new Uint8Array(input.subarray(2));
    const plain = flags & SOAP_12 ? "application/soap+xml" : "text/xml";
    const headers = {
      "Content-Type": input.includes("--b") ? MULTIPART : plain,
    };
    const decrypts = Number(input.includes("EncryptedData"));
    const { endpoint, client } = receivers[(flags & SOAP_12) + decrypts]!;
    content = failure = undefined;
    if (flags & SERVER) {
      const response = await endpoint.fetch(
        new Request(ADDRESS, { method: "POST", headers, body }),
      );
      const text = await response.text();
      if (ENGINE_MESSAGE.test(text)) throw new Error(text);
      if (!response.ok)
        failure ??= new WebServiceError(
          "SOAP_FAULT",
          "The endpoint refused it.",
        );
    } else {
      reply = new Response(body, { headers });
      await client.echo!({}).catch((error: unknown) => (failure = error));
    }
    failure = withoutCipherError(failure);
  }

  const seeds: Buffer[] = [];
  const signed = new Set<string>();
  for (const version of [0, SOAP_12])
    for (const sender of senders) {
      let xml = "";
      await contractClient(contract, portOf(version), {
        features: [wsSecurity(sender)],
        async fetch(_url, init) {
          xml = await new Response(init!.body).text();
          throw new Error("Only the request is wanted.");
        },
      }).echo!(BOX, { soapHeaders: HEADERS }).catch(() => {});
      const forms = [
        Buffer.from(xml),
        optimised(xml, "bytes|seal"),
        optimised(xml, "BinarySecurityToken|SignatureValue|CipherValue"),
      ];
      const strayed = Buffer.from(
        forms[1]!
          .toString("latin1")
          .replace("</wsse:Security>", `<x>${include("a")}</x>$&`)
          .replace(/--b--$/, "--b\r\nContent-ID: <a>\r\n\r\nunsigned\r\n$&"),
        "latin1",
      );
      // An added part takes two changes that fit each other, which chance seldom makes.
      seeds.push(Buffer.concat([Buffer.of(version | SERVER, 0), strayed]));
      for (const form of forms)
        for (const side of [SERVER, 0]) {
          const seed = Buffer.concat([Buffer.of(version | side, 0), form]);
          await receive(seed);
          if (failure) throw failure;
          // Only the form with no parts says what was signed.
          if (form === forms[0]) signed.add(content!);
          seeds.push(seed);
        }
    }

  return {
    seeds,
    words: SECURITY_WORDS,
    async run(input) {
      await receive(input);
      if (content !== undefined && !signed.has(content))
        throw new Error(
          `It was accepted, but this was never signed: ${divergence(content, signed)}`,
        );
      if (failure !== undefined) throw failure;
    },
  };
}
