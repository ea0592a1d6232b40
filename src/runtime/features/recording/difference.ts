import { WebServiceError } from "../../spi.js";

/** A request as it is stored and compared. */
export interface StoredRequest {
  /** The method's name, or a Dispatch's action. */
  readonly operation: string;
  /** A line for each value, in document order. */
  readonly request: readonly string[];
}

const MAX_SHOWN_LINES = 20;

/** The lines that only one of two requests has, with those of one path together. */
function difference(
  recorded: readonly string[],
  sent: readonly string[],
): string[] {
  const only = (
    lines: readonly string[],
    others: readonly string[],
    sign: string,
  ): string[] => {
    const common = new Set(others);
    return lines.filter((it) => !common.has(it)).map((it) => `${sign} ${it}`);
  };
  const pathOf = (line: string): string => line.split(" ", 2)[1]!;
  return [...only(recorded, sent, "-"), ...only(sent, recorded, "+")].sort(
    (a, b) => pathOf(a).localeCompare(pathOf(b), "en", { numeric: true }),
  );
}

function explain(
  sent: StoredRequest,
  recorded: readonly StoredRequest[],
): string {
  const [nearest] = recorded
    .filter((it) => it.operation === sent.operation)
    .map((it) => difference(it.request, sent.request))
    .sort((a, b) => a.length - b.length);
  if (!nearest) {
    const names = [...new Set(recorded.map((it) => it.operation))];
    return names.length > 0
      ? `It has only calls of ${names.join(", ")}.`
      : "It is empty.";
  }
  const times = recorded.filter((it) => keyOf(it) === keyOf(sent)).length;
  if (times > 0)
    return `The request was recorded ${times === 1 ? "once" : `${times} times`}, and has been replayed as often.`;
  if (nearest.length === 0)
    return "The nearest request has the same values in another order.";
  const more = nearest.length - MAX_SHOWN_LINES;
  return [
    "The nearest recorded request (-) differs from this one (+):",
    ...nearest.slice(0, MAX_SHOWN_LINES).map((it) => `  ${it}`),
    ...(more > 0 ? [`  and ${more} more lines`] : []),
    "If a value changes with each run, add its name to ignore.",
  ].join("\n");
}

/** Gives a text that is equal for equal requests. */
export function keyOf({ operation, request }: StoredRequest): string {
  return JSON.stringify([operation, request]);
}

/** The error for a request to which a recording has no reply left. */
export function missError(
  file: string,
  sent: StoredRequest,
  recorded: readonly StoredRequest[],
): WebServiceError {
  return new WebServiceError(
    "CALL_FAILED",
    `${file} has no reply for this call of ${sent.operation}. ${explain(sent, recorded)} To record again, use mode: "record".`,
  );
}
