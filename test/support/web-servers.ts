// Apache and lighttpd, as logins in front of a server of the test's.
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import { connect } from "node:net";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { describeWith } from "./available.js";
import { freePort } from "./proxy.js";
import { python } from "./python.js";
import { temporaryFolder, writeFiles } from "./workspace.js";

export const MODULES = "/usr/lib/apache2/modules";

export const describeLogins = describeWith(
  "Apache with mod_auth_gssapi, gss-ntlmssp, python3-gssapi, lighttpd and openssl",
  [
    `${MODULES}/mod_auth_gssapi.so`,
    "/etc/gss/mech.d/mech.ntlmssp.conf",
    "/usr/sbin/lighttpd",
    "/usr/bin/openssl",
  ].every((it) => fs.existsSync(it)) &&
    spawnSync(python, ["-c", "import gssapi"]).status === 0,
);

const running = [];
afterAll(() => Promise.all(running.map((stop) => stop())));

/** `setup` gives the files and the command for a folder and a port. */
export async function startServer(setup, env = {}) {
  const [cwd, port] = [temporaryFolder({}, "wsimport-"), await freePort()];
  // Apache gives up root.
  fs.chmodSync(cwd, 0o755);
  const [files, command, ...args] = setup(cwd, port);
  writeFiles(cwd, files);
  const child = spawn(command, args, {
    cwd,
    env: { ...env, LANG: "C.UTF-8", NTLM_USER_FILE: join(cwd, "ntlm") },
    detached: true,
  });
  let log = "";
  for (const it of [child.stdout, child.stderr])
    it.on("data", (chunk) => (log += chunk));
  const exited = once(child, "exit");
  running.push(() => (child.kill(), exited));
  for (;;) {
    if (child.exitCode !== null) throw new Error(`${command} ended: ${log}`);
    const socket = connect(port, "127.0.0.1");
    const listens = await once(socket, "connect").catch(() => sleep(20));
    socket.destroy();
    if (listens) return { port, cwd, log: () => log };
  }
}

export const NTLM_USERS =
  "SHOP:ann:s3cret-pä\nSHOP:bob:b0b-secret\n:eve@shop.example:3ve-secret\n";

/** `/digest`, `/ntlm` and `/negotiate` lead to `backend`, with the user in X-User. */
export function startApache(
  backend: string,
  digestUsers: string,
  more = "",
  env = {},
) {
  const modules =
    "mpm_event authn_core authn_file authz_core authz_user auth_digest auth_gssapi headers proxy proxy_http";
  const gss = `AuthType GSSAPI\nAuthName gss\nGssapiAllowedMech ntlmssp\nGssapiConnectionBound On\nGssapiSignalPersistentAuth On`;
  return startServer(
    (cwd, port) => [
      {
        ntlm: NTLM_USERS,
        digest: digestUsers,
        conf: `${modules.replace(/(\w+) ?/g, `LoadModule $1_module ${MODULES}/mod_$1.so\n`)}
ServerName 127.0.0.1
Listen 127.0.0.1:${port}
PidFile ${cwd}/pid
ErrorLog ${cwd}/log
User nobody
Group nogroup
StartServers 1
${more}
ProxyPass / ${backend}/
<Location />
Require valid-user
RequestHeader set X-User expr=%{REMOTE_USER}
</Location>
<Location /digest>
AuthType Digest
AuthName shop
AuthUserFile ${cwd}/digest
</Location>
<Location /ntlm>
${gss}
Header always unset WWW-Authenticate "expr=%{req:Authorization} == ''"
Header always set WWW-Authenticate NTLM "expr=%{req:Authorization} == ''"
</Location>
<Location /negotiate>
${gss}
Header always set WWW-Authenticate Negotiate "expr=%{req:Authorization} == ''"
</Location>
`,
      },
      "/usr/sbin/apache2",
      ...["-d", cwd, "-f", "conf", "-DFOREGROUND"],
    ],
    env,
  );
}

/** Each algorithm's name is a path that leads to `backend`. `users` is an htdigest file for each. */
export function startLighttpd(backend: string, users: Record<string, string>) {
  const rules = Object.keys(users).map(
    (name) => `$HTTP["url"] =^ "/${name}/" {
  auth.backend.htdigest.userfile = var.CWD + "/${name}"
  auth.require = ("" => ("method" => "digest", "realm" => "shop", "require" => "valid-user", "algorithm" => "${name}", "userhash" => "${name === "MD5" ? "disable" : "enable"}"))
}`,
  );
  return startServer((cwd, port) => [
    {
      ...users,
      conf: `server.modules = ("mod_auth", "mod_authn_file", "mod_proxy")
server.document-root = "${cwd}"
server.upload-dirs = ("${cwd}")
server.bind = "127.0.0.1"
server.port = ${port}
auth.backend = "htdigest"
proxy.server = ("" => (("host" => "127.0.0.1", "port" => ${new URL(backend).port})))
${rules.join("\n")}
`,
    },
    "/usr/sbin/lighttpd",
    ...["-D", "-f", "conf"],
  ]);
}
