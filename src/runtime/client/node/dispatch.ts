import { nodeHttpTransport } from "../../transport/http/node/http.js";
import { createDispatchWith } from "../dispatch.js";
import type { DispatchFactory, DispatchOptions } from "../dispatch.js";
import { createHttpDispatchWith } from "../http-dispatch.js";
import type {
  HttpDispatchFactory,
  HttpDispatchOptions,
} from "../http-dispatch.js";

/** A SOAP client that needs no WSDL, and sends through `node:http`. */
export const createDispatch = ((options?: DispatchOptions) =>
  createDispatchWith(nodeHttpTransport, options)) as DispatchFactory;

/** A client for XML with no envelope, which sends through `node:http`. */
export const createHttpDispatch = ((options?: HttpDispatchOptions) =>
  createHttpDispatchWith(nodeHttpTransport, options)) as HttpDispatchFactory;
