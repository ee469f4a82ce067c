import { type Expression, type SqlBool, sql } from "kysely";
import { type EntryFilter, validityInstant } from "../spi/index-entry.js";
import type { SqlDialect } from "./ledger.js";

/** Whether a column that holds a JSON array of strings has any of `values`. */
export function holdsAnyOf(
  dialect: SqlDialect,
  column: string,
  values: readonly string[],
): Expression<SqlBool> {
  const elements = dialect.jsonStrings(sql.ref(column));
  return sql`exists (select 1 from ${elements} as element where ${dialect.isAnyOf("element.value", values)})`;
}

/** Equality with a value that is not empty, spelled so that the column's partial index serves it. */
export function isNamed(column: "session_id" | "document_id", name: string): Expression<SqlBool> {
  const reference = sql.ref(`memories.${column}`);
  return sql`${reference} = ${name} and ${reference} <> ''`;
}

export function isValidAt(instant: number): Expression<SqlBool> {
  return sql`memories.valid_from <= ${instant} and memories.valid_until > ${instant}`;
}

/** `matchesFilter`, as conditions on the `memories` table. */
export function filterConditions(dialect: SqlDialect, filter: EntryFilter): Expression<SqlBool>[] {
  const conditions = [isValidAt(validityInstant(filter))];
  if (filter.tags?.length) {
    conditions.push(holdsAnyOf(dialect, "memories.tags", filter.tags));
  }
  if (filter.factTypes?.length) {
    conditions.push(dialect.isAnyOf("memories.fact_type", filter.factTypes));
  }
  if (filter.categories?.length) {
    conditions.push(dialect.isAnyOf("memories.category", filter.categories));
  }
  if (filter.sessionId !== undefined) {
    conditions.push(isNamed("session_id", filter.sessionId));
  }
  for (const token of filter.metadataTokens ?? []) {
    conditions.push(holdsAnyOf(dialect, "memories.metadata_tokens", [token]));
  }
  if (filter.saidFrom !== undefined) {
    conditions.push(sql`memories.said_at >= ${filter.saidFrom}`);
  }
  if (filter.saidTo !== undefined) {
    conditions.push(sql`memories.said_at <= ${filter.saidTo}`);
  }
  return conditions;
}

/** Joins a version to its embedding under a model. With no model, no row matches. */
export function isEmbeddingUnder(model = ""): Expression<SqlBool> {
  return sql`embeddings.bank_id = memories.bank_id and embeddings.version_id = memories.id
    and embeddings.model = ${model}`;
}
