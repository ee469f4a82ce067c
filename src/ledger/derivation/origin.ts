import { type SqlBool, sql } from "kysely";
import type { MemoryDraft } from "../records.js";

/**
 * The metadata token of every extracted fact, by which any index can be searched for facts alone.
 * A caller's tokens are digests, and longer.
 */
export const FACT_TOKEN = "extracted";

/** Holds for the rows of `memories` that a caller wrote. */
export const IS_RETAINED = sql<SqlBool>`memories.derived_from = '[]'`;

export function isDerived({ derivedFrom }: Pick<MemoryDraft, "derivedFrom">): boolean {
  return derivedFrom.length > 0;
}
