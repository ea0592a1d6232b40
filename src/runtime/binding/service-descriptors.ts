// The tables that describe a WSDL binding in generated code: format 1.
import type { BodyDescriptor, ElementDescriptor } from "./descriptors.js";

export interface BindingDescriptor {
  readonly soapVersion: "1.1" | "1.2";
  /** How WS-Addressing's default actions start: namespace, port type, delimiter. */
  readonly actionBase?: string;
  /** By method name. */
  readonly operations: Readonly<Record<string, OperationDescriptor>>;
}

export interface OperationDescriptor {
  /** The WSDL name, where an overload makes the method's differ. */
  readonly name?: string;
  /** Default `""`. */
  readonly soapAction?: string;
  /** `use="encoded"`, for its bodies and faults, and for headers with no `use`. */
  readonly encoded?: true;
  readonly input: MessageDescriptor;
  /** A one-way operation has none. */
  readonly output?: MessageDescriptor;
  readonly faults?: readonly FaultDescriptor[];
}

export type MessageDescriptor = BodyDescriptor & {
  /** Its `wsa:Action`, unless that is the SOAP action or follows from the operation's name. */
  readonly action?: string;
  /** Each is optional, and is found in `soapHeaders` under its `key`. */
  readonly headers?: readonly HeaderDescriptor[];
};

export type HeaderDescriptor = ElementDescriptor & {
  /** Where it is not the operation's. */
  readonly use?: "literal" | "encoded";
};

export interface FaultDescriptor {
  /** The name of the generated class. */
  readonly fault: string;
  /** Its `wsa:Action`, unless that follows from the operation's name and `fault`. */
  readonly action?: string;
  /** The element in the fault's detail. A message with no part has none. */
  readonly detail?: ElementDescriptor;
}

/** A binding of WSDL's `http:` namespace: there is no envelope. */
export interface HttpBindingDescriptor {
  readonly httpMethod: string;
  readonly operations: Readonly<Record<string, HttpOperationDescriptor>>;
}

/** A typed element, any XML document, a `DataHandler`, or nothing. */
export type HttpContent = "xml" | "anyXml" | "data" | "none";

/** Where parameters go. With `path`, those that `location` lacks go in the query. */
export type HttpParameters = "path" | "query" | "form";

export interface HttpOperationDescriptor extends OperationDescriptor {
  /** Below the port's address. Under `path`, `(name)` stands for a parameter. */
  readonly location: string;
  readonly sends: HttpContent | HttpParameters;
  readonly returns: HttpContent;
  /** Media types, where the contract names one. */
  readonly sendsType?: string;
  readonly returnsType?: string;
}
