// Runs the applications of fixtures/projects on the packed package.
import { spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import http from "node:http";
import { connect } from "node:net";
import { delimiter, dirname, join } from "node:path";
import { text } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import { describeWith } from "./available.js";
import { findNode } from "./nodes.js";
import { root, run, shopWsdl, succeed, temporaryFolder } from "./workspace.js";

/** `scripts/install-frameworks.sh` fills this folder. */
const installs =
  process.env.WSIMPORT_TEST_FRAMEWORKS ?? join(root, ".test-frameworks");
const node = findNode("24");

export const ORDER = { id: "9007199254740993", status: "accepted" };

const replyWith = (id: string) =>
  `<s:Envelope xmlns:s="http://schemas.xmlsoap.org/soap/envelope/"><s:Body>
    <placeOrderResponse xmlns="urn:example:shop" xmlns:i="http://www.w3.org/2001/XMLSchema-instance">
      <id>${id}</id><status>accepted</status>
      <payment i:type="Card"><amount>9.90</amount><lastDigits>4242</lastDigits></payment>
      <shippedAt i:nil="true"/>
    </placeOrderResponse></s:Body></s:Envelope>`;

let packed: Promise<string> | undefined;

/** The path of the command, in a packed package that can load only its declared dependencies. */
async function unpack() {
  const folder = temporaryFolder();
  await succeed("npm", [
    "pack",
    "--ignore-scripts",
    "--pack-destination",
    folder,
  ]);
  await succeed("tar", ["xzf", fs.readdirSync(folder)[0]], folder);
  const manifest = fs.readFileSync(
    join(folder, "package/package.json"),
    "utf8",
  );
  for (const name of Object.keys(JSON.parse(manifest).dependencies)) {
    const link = join(folder, "node_modules", name);
    fs.mkdirSync(dirname(link), { recursive: true });
    fs.symlinkSync(join(root, "node_modules", name), link);
  }
  return join(folder, "package/bin/wsimport.js");
}

async function listen(server: http.Server): Promise<number> {
  await once(server.listen(0, "127.0.0.1"), "listening");
  return server.address().port;
}

/** A copy of one application, with a shop on loopback for it to call. */
class Application {
  cwd = "";
  env: NodeJS.ProcessEnv = {};
  /** The bodies that the shop received in this test. */
  requests: string[] = [];

  /** Runs a command as a script of package.json would, and gives its output. */
  async sh(command: string) {
    const { status, stdout, stderr } = await run("sh", ["-c", command], this);
    if (status === 0) return stdout;
    throw new Error(`${command}: status ${status}\n${stdout}${stderr}`);
  }

  /** Generates the shop's client, which must give no warning, and returns the summary. */
  async generate(...flags: string[]) {
    const bin = await (packed ??= unpack());
    const result = await run(node!, [bin, shopWsdl, ...flags], this);
    expect(result).toMatchObject({ status: 0, stderr: "" });
    return result.stdout;
  }

  /** Runs a server, whose command finds its port in `$PORT`, for as long as `use` takes. */
  async serve(command: string, use: (origin: string) => Promise<void>) {
    const probe = http.createServer();
    const port = await listen(probe);
    await once(probe.close(), "close");
    const child = spawn("sh", ["-c", `exec ${command}`], {
      cwd: this.cwd,
      env: { ...this.env, PORT: String(port) },
      stdio: ["ignore", "ignore", "pipe"],
      timeout: 120_000,
    });
    const errors = text(child.stderr);
    const closed = once(child, "close");
    try {
      while (!(await isListening(port))) {
        if (child.exitCode !== null || child.signalCode)
          throw new Error(`${command} ended:\n${await errors}`);
        await sleep(100);
      }
      await use(`http://127.0.0.1:${port}`);
    } finally {
      child.kill("SIGKILL");
      await closed;
    }
  }
}

function isListening(port: number) {
  const socket = connect(port, "127.0.0.1");
  return once(socket, "connect")
    .then(
      () => true,
      () => false,
    )
    .finally(() => socket.destroy());
}

/** `describe` for tests in the application fixtures/projects/`name`, which run on Node 24. */
export function describeProject(
  name: string,
  title: string,
  body: (app: Application) => void,
) {
  const install = join(installs, name);
  const isInstalled = fs.existsSync(join(install, "installed.json"));
  describeWith(
    `Node 24 and the packages of fixtures/projects/${name}`,
    !!node && isInstalled,
  )(title, () => {
    const app = new Application();
    const shop = http.createServer(async (request, response) => {
      app.requests.push(await text(request));
      response.setHeader("Content-Type", "text/xml; charset=utf-8");
      response.end(replyWith(ORDER.id));
    });
    beforeAll(async () => {
      app.cwd = temporaryFolder({}, `wsimport-${name}-`);
      fs.cpSync(join(root, "fixtures/projects", name), app.cwd, {
        recursive: true,
      });
      // Turbopack follows no symbolic link out of a project, so these are hard links or copies.
      const modules = [join(install, "node_modules"), app.cwd];
      await succeed("cp", ["-al", ...modules]).catch(() =>
        succeed("cp", ["-af", ...modules]),
      );

      const url = `http://127.0.0.1:${await listen(shop)}/shop`;
      const inherited = Object.entries(process.env).filter(
        ([key]) =>
          !/^(?:NODE_ENV|JEST_WORKER_ID|npm_config_local_prefix)$/.test(key),
      );
      app.env = {
        ...Object.fromEntries(inherited),
        PATH: [
          join(app.cwd, "node_modules/.bin"),
          dirname(node!),
          process.env.PATH,
        ].join(delimiter),
        SHOP_URL: url,
        VITE_SHOP_URL: url,
        VITE_MOCK_REPLY: replyWith("7"),
        DENO_DIR: join(app.cwd, ".deno"),
        DENO_NO_UPDATE_CHECK: "1",
        DO_NOT_TRACK: "1",
        NEXT_TELEMETRY_DISABLED: "1",
        NO_COLOR: "1",
        npm_config_update_notifier: "false",
      };
    });
    beforeEach(() => void (app.requests = []));
    afterAll(() => {
      shop.close();
      shop.closeAllConnections();
    });
    body(app);
  });
}
