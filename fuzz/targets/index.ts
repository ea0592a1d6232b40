import type { Target } from "../target.js";

const messages = () => import("./messages.js");

/** Each is loaded only when it is to run. */
export const targets: Record<string, () => Promise<Target>> = {
  xml: async () => (await import("./xml.js")).xml(),
  literal: async () => (await messages()).literal(),
  encoded: async () => (await messages()).encoded(),
  references: async () => (await messages()).references(),
  lenient: async () => (await messages()).lenient(),
  mime: async () => (await messages()).mime(),
  dime: async () => (await messages()).dimeRecords(),
  repair: async () => (await import("./repair.js")).repair(),
  stream: async () => (await import("./stream.js")).stream(),
  headers: async () => (await import("./headers.js")).headers(),
  "fast-infoset": async () => (await import("./fast-infoset.js")).infoset(),
  "binary-xml": async () => (await import("./binary-xml.js")).records(),
  security: async () => (await import("./security.js")).security(),
  tcp: async () => (await import("./tcp.js")).tcp(),
  wsdl: async () => (await import("./wsdl.js")).wsdl(),
};
