// The page for trying operations. Its URLs are relative, so it works under any path and behind any proxy.
import type { TransportReply } from "../transport/endpoint.js";
import { textReply } from "../transport/http/host/replies.js";

const PAGE = `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Operations</title>
<link rel="icon" href="data:,">
<script type="module" src="docs/rapidoc.js"></script>
<script type="module" src="docs/start.js"></script>
<rapi-doc render-style="focused" color-scheme="system" show-header="false"
  allow-authentication="false" allow-server-selection="false" schema-expand-level="2"></rapi-doc>
</html>
`;

/** RapiDoc does not resolve a relative server against the document, so it is given the gateway's URL. */
const START = `const url = new URL(".", location.href).href.slice(0, -1);
const api = await (await fetch(url + "/openapi.json")).json();
document.title = api.info.title;
document.querySelector("rapi-doc").loadSpec({ ...api, servers: [{ url }] });
`;

/** The page shows a vendor's text and can make calls, so it may reach nothing but the gateway. */
const POLICY =
  "default-src 'none'; script-src 'self'; connect-src 'self'; style-src 'unsafe-inline'; img-src data:; font-src data:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

/** The page and what it loads, by path. */
export function docsPages(rapidoc: string): [string, () => TransportReply][] {
  const script = (text: string) => () =>
    textReply(200, text, {}, "text/javascript; charset=utf-8");
  const redirect = (to: string) => () => textReply(302, "", { Location: to });
  const headers = { "Content-Security-Policy": POLICY };
  return [
    ["/", redirect("docs")],
    ["/docs/", redirect("../docs")],
    ["/docs", () => textReply(200, PAGE, headers, "text/html; charset=utf-8")],
    ["/docs/rapidoc.js", script(rapidoc)],
    ["/docs/start.js", script(START)],
  ];
}
