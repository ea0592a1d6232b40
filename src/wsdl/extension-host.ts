import type { Element, Node } from "@xmldom/xmldom";
import { fail, WsimportError } from "../documents/diagnostics.js";
import type { Diagnostics, SourceLocation } from "../documents/diagnostics.js";
import { childElements, isTrue, locate } from "../documents/dom.js";
import { qualifiedName } from "../documents/dom.js";
import { WSDL_NS } from "../xsd/namespaces.js";
import type {
  ExtensionPoint,
  ExtensionPoints,
  WSDLParserExtension,
  WSDLParserExtensionContext,
} from "./extension.js";
import { ExtensionKey } from "./model.js";
import type { WSDLModel, WSDLObject } from "./model.js";
import { isExtensionElement } from "./syntax.js";

type Stage = "start" | "finished" | "postFinished";
type CallbackName = Exclude<keyof WSDLParserExtension, "name">;

const names = new Map<ExtensionPoint, readonly [CallbackName, CallbackName]>();

/** The names are kept, since a property is slow to look up by a string that was just joined. */
function callbackNames(
  point: ExtensionPoint,
): readonly [CallbackName, CallbackName] {
  if (!names.has(point))
    names.set(point, [`${point}Attributes`, `${point}Elements`]);
  return names.get(point)!;
}

/** Calls the extensions of one parse, in order. */
export class ExtensionHost {
  readonly #extensions: readonly WSDLParserExtension[];
  readonly #model: WSDLModel;
  readonly #root: Element;
  readonly #diagnostics: Diagnostics;

  constructor(
    extensions: readonly WSDLParserExtension[],
    model: WSDLModel,
    root: Element,
    diagnostics: Diagnostics,
  ) {
    this.#extensions = extensions;
    this.#model = model;
    this.#root = root;
    this.#diagnostics = diagnostics;
  }

  async stage(stage: Stage): Promise<void> {
    for (const extension of this.#extensions) {
      try {
        await extension[stage]?.(this.#model, this.#contextAt(this.#root));
      } catch (error) {
        blame(extension, stage, error, this.#root);
      }
    }
  }

  /** Offers the attributes of a WSDL element, and then its foreign children. */
  visit<Point extends ExtensionPoint>(
    point: Point,
    object: ExtensionPoints[Point],
    element: Element,
  ): void {
    const [attributes, elements] = callbackNames(point);
    for (const extension of this.#extensions) {
      this.#call(extension, attributes, object, element);
    }
    for (const child of childElements(element).filter(isExtensionElement)) {
      const consumed = this.#extensions.some(
        (extension) => this.#call(extension, elements, object, child) === true,
      );
      if (consumed || !isTrue(child.getAttributeNS(WSDL_NS, "required"))) {
        continue;
      }
      this.#diagnostics.report(
        "UNSUPPORTED_EXTENSION",
        `<${child.tagName}> of ${child.namespaceURI} is marked as required, but no extension reads it.`,
        locate(child),
        "The service may refuse calls that ignore it. A parser extension (--plugin) can read it.",
      );
    }
  }

  #call(
    extension: WSDLParserExtension,
    name: CallbackName,
    object: WSDLObject,
    element: Element,
  ): unknown {
    const callback = extension[name] as
      ((...args: unknown[]) => unknown) | undefined;
    if (!callback) return undefined;
    try {
      const context = this.#contextAt(element);
      const result = callback.call(extension, object, element, context);
      if (typeof (result as Promise<unknown>)?.catch !== "function") {
        return result;
      }
      (result as Promise<unknown>).catch(() => {});
      throw new Error("only start, finished and postFinished may be async");
    } catch (error) {
      blame(extension, name, error, element);
    }
  }

  #contextAt(current: Element): WSDLParserExtensionContext {
    const place = (at: Node | WSDLObject = current): SourceLocation =>
      "nodeType" in at ? locate(at) : at.location;
    return {
      model: this.#model,
      warn: (message, at, hint) =>
        this.#diagnostics.warn(message, place(at), hint),
      report: (code, message, at, hint) =>
        this.#diagnostics.report(code, message, place(at), hint),
      abort: (message, at, hint) =>
        fail("CUSTOM", message, { location: place(at), hint }),
      resolveQName: (text, element = current) => qualifiedName(text, element),
      childElements,
      key: (description) => new ExtensionKey(description),
    };
  }
}

function blame(
  { name }: WSDLParserExtension,
  callback: string,
  cause: unknown,
  element: Element,
): never {
  if (cause instanceof WsimportError) throw cause;
  const who = name ? `The extension ${name}` : "An extension";
  const reason = (cause as Error | undefined)?.message ?? String(cause);
  fail("EXTENSION_FAILED", `${who} failed in ${callback}: ${reason}`, {
    location: locate(element),
    cause,
  });
}
