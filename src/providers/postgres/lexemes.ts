import { createHash } from "node:crypto";
import type { EntryAttributes, EntryFilter } from "../../spi/index-entry.js";

/** 96 bits, which no two words will share. */
const LEXEME_LENGTH = 16;

type LexemeKind = "term" | "bank" | "tag" | "factType" | "category" | "session" | "metadata";

/** Gives the lexeme that stands for a value within one bank. */
export type Lexicon = (kind: LexemeKind, value: string) => string;

/**
 * A lexeme is a hash of a value and its bank. So any text matches exactly, none can be taken for
 * search syntax, and a bank's lists in the GIN index hold no other bank's rows.
 */
export function createLexicon(namespace: string, bankId: string): Lexicon {
  return (kind, value) =>
    createHash("sha256")
      .update(JSON.stringify([namespace, bankId, kind, value]))
      .digest("base64url")
      .slice(0, LEXEME_LENGTH);
}

/** An entry's bank and attributes, as a `tsvector`. */
export function toLabels(lexicon: Lexicon, attributes: EntryAttributes): string {
  return [
    lexicon("bank", ""),
    lexicon("factType", attributes.factType),
    lexicon("category", attributes.category),
    lexicon("session", attributes.sessionId),
    ...attributes.tags.map((tag) => lexicon("tag", tag)),
    ...attributes.metadataTokens.map((token) => lexicon("metadata", token)),
  ].join(" ");
}

/** The `tsquery` for the labels of the bank's entries that pass a filter, apart from its times. */
export function toLabelQuery(lexicon: Lexicon, filter: EntryFilter): string {
  const anyOf = (kind: LexemeKind, values: readonly string[] = []): string =>
    values.map((value) => lexicon(kind, value)).join(" | ");
  const conditions = [
    anyOf("tag", filter.tags),
    anyOf("factType", filter.factTypes),
    anyOf("category", filter.categories),
    filter.sessionId === undefined ? "" : lexicon("session", filter.sessionId),
    ...(filter.metadataTokens ?? []).map((token) => lexicon("metadata", token)),
  ].filter((condition) => condition !== "");
  return conditions.map((condition) => `(${condition})`).join(" & ") || lexicon("bank", "");
}
