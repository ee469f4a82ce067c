import { sql } from "kysely";
import { STILL_CURRENT, validityInstant } from "../spi/index-entry.js";
import { isValidAt } from "./filter-sql.js";
import type { Session } from "./ledger.js";

export interface Mention {
  readonly entity: string;
  readonly memoryId: string;
  readonly weight: number;
}

/** A memory with the vector of its first chunk. */
export interface Opening {
  readonly memoryId: string;
  readonly vector: Float32Array;
}

export interface RecentQuery {
  readonly bankId: string;
  readonly model: string;
  readonly dimensions: number;
  /** The `sequence` before which to look. */
  readonly before: number;
  readonly limit: number;
}

/** The current memories among the last versions written. Long ones cost no more than short ones. */
export async function loadRecentOpenings({ db }: Session, query: RecentQuery): Promise<Opening[]> {
  const { bankId, model, before, limit } = query;
  const length = sql.lit(query.dimensions * Float32Array.BYTES_PER_ELEMENT);
  const { rows } = await sql<{ memory_id: string; opening: Uint8Array | null }>`
    select memory_id, (
      select substr(vectors, 1, ${length}) from embeddings
      where embeddings.bank_id = ${bankId} and version_id = memories.id and model = ${model}
    ) as opening
    from memories
    where bank_id = ${bankId} and sequence < ${before} and sequence >= ${before - limit}
      and valid_until = ${STILL_CURRENT}
    order by sequence
  `.execute(db);
  // The copy starts at an offset that floats can start at.
  return rows.flatMap(({ memory_id: memoryId, opening }) =>
    opening === null ? [] : { memoryId, vector: new Float32Array(new Uint8Array(opening).buffer) },
  );
}

export function loadMentions(
  { db, dialect }: Session,
  bankId: string,
  entities: readonly string[],
): Promise<Mention[]> {
  return db
    .selectFrom("mentions")
    .select(["entity", "memory_id as memoryId", "weight"])
    .where("bank_id", "=", bankId)
    .where(dialect.isAnyOf("entity", entities))
    .orderBy("entity")
    .orderBy("memory_id")
    .execute();
}

export async function insertMentions(
  { db, dialect }: Session,
  bankId: string,
  mentions: readonly Mention[],
): Promise<void> {
  const rows = mentions.map(({ entity, memoryId, weight }) => [entity, memoryId, weight]);
  await sql`
    insert into mentions (bank_id, entity, memory_id, weight)
    select ${bankId}, value ->> 0, value ->> 1, cast(value ->> 2 as double precision)
    from ${dialect.jsonElements(JSON.stringify(rows))} where true
    on conflict do nothing
  `.execute(db);
}

export async function deleteMentions(
  { db, dialect }: Session,
  bankId: string,
  memoryIds: readonly string[],
): Promise<void> {
  await db
    .deleteFrom("mentions")
    .where("bank_id", "=", bankId)
    .where(dialect.isAnyOf("memory_id", memoryIds))
    .execute();
}

/** For each of these memories that is current, or was at `asOf`, the id of that version. */
export async function findVersionIds(
  { db, dialect }: Session,
  bankId: string,
  memoryIds: readonly string[],
  asOf?: number,
): Promise<Map<string, string>> {
  if (memoryIds.length === 0) {
    return new Map();
  }
  const rows = await db
    .selectFrom("memories")
    .select(["memory_id", "id"])
    .where("bank_id", "=", bankId)
    .where(dialect.isAnyOf("memory_id", memoryIds))
    .where(isValidAt(validityInstant({ asOf })))
    .execute();
  return new Map(rows.map((row) => [row.memory_id, row.id]));
}
