export { gzip } from "./gzip.js";
export { serveThreads } from "./thread-host.js";
export { threads } from "./thread-transport.js";
