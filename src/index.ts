export { generate } from "./generate.js";
export type {
  GeneratedClient,
  GeneratedEndpoint,
  GeneratedFile,
  GenerateResult,
} from "./result.js";
export type {
  Names as RenameMap,
  Renames,
} from "./mapping/renames/requests.js";
export type { GenerateOptions, OneOrMany } from "./options.js";
export type { AccessOptions } from "./documents/access.js";
export type { FetchOptions } from "./documents/default-fetcher.js";
export { defineConfig } from "./config.js";
export type {
  Config,
  ServiceConfig,
  ServicesConfig,
  WsgenConfig,
} from "./config.js";

export { wsgen } from "./wsgen/wsgen.js";
export type * from "./wsgen/aliases.js";
export type {
  ContractOptions as WsgenContractOptions,
  EndpointConfig,
  WsgenOptions,
} from "./wsgen/options.js";
export type { GeneratedService, WsgenResult } from "./wsgen/result.js";

export { Diagnostics, WsimportError } from "./documents/diagnostics.js";
export type { DiagnosticCode } from "./documents/diagnostic-codes.js";
export type { Diagnostic, SourceLocation } from "./documents/diagnostics.js";
export type {
  ContractDocument,
  DocumentImport,
  DocumentSource,
  LoadOptions,
} from "./documents/document-set.js";
export type { DocumentLimits } from "./documents/limits.js";
export type { QName } from "./runtime/xml/names.js";

export { RuntimeWSDLParser } from "./wsdl/parser.js";
export type { ParseOptions } from "./wsdl/parser.js";
export type {
  AttributeCallbacks as ExtensionAttributeCallbacks,
  Callback as ExtensionCallback,
  ElementCallbacks as ExtensionElementCallbacks,
  ExtensionPoint,
  ExtensionPoints,
  Stage as ExtensionStage,
  WSDLParserExtension,
  WSDLParserExtensionContext,
} from "./wsdl/extension.js";
export { mimeParts } from "./wsdl/extensions/mime-keys.js";
export type { MimePart } from "./wsdl/extensions/mime-keys.js";
export {
  soapBinding,
  soapMessage,
  soapOperation,
} from "./wsdl/extensions/soap-keys.js";
export type {
  SoapBinding,
  SoapHeader,
  SoapMessage,
  SoapOperation,
} from "./wsdl/extensions/soap-keys.js";
export { effectivePolicy } from "./wsdl/extensions/policy-keys.js";
export type {
  Policy,
  PolicyAlternative,
  PolicyAssertion,
} from "./wsdl/extensions/policy-keys.js";
export { ExtensionKey } from "./wsdl/model.js";
export type {
  FeatureReference,
  JsonValue,
  WSDLBinding,
  WSDLBoundMessage,
  WSDLBoundOperation,
  WSDLFeatureHolder,
  WSDLMessage,
  WSDLModel,
  WSDLObject,
  WSDLOperation,
  WSDLOperationMessage,
  WSDLPart,
  WSDLPort,
  WSDLPortType,
  WSDLService,
} from "./wsdl/model.js";
export type {
  SchemaSet,
  Attribute as XsdAttribute,
  ComplexType as XsdComplexType,
  Component as XsdComponent,
  Declaration as XsdDeclaration,
  EncodedArray as XsdEncodedArray,
  Element as XsdElement,
  ModelGroup as XsdModelGroup,
  Particle as XsdParticle,
  SimpleType as XsdSimpleType,
  Type as XsdType,
  Wildcard as XsdWildcard,
} from "./xsd/components.js";
export type {
  Facets as XsdFacets,
  NamespaceConstraint as XsdNamespaceConstraint,
} from "./runtime/binding/descriptors.js";
