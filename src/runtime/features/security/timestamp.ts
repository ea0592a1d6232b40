import { excerpt, textOf } from "../../spi.js";
import type { XmlElement } from "../../spi.js";
import { element, optionalChild, refused, requiredChild } from "./elements.js";
import { wsu } from "./names.js";

export interface Freshness {
  /** The clock that messages are dated by, where it is not this machine's. */
  readonly now?: (() => number) | undefined;
  readonly ttlMs: number;
  readonly clockSkewMs: number;
}

const DATE_TIME =
  /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(?:\.\d{1,12})?(Z|[+-]\d\d:\d\d)?$/;

export function timestampElement(ttlMs: number, now = Date.now()): XmlElement {
  return element(wsu("Timestamp"), {}, [
    element(wsu("Created"), {}, new Date(now).toISOString()),
    element(wsu("Expires"), {}, new Date(now + ttlMs).toISOString()),
  ]);
}

export function timeOf(source: XmlElement): number {
  const text = textOf(source).trim();
  const match = DATE_TIME.exec(text);
  const time = match ? Date.parse(match[1] ? text : `${text}Z`) : NaN;
  if (!Number.isNaN(time)) return time;
  throw refused(`${source.localName} is not a time: ${excerpt(text)}.`);
}

/**
 * Checks a Timestamp or a UsernameToken. It gives the last time that it would
 * pass, by this machine's clock, which is the one that a nonce cache keeps.
 */
export function checkFreshness(
  holder: XmlElement,
  { ttlMs, clockSkewMs, now: clock }: Freshness,
): number {
  const created = timeOf(requiredChild(holder, wsu("Created")));
  // Only a Timestamp's Expires counts. A password's digest would not cover one,
  // so a replay could drop it.
  const expiry =
    holder.localName === "Timestamp" && optionalChild(holder, wsu("Expires"));
  const expires = expiry ? timeOf(expiry) : Infinity;
  const local = Date.now();
  const now = clock?.() ?? local;
  const off = (time: number): string =>
    `${Math.round(Math.abs(now - time) / 1000)} s`;
  const what = `The ${holder.localName}`;
  if (created > now + clockSkewMs)
    throw refused(
      `${what} was created ${off(created)} in the future. Check both clocks, or raise clockSkewMs.`,
    );
  if (expires + clockSkewMs < now)
    throw refused(
      `${what} expired ${off(expires)} ago. Check both clocks, or raise clockSkewMs.`,
    );
  // The age is bounded by our own `ttlMs`, or the sender would decide how long
  // the nonce cache must remember.
  if (created + ttlMs + clockSkewMs < now)
    throw refused(
      `${what} was created ${off(created)} ago, which is more than ttlMs allows.`,
    );
  return Math.min(expires, created + ttlMs) + clockSkewMs + (local - now);
}
