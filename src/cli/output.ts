// Colour and a line of progress for a terminal; plain lines for anything else.
const CODES = { red: 31, green: 32, yellow: 33 } as const;
const CLEAR_LINE = "\r\u001b[K";

let showsProgress = false;

/** A reader such as `head` may leave before the end. The command still does its work. */
export function ignoreClosedPipes(): void {
  for (const stream of [process.stdout, process.stderr]) {
    stream.on("error", (error: NodeJS.ErrnoException) => {
      // Windows reports a closed pipe as EOF, and a socket may be reset.
      if (!/^(?:EPIPE|EOF|ECONNRESET)$/.test(error.code ?? "")) throw error;
    });
  }
}

function isInteractive(stream: NodeJS.WriteStream): boolean {
  const { CI = "", TERM } = process.env;
  return stream.isTTY && TERM !== "dumb" && /^(?:|0|false)$/.test(CI);
}

export function paint(
  colour: keyof typeof CODES,
  text: string,
  stream: NodeJS.WriteStream,
): string {
  const { NO_COLOR, FORCE_COLOR } = process.env;
  const wanted = FORCE_COLOR
    ? !/^(?:0|false)$/.test(FORCE_COLOR)
    : isInteractive(stream);
  return wanted && !NO_COLOR
    ? `\u001b[${CODES[colour]}m${text}\u001b[39m`
    : text;
}

/** Replaces the line of progress, or takes it away. */
export function progress(text?: string): void {
  if (text === undefined && !showsProgress) return;
  const { stderr } = process;
  if (!isInteractive(stderr)) return;
  showsProgress = text !== undefined;
  // A line that wraps could not be taken back.
  stderr.write(CLEAR_LINE + (text ?? "").slice(0, (stderr.columns || 80) - 1));
}

export function print(text: string): void {
  progress();
  process.stdout.write(text);
}

/** Diagnostics, to standard error. */
export function complain(text: string): void {
  progress();
  if (text === "") return;
  process.stderr.write(
    text.replace(/(?<=^(?:\S.*?: )?)(?:error|warning)(?=: )/gm, (word) =>
      paint(word === "error" ? "red" : "yellow", word, process.stderr),
    ),
  );
}
