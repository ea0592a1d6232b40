import type { Warning } from "../core/errors.js";

const MAX_DISTINCT = 200;

/** The default `onWarning`: prints each distinct warning once. */
export function warningPrinter(): (warning: Warning) => void {
  const seen = new Set<string>();
  return ({ code, path, message }) => {
    if (seen.size > MAX_DISTINCT) return;
    const key = `${code} ${path.replace(/\[\d+\]/g, "")} ${message}`;
    if (seen.has(key)) return;
    seen.add(key);
    console.warn(
      seen.size > MAX_DISTINCT
        ? "wsimport: No more warnings are printed. Set onWarning to see all."
        : `wsimport: ${path}: ${message} (${code})`,
    );
  };
}
