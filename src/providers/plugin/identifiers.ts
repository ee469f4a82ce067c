import { printableLine } from "../../text/printable.js";

/** The protocol's limit for a model's id. */
const MAX_TOKEN_LENGTH = 255;

/** Several times the longest id or bank id that the host makes. */
const MAX_ID_LENGTH = 1024;

/** Whether a model's id or a store's identity is fit for the ledger and the log. */
export function isToken(text: string): boolean {
  return text !== "" && text.length <= MAX_TOKEN_LENGTH && printableLine(text) === text;
}

/** Whether an id can be looked up. PostgreSQL would fail the whole query for a NUL. */
export function isId(text: string): boolean {
  return text !== "" && text.length <= MAX_ID_LENGTH && !text.includes("\0");
}

export function areDistinct(texts: readonly string[]): boolean {
  return new Set(texts).size === texts.length;
}
