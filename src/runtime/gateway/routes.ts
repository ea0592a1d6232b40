// Finds what a request asks for: an operation, or one of the gateway's own pages.
import type { OperationDescriptor } from "../binding/service-descriptors.js";
import type { ClientTables } from "./tables.js";
import { invalidOption } from "../core/errors.js";
import type { HttpCall, TransportReply } from "../transport/endpoint.js";
import { textReply } from "../transport/http/host/replies.js";
import { splitTarget } from "../transport/http/host/target.js";
import { docsPages } from "./docs-page.js";
import { openApiDocument } from "./openapi.js";
import type { GatewayOptions } from "./options.js";
import { ErrorReply } from "./replies.js";

function chosenOperations(
  all: Readonly<Record<string, OperationDescriptor>>,
  names: readonly string[] = Object.keys(all),
): Map<string, OperationDescriptor> {
  const unknown = names.find((name) => !Object.hasOwn(all, name));
  if (unknown !== undefined)
    throw invalidOption(
      `operations names ${JSON.stringify(unknown)}, which the client does not have.`,
    );
  return new Map(names.map((name) => [name, all[name]!]));
}

function decoded(path: string): string {
  try {
    return decodeURIComponent(path);
  } catch {
    return path;
  }
}

const notFound = (message: string): ErrorReply =>
  new ErrorReply(404, { code: "NOT_FOUND", message });

/** Makes a function that gives a request's operation or its page, and throws if it has neither. */
export function router(
  { schema, binding }: ClientTables,
  { operations: names, basePath, openApi, docsScript }: GatewayOptions,
): (call: HttpCall) => string | TransportReply {
  const operations = chosenOperations(binding.operations, names);
  let document: string | undefined;
  const pages = new Map(docsScript === undefined ? [] : docsPages(docsScript));
  pages.set("/openapi.json", () => {
    document ??= JSON.stringify(openApi ?? openApiDocument(schema, operations));
    return textReply(200, document, {}, "application/json");
  });

  return (call) => {
    const { method } = call;
    const [whole] = splitTarget(call.target);
    const base = (basePath ?? call.basePath ?? "").replace(/\/$/, "");
    const path = whole.startsWith(`${base}/`) ? whole.slice(base.length) : "";
    const name = decoded(path.slice(1));
    const [isOperation, page] = [operations.has(name), pages.get(path)];
    if (isOperation && method === "POST") return name;
    if (page && (method === "GET" || method === "HEAD")) return page();
    if (isOperation || page) {
      const allow = [isOperation && "POST", page && "GET, HEAD"]
        .filter((it) => it)
        .join(", ");
      throw new ErrorReply(
        405,
        { code: "METHOD_NOT_ALLOWED", message: `This path takes ${allow}.` },
        { Allow: allow },
      );
    }
    if (path === "/docs")
      throw notFound("The page needs the gateway's docsScript option.");
    throw notFound(
      whole.lastIndexOf("/") === base.length
        ? `There is no such operation. ${base}/openapi.json lists them.`
        : `The operations are at ${base}/<operation>. If the gateway is mounted elsewhere, set its basePath option.`,
    );
  };
}
