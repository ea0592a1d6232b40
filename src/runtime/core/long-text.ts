// Engines keep a string that was built piecemeal as a tree of its pieces, which
// can take thirty times the size of a hostile text. Joining makes it flat.

const PIECE = 65_536;

/** Like `text.replace(pattern, by)`, but cuts a long text anywhere but inside CRLF. */
export function replaceInPieces(
  text: string,
  pattern: RegExp,
  by: string,
): string {
  if (text.length <= PIECE) return text.replace(pattern, by);
  const pieces: string[] = [];
  for (let at = 0; at < text.length;) {
    const end = at + PIECE + (text[at + PIECE] === "\n" ? 1 : 0);
    pieces.push(text.slice(at, end).split(pattern).join(by));
    at = end;
  }
  return pieces.join("");
}

/** Joins many small pieces into one string. */
export class TextBuilder {
  private text = "";
  private readonly pieces: string[] = [];

  /** Appends a piece. */
  add(piece: string): void {
    if (this.pieces.push(piece) === 4096)
      this.text += this.pieces.splice(0).join("");
  }

  /** Gives all the pieces, followed by `last`. */
  finish(last: string): string {
    return this.text + this.pieces.join("") + last;
  }
}
