export { createGateway } from "./gateway/gateway.js";
export type { Gateway } from "./gateway/gateway.js";
export type { GatewayOptions } from "./gateway/options.js";
