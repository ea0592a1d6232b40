import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { describeWith } from "./available.js";
import { temporaryFolder } from "./workspace.js";

export const describeXmlsec1 = describeWith(
  "xmlsec1",
  spawnSync("xmlsec1", ["--version"]).status === 0,
);

/** Whether the SAML assertion in a message has a good signature by the certificate in this file. */
export function verifySaml(message: string, certificate: string) {
  const file = join(temporaryFolder({ "message.xml": message }), "message.xml");
  const { status } = spawnSync("xmlsec1", [
    ...[
      "--verify",
      "--pubkey-cert-pem",
      certificate,
      "--trusted-pem",
      certificate,
    ],
    ...["--id-attr:ID", "Assertion", "--id-attr:AssertionID", "Assertion"],
    ...[
      "--node-xpath",
      "//*[local-name()='Assertion']/*[local-name()='Signature']",
      file,
    ],
  ]);
  return status === 0;
}
