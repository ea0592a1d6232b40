import { strictEqual } from "node:assert";
import {
  formatContentType,
  parseContentType,
} from "../../src/runtime/core/content-type.js";
import { prefers } from "../../src/runtime/features/fast-infoset/accept.js";
import { parseChallenges } from "../../src/runtime/features/http-auth/challenges.js";
import {
  chooseDigest,
  digestHeader,
} from "../../src/runtime/features/http-auth/node/digest-header.js";
import {
  authenticateMessage,
  parseChallenge,
} from "../../src/runtime/features/http-auth/node/ntlm-messages.js";
import { locate } from "../../src/runtime/server/public-url.js";
import { CookieJar } from "../../src/runtime/features/cookies/cookie-jar.js";
import { TransportHeaders } from "../../src/runtime/pipeline/transport-headers.js";
import type { Target } from "../target.js";
import { HEADER_WORDS } from "./words.js";

const url = new URL("https://a.example.com/b/c");
const login = { username: "domain\\user", password: "secret" };

/** We write none of these but the content type. */
const NTLM_CHALLENGE =
  "NTLMSSP\0\x02\0\0\0\0\0\0\0\x30\0\0\0\x05\x82\x88\0abcdefgh\0\0\0\0\0\0\0\0" +
  "\x16\0\x16\0\x30\0\0\0\x02\0\x02\0D\0\x07\0\x08\0abcdefgh\0\0\0\0";

/** Each with a seed. An input's first byte chooses one. */
const PARSERS: [seed: string, parse: (text: string) => unknown][] = [
  [
    formatContentType("multipart/related", {
      charset: "utf-8",
      "start-info": 'application/soap+xml; action="urn:a"',
    }),
    (text) => {
      for (const value of parseContentType(text).parameters.values()) {
        if (/[^ -~]/.test(value)) continue;
        const again = parseContentType(formatContentType("a/b", { value }));
        strictEqual(again.parameters.get("value"), value);
      }
    },
  ],
  [
    "id=1; Domain=example.com; Path=/b; Expires=Wed, 09 Jun 2100 10:18:14 GMT; Max-Age=9999; Secure",
    (text) => {
      const jar = new CookieJar();
      jar.store(text, url);
      jar.matching(url);
    },
  ],
  [
    'NTLM abc=, Digest realm="a\\"b", nonce="c", qop="auth,auth-int", algorithm=MD5-sess, opaque=d',
    (text) => {
      const challenge = chooseDigest(parseChallenges(text), true);
      const body = new Uint8Array(1);
      const request = { method: "POST", uri: "/", count: 1, clientNonce: "a" };
      if (challenge) digestHeader(challenge, login, { ...request, body });
    },
  ],
  [
    NTLM_CHALLENGE,
    (text) => {
      const challenge = parseChallenge(Buffer.from(text, "latin1"));
      if (challenge) authenticateMessage(challenge, login, { workstation: "" });
    },
  ],
  [
    "application/fastinfoset;q=0.9, text/xml;q=0.5, */*",
    (text) => prefers(text, "application/fastinfoset", "text/xml"),
  ],
  ...["Forwarded", "X-Forwarded-Host", "X-Forwarded-Prefix", "Host"].map(
    (name): (typeof PARSERS)[number] => [
      name === "Forwarded" ? 'for=a;host="b:8";proto=https, for=c' : "a.b:8",
      (text) => {
        const value = text.replace(/[^ -~]/g, "");
        const headers = new TransportHeaders([[name, value]]);
        const call = { method: "GET", target: "/", localHost: "a:1" };
        const request = { ...call, headers, secure: false, body: undefined };
        locate(request, "/", { trustProxy: true });
      },
    ],
  ),
];

export function headers(): Target {
  return {
    seeds: PARSERS.map(([seed], at) =>
      Buffer.from(String.fromCharCode(at) + seed, "latin1"),
    ),
    words: HEADER_WORDS,
    run(input) {
      const [, parse] = PARSERS[(input[0] ?? 0) % PARSERS.length]!;
      parse(input.toString("latin1", 1));
    },
  };
}
