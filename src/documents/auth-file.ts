// The format of Java's -Xauthfile: a URL with credentials on each line.
import { unescape } from "node:querystring";
import type { Auth } from "../runtime/pipeline/credentials.js";
import { readNamedFile } from "./access.js";
import { fail } from "./diagnostics.js";

/** Java takes a password as it stands, so it may hold "@", "/" or "#". */
const LINE = /^(https?:\/\/)([^:]*):(.*)@([^@/?#]+)([/?][^@]*)?$/i;

export function decodedAuth(username: string, password: string): Auth {
  return { username: unescape(username), password: unescape(password) };
}

/** The first line that matches a URL has its credentials. */
export function readAuthFile(
  file: string,
  cwd: string,
): (url: URL) => Auth | undefined {
  const lines = readNamedFile(file, cwd, "the credentials").toString();
  const entries = lines.split(/\r?\n/).flatMap((text, index) => {
    if (/^\s*(#|$)/.test(text)) return [];
    const [, scheme, username = "", password = "", host, path = ""] =
      LINE.exec(text.trim()) ?? [];
    if (!scheme || !URL.canParse(scheme + host)) {
      fail("INVALID_OPTION", "The line is not a URL with credentials.", {
        location: { file, line: index + 1 },
        hint: "Write https://user:password@example.com/path, where * in the path stands for any text.",
      });
    }
    const url = new URL(scheme + host + path);
    const pattern = (url.pathname + url.search)
      .replace(/[\\^$.+?()[\]{}|]/g, "\\$&")
      .replaceAll("*", ".*");
    const auth = decodedAuth(username, password);
    return [{ origin: url.origin, path: new RegExp(`^${pattern}$`), auth }];
  });
  return (url) => {
    const own = entries.filter(({ origin }) => origin === url.origin);
    // A WSDL's line serves its imports too, unless they have their own.
    const exact = own.find(({ path }) => path.test(url.pathname + url.search));
    return (exact ?? own[0])?.auth;
  };
}
