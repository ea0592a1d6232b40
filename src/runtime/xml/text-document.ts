import { clientLimits } from "../core/limits.js";
import type { Limits } from "../core/limits.js";
import { excerpt, formatCodePoint } from "./characters.js";
import { hashOf, limitName, MAX_LENGTH, nameTableFor } from "./name-table.js";
import type { NameTable, SpelledName } from "./name-table.js";
import type { NamespaceScope } from "./scope.js";
import { SharedDocument } from "./shared-document.js";
import { TextScanner } from "./text-scanner.js";
import { findStop, IN_NAME, isStop } from "./text-syntax.js";

/**
 * The settings of `xmlTextReader`.
 *
 * @inline
 */
export interface XmlTextReaderOptions {
  /** The bounds on what is read. Default: those of a client. */
  readonly limits?: Limits | undefined;
  /**
   * Lets references to characters that XML 1.0 forbids, such as `&#x1B;`, be
   * read. It is called once for each distinct character.
   */
  readonly onForbiddenCharacter?: ((message: string) => void) | undefined;
}

export class TextDocument extends SharedDocument {
  readonly scanner: TextScanner;
  readonly view: DataView;
  readonly names: NameTable = nameTableFor(this.limits);

  constructor(source: Uint8Array | string, options: XmlTextReaderOptions) {
    const { limits = clientLimits, onForbiddenCharacter } = options;
    super(source.length, limits);
    const { buffer, byteOffset, length } =
      typeof source === "string" ? new TextEncoder().encode(source) : source;
    const reported: number[] = [];
    this.view = new DataView(buffer, byteOffset, length);
    this.scanner = new TextScanner(
      // A plain view, since a Buffer's subarray is slower.
      new Uint8Array(buffer, byteOffset, length),
      onForbiddenCharacter &&
        ((code) => {
          if (reported.includes(code)) return;
          reported.push(code);
          onForbiddenCharacter(
            `The XML refers to the character ${formatCodePoint(code)}, which XML 1.0 forbids.`,
          );
        }),
    );
    // Encoding has put U+FFFD for half of a surrogate pair.
    const half = typeof source === "string" && /\p{Cs}/u.exec(source);
    if (half) {
      const before = new TextEncoder().encode(source.slice(0, half.index));
      throw this.scanner.forbidden(half[0].charCodeAt(0), before.length);
    }
  }

  /** Whether `name`, and no longer one, starts at `at`. */
  isAt(name: SpelledName, at: number): boolean {
    const { bytes } = this.scanner;
    const end = at + name.byteLength;
    return (
      end >= 4 &&
      end < bytes.length &&
      name.standsAt(this.view, at) &&
      isStop(bytes[end]!, IN_NAME)
    );
  }

  /** The name that starts at `at`. */
  name(at: number): SpelledName {
    const { bytes } = this.scanner;
    const { byHash } = this.names;
    const end = findStop(bytes, at, IN_NAME);
    const hash = hashOf(bytes, at, end);
    let name = byHash[hash];
    if (name && this.isAt(name, at)) return name;
    const raw = this.scanner.text(at, end);
    name = this.names.get(limitName(raw, this.limits), this.view, at, end);
    if (name) return name.index < 0 ? name : (byHash[hash] = name);
    throw raw === ""
      ? this.scanner.expected("a name", at)
      : this.scanner.error(`${excerpt(raw)} is not a valid name`, at);
  }

  resolve(name: SpelledName, scope: NamespaceScope, at: number): string {
    return name.scopeId === scope.id
      ? name.namespace
      : this.resolveAnew(name, scope, at);
  }

  private resolveAnew(
    name: SpelledName,
    scope: NamespaceScope,
    at: number,
  ): string {
    const namespace = scope.resolve(name.prefix);
    if (namespace === undefined)
      throw this.scanner.error(
        `the prefix of ${excerpt(name.raw)} is not declared`,
        at,
      );
    // The name outlives this document.
    if (namespace.length > MAX_LENGTH) return namespace;
    name.scopeId = scope.id;
    return (name.namespace = namespace);
  }
}
