import { fetchTransport } from "../transport/http/fetch.js";
import { createDispatchWith } from "./dispatch.js";
import type { DispatchFactory, DispatchOptions } from "./dispatch.js";
import { createHttpDispatchWith } from "./http-dispatch.js";
import type {
  HttpDispatchFactory,
  HttpDispatchOptions,
} from "./http-dispatch.js";

/** A SOAP client that needs no WSDL, and sends through `fetch`. */
export const createDispatch = ((options?: DispatchOptions) =>
  createDispatchWith(fetchTransport, options)) as DispatchFactory;

/** A client for XML with no envelope, which sends through `fetch`. */
export const createHttpDispatch = ((options?: HttpDispatchOptions) =>
  createHttpDispatchWith(fetchTransport, options)) as HttpDispatchFactory;
