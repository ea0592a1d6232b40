// An MIT KDC of the test's own, and npm's kerberos package.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { join } from "node:path";
import { describeWith } from "./available.js";
import { MODULES, startServer } from "./web-servers.js";
import { root, writeFiles } from "./workspace.js";

const folder =
  process.env.WSIMPORT_TEST_KERBEROS ?? join(root, ".test-kerberos");
export const kerberosPackage = join(folder, "node_modules/kerberos");

export const describeKerberos = describeWith(
  "MIT's KDC, Apache with mod_auth_gssapi, gss-ntlmssp and scripts/install-kerberos.sh",
  [
    join(folder, "installed"),
    `${MODULES}/mod_auth_gssapi.so`,
    "/etc/gss/mech.d/mech.ntlmssp.conf",
    "/usr/sbin/krb5kdc",
    "/usr/sbin/kadmin.local",
    "/usr/bin/kinit",
  ].every((it) => fs.existsSync(it)),
);

/**
 * Starts the realm SHOP.TEST. `keytabs` names the principals of each keytab in
 * its folder. `env` points a program at the realm, with no ticket yet.
 */
export async function startKdc(keytabs: Record<string, string[]>) {
  const env = {};
  const { cwd } = await startServer((cwd, port) => {
    Object.assign(env, {
      KRB5_CONFIG: `${cwd}/krb5.conf`,
      KRB5_KDC_PROFILE: `${cwd}/krb5.conf`,
      KRB5CCNAME: `FILE:${cwd}/tickets`,
      KRB5RCACHETYPE: "none",
    });
    writeFiles(cwd, {
      "krb5.conf": `[libdefaults]
default_realm = SHOP.TEST
dns_lookup_kdc = false
dns_lookup_realm = false
dns_canonicalize_hostname = false
qualify_shortname = ""
udp_preference_limit = 1
[kdcdefaults]
kdc_listen = 127.0.0.1:${port}
kdc_tcp_listen = 127.0.0.1:${port}
[realms]
SHOP.TEST = {
kdc = 127.0.0.1:${port}
database_name = ${cwd}/database
key_stash_file = ${cwd}/stash
}
[logging]
default = FILE:${cwd}/log
`,
    });
    const admin = (command, ...args) =>
      execFileSync(`/usr/sbin/${command}`, args, { env, cwd, stdio: "pipe" });
    admin("kdb5_util", "create", "-s", "-P", "master");
    for (const [file, names] of Object.entries(keytabs)) {
      for (const name of names) {
        admin("kadmin.local", "addprinc", "-randkey", name);
        admin("kadmin.local", "ktadd", "-k", file, name);
      }
      // Apache gives up root.
      fs.chmodSync(join(cwd, file), 0o644);
    }
    return [{}, "/usr/sbin/krb5kdc", "-n"];
  }, env);
  return { cwd, env };
}
