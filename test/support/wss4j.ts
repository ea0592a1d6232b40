import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { describeWith } from "./available.js";
import { runJava } from "./java.js";

const jars = [
  "wss4j",
  "xmlsec",
  "commons-logging",
  "commons-codec",
  "slf4j-api",
  "slf4j-nop",
].map((name) => `/usr/share/java/${name}.jar`);

export const describeWss4j = describeWith(
  "WSS4J",
  jars.every((it) => existsSync(it)) &&
    spawnSync("javac", ["-version"]).status === 0,
);

/** Runs the jobs of test/peers/java/wss4j on files in the folder of `makeKeys`, with the server's key. */
export async function runWss4j({ folder, openssl }, jobs: string[]) {
  openssl(
    "pkcs12 -export -name server -inkey server.key -in server.crt -passout pass:sesame -out server.p12",
  );
  await runJava({ sources: "wss4j", classPath: jars }, "Wss4j", [
    folder,
    ...jobs,
  ]);
}
