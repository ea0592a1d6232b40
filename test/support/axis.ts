import { existsSync } from "node:fs";
import { describeWith } from "./available.js";

export const axisClassPath = [
  "axis",
  "axis-jaxrpc",
  "axis-saaj",
  "commons-discovery",
  "commons-logging",
  "wsdl4j",
].map((name) => `/usr/share/java/${name}.jar`);

export const describeAxis = describeWith(
  "Axis 1.4",
  axisClassPath.every(existsSync),
);
