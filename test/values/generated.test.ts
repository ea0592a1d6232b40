import { join } from "node:path";
import { sValidator } from "@hono/standard-validator";
import { initTRPC } from "@trpc/server";
import { buildSync } from "esbuild";
import { Hono } from "hono";
import { generate } from "wsimport";
import { compile } from "../support/typescript.js";
import {
  linkPackage,
  shopWsdl,
  temporaryFolder,
} from "../support/workspace.js";

const USAGE = `
import { sValidator } from "@hono/standard-validator";
import type { StandardSchemaV1 } from "@standard-schema/spec";
import { initTRPC } from "@trpc/server";
import { Hono } from "hono";
import type { AnyPayment, CancelOrder } from "./shop/index.js";
import { elements, types } from "./shop/values.js";

type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
const same = <A, B>(proof: Same<A, B>) => proof;

export const standard: StandardSchemaV1<unknown, CancelOrder> = types.CancelOrder;
new Hono().post("/", sValidator("json", types.CancelOrder), (c) => {
  const order = c.req.valid("json");
  same<typeof order, CancelOrder>(true);
  const json = types.CancelOrder.toJson(order);
  same<typeof json.id, string>(true);
  return c.json(json);
});
const t = initTRPC.create();
const caller = t
  .router({ cancel: t.procedure.input(types.CancelOrder).mutation(({ input }) => same<typeof input, CancelOrder>(true)) })
  .createCaller({});
void caller.cancel({ id: 5, reason: null });
// @ts-expect-error The id is required.
void caller.cancel({ reason: null });

export const detail = (payment: AnyPayment): string =>
  types.Card.is(payment) ? payment.lastDigits : payment.due;
same<ReturnType<typeof types.Payment.fromJson>, AnyPayment>(true);
same<ReturnType<typeof elements.cancelOrder.parse>, CancelOrder>(true);
`;

let cwd, types;
beforeAll(async () => {
  cwd = temporaryFolder({
    "package.json": { type: "module" },
    "usage.ts": USAGE,
  });
  await generate({ wsdl: shopWsdl, cwd, outDir: "shop" });
  ({ types } = await import(join(cwd, "shop/values.ts")));
});

test("the types are inferred, also by Hono and tRPC", async () => {
  for (const name of [
    "@types/node",
    "hono",
    "@hono/standard-validator",
    "@trpc/server",
    "@standard-schema/spec",
  ])
    linkPackage(cwd, name);
  expect(await compile(cwd)).toBe("");
});

test("Hono's validator gives the typed value, or every issue", async () => {
  const app = new Hono().post("/", sValidator("json", types.CancelOrder), (c) =>
    c.text(typeof c.req.valid("json").id),
  );
  const post = (json) =>
    app.request("/", {
      method: "POST",
      headers: { "content-type": "application/json" },
      body: JSON.stringify(json),
    });
  expect(await (await post({ id: 5, reason: null })).text()).toBe("bigint");
  const refusal = await post({ id: "x" });
  expect(refusal.status).toBe(400);
  expect((await refusal.json()).error.map((it) => it.path)).toEqual([
    ["id"],
    ["reason"],
  ]);
});

test("tRPC's input gives the typed value, or every issue", async () => {
  const t = initTRPC.create();
  const caller = t
    .router({
      place: t.procedure.input(types.PlaceOrder).query(({ input }) => input),
    })
    .createCaller({});
  expect(await caller.place({ line: [{ sku: "A", quantity: "2" }] })).toEqual({
    line: [{ sku: "A", quantity: 2 }],
  });
  await expect(
    caller.place({ line: [{ sku: "A".repeat(13) }] }),
  ).rejects.toMatchObject({
    code: "BAD_REQUEST",
    cause: {
      issues: [{ path: ["line", 0, "sku"] }, { path: ["line", 0, "quantity"] }],
    },
  });
});

test("a client neither loads nor bundles the code of values", () => {
  const bundle = (name) =>
    buildSync({
      entryPoints: [join(cwd, name)],
      bundle: true,
      platform: "node",
      format: "esm",
      write: false,
      treeShaking: false,
    }).outputFiles[0].text;
  expect(bundle("shop/values.ts")).toContain("JsonMapping");
  expect(bundle("shop/index.ts")).not.toMatch(
    /JsonMapping|ValueWalk|IndentingWriter/,
  );
});
