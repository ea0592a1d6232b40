import { makeKeys, requestOf, serve } from "./kit.js";

const { alice, server } = makeKeys();

test("decrypt.optional takes a body whether it is encrypted or not", async () => {
  const { client } = serve({ decrypt: { ...server, optional: true } });
  const { certificate } = server;
  for (const security of [{ encrypt: { certificate } }, { timestamp: true }])
    expect(await client(security).echo({ text: "ten" })).toEqual({
      text: "ten",
    });
});

test("sign.protectToken signs the certificate beside all headers", async () => {
  const sign = { ...alice, headers: "all", protectToken: true };
  const request = await requestOf({ sign });
  const [, id] = /BinarySecurityToken [^>]*Id="([^"]+)"/.exec(request);
  expect(/<\w+:SignedInfo.*SignedInfo>/s.exec(request)[0]).toContain(
    `"#${id}"`,
  );
  const { post } = serve({ verify: { certificates: alice.certificate } });
  expect((await post(request)).status).toBe(200);
});
