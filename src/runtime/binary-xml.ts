export { binaryXml } from "./features/binary-xml/feature.js";
export type { BinaryXmlOptions } from "./features/binary-xml/feature.js";
