import { fetchTransport } from "../transport/http/fetch.js";
import { createDispatchWith } from "./dispatch.js";
import type { DispatchFactory, DispatchOptions } from "./dispatch.js";
import { createHttpDispatchWith } from "./http-dispatch.js";
import type {
  HttpDispatchFactory,
  HttpDispatchOptions,
} from "./http-dispatch.js";

/**
 * Makes a SOAP client that needs no WSDL, and sends through `fetch`.
 *
 * @example
 * const dispatch = createDispatch({ endpoint: "https://example.com/shop" });
 * const reply = await dispatch.invoke('<ping xmlns="urn:shop"/>');
 */
export const createDispatch = ((options?: DispatchOptions) =>
  createDispatchWith(fetchTransport, options)) as DispatchFactory;

/**
 * Makes a client for XML with no envelope, which sends through `fetch`.
 *
 * @example
 * const api = createHttpDispatch({ endpoint: "https://example.com/api" });
 * const order = await api.invoke(undefined, { path: ["orders", "17"] });
 */
export const createHttpDispatch = ((options?: HttpDispatchOptions) =>
  createHttpDispatchWith(fetchTransport, options)) as HttpDispatchFactory;
