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

/** The places of a WSDL that can be extended → the model object for each. */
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

export type ExtensionPoint = keyof ExtensionPoints;

type Callback<Model, Result> = (
  model: Model,
  element: Element,
  context: WSDLParserExtensionContext,
) => Result;

/** Called once with the WSDL element itself, to read its attributes. */
type AttributeCallbacks = {
  [Point in ExtensionPoint as `${Point}Attributes`]?: Callback<
    ExtensionPoints[Point],
    void
  >;
};

/** Called with each child that is not WSDL's. `true` hides it from later extensions. */
type ElementCallbacks = {
  [Point in ExtensionPoint as `${Point}Elements`]?: Callback<
    ExtensionPoints[Point],
    boolean | void
  >;
};

type Stage = (
  model: WSDLModel,
  context: WSDLParserExtensionContext,
) => void | Promise<void>;

/** Reads what WSDL itself leaves open. Every member is optional. */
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

/** All that an extension needs, so that it has to import nothing. */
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
