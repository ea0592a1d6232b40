import { findElements, parseXml, textOf } from "../../../src/runtime/index.js";
import { requestOf, serve } from "./kit.js";

const HOUR = 3_600_000;
const usernameToken = { username: "ann", password: "sesame", digest: true };
const passwordOf = () => "sesame";
const dated = { usernameToken, timestamp: true };

describe("an endpoint's timestamp", () => {
  const replyTo = async (client, server = {}) =>
    (await serve({ passwordOf, ...server }).post(await requestOf(client))).text;

  test("answers the caller's, in a header that need not be understood", async () => {
    const reply = await replyTo(dated);
    expect(reply).toContain(":Timestamp");
    expect(reply).not.toContain("mustUnderstand");
  });

  test("is not sent to a caller without one, or when it is switched off", async () => {
    expect(await replyTo({ usernameToken })).not.toContain("Security");
    expect(await replyTo(dated, { timestamp: false })).not.toContain(
      "Security",
    );
  });
});

describe("the option now", () => {
  test("dates the timestamp and the token", async () => {
    const time = "2001-02-03T04:05:06.000Z";
    const request = await requestOf({ ...dated, now: () => Date.parse(time) });
    const created = findElements(parseXml(request), "Created").map(textOf);
    expect(created).toEqual([time, time]);
  });

  test.each([-HOUR, HOUR])(
    "judges them too, and stops a replay, %i ms off",
    async (offset) => {
      const now = () => Date.now() + offset;
      const { post, errors, calls } = serve({ passwordOf, now });
      const request = await requestOf({ ...dated, now });
      for (const it of [request, request, await requestOf(dated)])
        await post(it);
      expect(calls).toHaveLength(1);
      expect(errors.map((it) => it.message)).toEqual([
        expect.stringContaining("is a replay"),
        expect.stringContaining("Check both clocks"),
      ]);
    },
  );

  test.each([NaN, new Date(), undefined])(
    "must give a time, not %s",
    async (time) => {
      const now = () => time;
      await expect(requestOf({ ...dated, now })).rejects.toThrow(
        "now must give milliseconds",
      );
      const { post, errors, calls } = serve({ passwordOf, now });
      await post(await requestOf(dated));
      expect(calls).toEqual([]);
      expect(errors[0].code).toBe("INVALID_OPTION");
    },
  );
});

describe("senderFaultStatus", () => {
  test.each([
    [undefined, 400],
    [500, 500],
  ])("%s gives a refusal the status %i", async (senderFaultStatus, status) => {
    const { post } = serve(
      { passwordOf },
      { port: "Port12", senderFaultStatus },
    );
    const request = await requestOf({ timestamp: true }, undefined, {
      port: "Port12",
    });
    expect((await post(request)).status).toBe(status);
    expect((await post("<broken")).status).toBe(status);
  });

  test("is 400 or 500", () => {
    expect(() => serve({ passwordOf }, { senderFaultStatus: 200 })).toThrow(
      "400 or 500",
    );
  });
});
