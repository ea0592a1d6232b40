import fs from "node:fs";
import { join } from "node:path";
import { describeProject, ORDER } from "../support/projects.js";

const SLOW = 300_000;
const REQUEST = expect.stringMatching(/sku>A-1<.*quantity>2</);

async function post(url) {
  const body = JSON.stringify({ sku: "A-1" });
  return (await fetch(url, { method: "POST", body })).json();
}

describeProject("next", "Next.js", (app) => {
  test(
    "builds, and calls from a route and from a page",
    async () => {
      expect(await app.generate("-d", "lib/shop")).toContain(
        "Imports have no extension, because package.json depends on Next.js.",
      );
      await app.sh("npm run build");
      await app.serve("next start --hostname 127.0.0.1", async (origin) => {
        expect(await post(`${origin}/api/orders`)).toEqual(ORDER);
        expect(await (await fetch(origin)).text()).toContain(
          `Order ${ORDER.id}`,
        );
      });
      expect(app.requests).toEqual([REQUEST, REQUEST]);
    },
    SLOW,
  );
});

describeProject("nest", "NestJS", (app) => {
  test(
    "builds, and calls from the build and from jest",
    async () => {
      await app.generate("-d", "src/shop");
      await app.sh("npm run build");
      expect(JSON.parse(await app.sh("node dist/main"))).toEqual(ORDER);
      await app.sh("npm test");
      expect(app.requests).toEqual([REQUEST, REQUEST]);
    },
    SLOW,
  );
});

describeProject("vite", "Vite", (app) => {
  test("builds for a browser, and Vitest calls the service and msw", async () => {
    await app.generate("-d", "src/shop", "--platform", "web");
    await app.sh("npm run build");
    await app.sh("npm test");
    expect(app.requests).toEqual([REQUEST]);
  });

  test("Vitest calls the service and msw through node:http", async () => {
    await app.generate("-d", "src/shop");
    await app.sh("tsc -b && npm test");
    expect(app.requests).toEqual([REQUEST]);
  });
});

describeProject("lambda", "an esbuild bundle", (app) => {
  test("runs as an ES module with nothing installed", async () => {
    await app.generate("-d", "src/shop");
    await app.sh("npm run build");
    fs.rmSync(join(app.cwd, "node_modules"), { recursive: true });
    const invoke = `import("./dist/handler.mjs").then((it) => it.handler({ sku: "A-1" })).then(JSON.stringify).then(console.log)`;
    expect(JSON.parse(await app.sh(`node -e '${invoke}'`))).toEqual(ORDER);
    expect(app.requests).toEqual([REQUEST]);
  });
});

describeProject("node", "Node 24", (app) => {
  test("runs the output by stripping its types", async () => {
    await app.generate("-d", "src/shop");
    await app.sh("tsc");
    expect(JSON.parse(await app.sh("node src/main.ts"))).toEqual(ORDER);
    expect(app.requests).toEqual([REQUEST]);
  });
});

describeProject("deno", "Deno", (app) => {
  test.each([[[]], [["--platform", "web"]]])(
    "checks and calls, with flags %j",
    async (flags) => {
      // The fixture's package.json only installs Deno itself.
      fs.rmSync(join(app.cwd, "package.json"), { force: true });
      const summary = await app.generate("-d", "src/shop", ...flags);
      expect(summary).not.toContain("npm install");
      await app.sh("deno check src/main.ts");
      expect(JSON.parse(await app.sh("deno task start"))).toEqual(ORDER);
      expect(app.requests).toEqual([REQUEST]);
    },
  );
});

describeProject("bun", "Bun", (app) => {
  test("checks and calls, from source and from a bundle", async () => {
    await app.generate("-d", "src/shop");
    await app.sh("tsc && bun build src/main.ts --target bun --outdir dist");
    for (const file of ["src/main.ts", "dist/main.js"])
      expect(JSON.parse(await app.sh(`bun ${file}`))).toEqual(ORDER);
    expect(app.requests).toEqual([REQUEST, REQUEST]);
  });
});

describeProject("workers", "workerd", (app) => {
  test("builds, and calls in two requests without Node's modules", async () => {
    await app.generate("-d", "src/shop", "--platform", "web");
    await app.sh("npm run build");
    const command =
      "workerd serve workerd.capnp --socket-addr http=127.0.0.1:$PORT";
    await app.serve(command, async (origin) => {
      expect([await post(origin), await post(origin)]).toEqual([ORDER, ORDER]);
    });
    expect(app.requests).toEqual([REQUEST, REQUEST]);
  });
});

describeProject("mocks", "HTTP mocks in an ES module", (app) => {
  beforeAll(() => app.generate("-d", "src/shop"));

  test.each(["msw", "msw-2"])(
    "%s answers in place of the server",
    async (name) => {
      const result = JSON.parse(await app.sh(`node src/msw.ts ${name}`));
      expect(result).toEqual({ seen: REQUEST, id: "7" });
      expect(app.requests).toEqual([]);
    },
  );

  test.each(["nock", "nock-14"])(
    "%s records a call and replays it",
    async (name) => {
      expect(
        JSON.parse(await app.sh(`node src/nock.ts ${name}`)),
      ).toMatchObject({
        recorded: [{ method: "POST", path: "/shop", body: REQUEST }],
        live: ORDER.id,
        replayed: ORDER.id,
      });
      expect(app.requests).toEqual([REQUEST]);
    },
  );
});
