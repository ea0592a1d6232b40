import type { Element } from "@xmldom/xmldom";
import { ExtensionKey } from "../model.js";

/** On a port type's input, output or fault that states its `wsa:Action`. */
export const explicitAction = new ExtensionKey<string>("wsa:Action");

/** The `EndpointReference` in a port. */
export const portReference = new ExtensionKey<Element>("wsa:EndpointReference");
