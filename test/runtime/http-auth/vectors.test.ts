import { parseChallenges } from "../../../src/runtime/features/http-auth/challenges.js";
import {
  chooseDigest,
  digestHeader,
} from "../../../src/runtime/features/http-auth/node/digest-header.js";
import { md4 } from "../../../src/runtime/features/http-auth/node/md4.js";
import {
  authenticateMessage,
  parseChallenge,
} from "../../../src/runtime/features/http-auth/node/ntlm-messages.js";

test.each([
  ["", "31d6cfe0d16ae931b73c59d7e0c089c0"],
  ["abc", "a448017aaf21d8525fc10ae87aa6729d"],
  [
    "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789",
    "043f8582f241db351ce627e153e7f0e4",
  ],
  ["1234567890".repeat(8), "e33b4ddc9c38f2199c3e7b164fcc0536"],
])("MD4 of %j is that of RFC 1320, A.5", (text, digest) => {
  expect(md4(Buffer.from(text)).toString("hex")).toBe(digest);
});

test("challenges are told from parameters, tokens and quoted text", () => {
  const header =
    'Negotiate, NTLM TlRM==, Basic realm="a, Digest \\"b\\"",, DIGEST Nonce = "n", qop="auth,auth-int" , stale=TRUE';
  expect(
    parseChallenges(header).map((it) => [
      it.scheme,
      it.token,
      Object.fromEntries(it.parameters),
    ]),
  ).toEqual([
    ["negotiate", undefined, {}],
    ["ntlm", "TlRM==", {}],
    ["basic", undefined, { realm: 'a, Digest "b"' }],
    ["digest", undefined, { nonce: "n", qop: "auth,auth-int", stale: "TRUE" }],
  ]);
});

describe("Digest", () => {
  const answer = (header, username, password, uri = "/", clientNonce = "c") =>
    Object.fromEntries(
      parseChallenges(
        digestHeader(
          chooseDigest(parseChallenges(header), true),
          { username, password },
          { method: "GET", uri, count: 1, clientNonce },
        ),
      )[0].parameters,
    );
  const offer = (algorithm) =>
    `Digest realm="http-auth@example.org", qop="auth, auth-int", algorithm=${algorithm}, nonce="7ypf/xlj9XXwfDPEoM4URrv/xwf94BcCAzFZH4GiTo0v", opaque="o"`;

  test.each([
    [["MD5", "SHA-1"], "8ca523f5e9506fed4657c9700eebdbec"],
    [
      ["MD5", "SHA-256"],
      "753927fa0e85d155564e2e272a28d1802ca10daf4496794697cf8db5856cb6c1",
    ],
  ])("RFC 7616, 3.9.1, offered %j", (algorithms, response) => {
    expect(
      answer(
        algorithms.map(offer).join(),
        "Mufasa",
        "Circle of Life",
        "/dir/index.html",
        "f2/wE4q74E6zIJEtWaHKaf5wv/H5QzzpXusqGemxURZJ",
      ),
    ).toMatchObject({ response, qop: "auth", nc: "00000001", opaque: "o" });
  });

  test("RFC 7616, 3.9.2, as its erratum 4897 corrects it", () => {
    const header =
      'Digest realm="api@example.org", qop="auth", algorithm=SHA-512-256, nonce="5TsQWLVdgBdmrQ0XsxbDODV+57QdFR34I9HAbC/RVvkK", charset=UTF-8';
    const rest = [
      "Jäsøn Doe",
      "Secret, or not?",
      "/doe.json",
      "NTg6RKcb9boFIAS3KrFK9BGeh+iDa/sm6jUMp2wds69v",
    ];
    const response =
      "3798d4131c277846293534c3edc11bd8a5e4cdcbff78b05db9d95eeb1cec68a5";
    expect(answer(`${header}, userhash=true`, ...rest)).toMatchObject({
      username:
        "793263caabb707a56211940d90411ea4a575adeccb7e360aeb624ed06ece9b0b",
      userhash: "true",
      response,
    });
    expect(answer(header, ...rest)).toMatchObject({
      "username*": "UTF-8''J%C3%A4s%C3%B8n%20Doe",
      response,
    });
  });

  test("a user's name stays a name", () => {
    const name = 'SHOP\\a", realm="x';
    expect(answer(offer("MD5"), name, "p").username).toBe(name);
    expect(answer(offer("MD5"), "a\r\nb", "p")["username*"]).toBe(
      "UTF-8''a%0D%0Ab",
    );
  });
});

describe("NTLMv2, by MS-NLMP 4.2.4", () => {
  const info =
    "02000c0044006f006d00610069006e0001000c0053006500720076006500720000000000";
  const challenge = Buffer.from(
    `4e544c4d53535000020000000c000c003800000033828ae20123456789abcdef00000000000000002400240044000000060070170000000f530065007200760065007200${info}`,
    "hex",
  );
  function fields(username, encoding) {
    const bytes = authenticateMessage(
      parseChallenge(challenge),
      { username, password: "Password" },
      { workstation: "COMPUTER", clientNonce: Buffer.alloc(8, 0xaa), time: 0n },
    );
    return [12, 20, 28, 36, 44].map((at) => {
      const start = bytes.readUInt32LE(at + 4);
      return bytes.toString(encoding, start, start + bytes.readUInt16LE(at));
    });
  }

  test("the responses", () => {
    expect(fields("Domain\\User", "hex").slice(0, 2)).toEqual([
      "86c35097ac9cec102554764a57cccc19aaaaaaaaaaaaaaaa",
      `68cd0ab851e51c96aabc927bebef6a1c01010000000000000000000000000000aaaaaaaaaaaaaaaa00000000${info}00000000`,
    ]);
  });

  test.each([
    ["Domain\\User", "Domain", "User"],
    ["user@example.com", "", "user@example.com"],
  ])("the name %s", (name, ...parts) => {
    expect(fields(name, "utf16le").slice(2)).toEqual([...parts, "COMPUTER"]);
  });

  test("a cut challenge is none, and a corrupt one throws nothing", () => {
    for (let at = 0; at < challenge.length; at++) {
      expect(parseChallenge(challenge.subarray(0, at))).toBeUndefined();
      for (const byte of [6, 7, 255]) {
        const read = parseChallenge(
          Buffer.from(challenge).fill(byte, at, at + 1),
        );
        if (read)
          authenticateMessage(
            read,
            { username: "a", password: "b" },
            { workstation: "" },
          );
      }
    }
  });
});
