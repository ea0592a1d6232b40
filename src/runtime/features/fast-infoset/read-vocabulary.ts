import { XML_NS } from "../../spi.js";

export interface TableName {
  readonly prefix: string;
  readonly namespace: string;
  readonly localName: string;
  /**
   * The id of the scope in which the prefix last meant this namespace. Holding
   * the scope itself would keep it alive.
   */
  scopeId: number;
}

/** A reader's tables. They only grow, so an index keeps its meaning for later readers. */
export class ReadVocabulary {
  /** The restricted alphabets that documents define. */
  readonly alphabets: string[][] = [];
  readonly prefixes: string[] = ["xml"];
  readonly namespaces: string[] = [XML_NS];
  readonly localNames: string[] = [];
  readonly otherNames: string[] = [];
  readonly otherUris: string[] = [];
  readonly values: string[] = [];
  readonly chunks: string[] = [];
  readonly otherStrings: string[] = [];
  readonly elements: TableName[] = [];
  readonly attributes: TableName[] = [];
  /** How many additions were read, kept or not. */
  additions = 0;
  /** Roughly the bytes that the entries hold. */
  weight = 0;
}
