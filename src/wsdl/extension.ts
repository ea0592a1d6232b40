import type { Element, Node } from "@xmldom/xmldom";
import type { DiagnosticCode } from "../documents/diagnostic-codes.js";
import type { QName } from "../runtime/xml/names.js";
import type {
  ExtensionKey,
  WSDLBinding,
  WSDLBoundMessage,
  WSDLBoundOperation,
  WSDLMessage,
  WSDLModel,
  WSDLObject,
  WSDLOperation,
  WSDLOperationMessage,
  WSDLPort,
  WSDLPortType,
  WSDLService,
} from "./model.js";

/** The model object for each place in a WSDL that a parser extension can read. */
export interface ExtensionPoints {
  definitions: WSDLModel;
  message: WSDLMessage;
  portType: WSDLPortType;
  portTypeOperation: WSDLOperation;
  portTypeOperationInput: WSDLOperationMessage;
  portTypeOperationOutput: WSDLOperationMessage;
  portTypeOperationFault: WSDLOperationMessage;
  binding: WSDLBinding;
  bindingOperation: WSDLBoundOperation;
  bindingOperationInput: WSDLBoundMessage;
  bindingOperationOutput: WSDLBoundMessage;
  bindingOperationFault: WSDLBoundMessage;
  service: WSDLService;
  port: WSDLPort;
}

/** The name of a place in a WSDL that a parser extension can read, such as `"port"`. */
export type ExtensionPoint = keyof ExtensionPoints;

/**
 * A callback of a parser extension for one XML element and the model object that
 * it belongs to.
 */
export type Callback<Model, Result> = (
  model: Model,
  element: Element,
  context: WSDLParserExtensionContext,
) => Result;

/**
 * The callbacks of a parser extension that read attributes, such as
 * `portAttributes`. Each is called once, with the WSDL element itself.
 */
export type AttributeCallbacks = {
  [Point in ExtensionPoint as `${Point}Attributes`]?: Callback<
    ExtensionPoints[Point],
    void
  >;
};

/**
 * The callbacks of a parser extension that read foreign child elements, such as
 * `portElements`. Returning `true` hides the child from later extensions.
 */
export type ElementCallbacks = {
  [Point in ExtensionPoint as `${Point}Elements`]?: Callback<
    ExtensionPoints[Point],
    boolean | void
  >;
};

/**
 * A callback of a parser extension that sees the whole model: `start`, `finished`
 * or `postFinished`.
 */
export type Stage = (
  model: WSDLModel,
  context: WSDLParserExtensionContext,
) => void | Promise<void>;

/**
 * Reads a vendor's elements and attributes in a WSDL. Give it to the `plugin`
 * option. Every member is optional.
 *
 * @example
 * const extension: WSDLParserExtension = {
 *   portElements(port, element) {
 *     if (element.namespaceURI !== "urn:vendor") return false;
 *     port.address = element.getAttribute("url") ?? undefined;
 *     return true;
 *   },
 * };
 */
export interface WSDLParserExtension
  extends AttributeCallbacks, ElementCallbacks {
  /** Names it in messages. */
  readonly name?: string;
  /** Before any other callback. */
  start?: Stage;
  /** All is read, so the model may be queried. */
  finished?: Stage;
  /** Every extension's `finished` has run. */
  postFinished?: Stage;
}

/**
 * The last argument of each callback of a parser extension. It has all that an
 * extension needs, so that one has to import nothing.
 */
export interface WSDLParserExtensionContext {
  readonly model: WSDLModel;
  /** Reports a defect at a node or model object. Default: the callback's element. */
  warn(message: string, at?: Node | WSDLObject, hint?: string): void;
  /** Like `warn`, but with one of wsimport's codes in place of `CUSTOM`. */
  report(
    code: DiagnosticCode,
    message: string,
    at?: Node | WSDLObject,
    hint?: string,
  ): void;
  /** Ends the run with an error at a node or model object. Default: the callback's element. */
  abort(message: string, at?: Node | WSDLObject, hint?: string): never;
  /** Resolves `prefix:local` at an element; `undefined` if the prefix is not declared. */
  resolveQName(text: string, element?: Element): QName | undefined;
  childElements(element: Element): Element[];
  /** The same as `new ExtensionKey(description)`. */
  key<T>(description: string): ExtensionKey<T>;
}
