import { type SqlBool, sql } from "kysely";
import { STILL_CURRENT } from "../spi/index-entry.js";
import { IS_RETAINED } from "./derivation/origin.js";
import type { Session } from "./ledger.js";

/** What the lifecycle needs to know of a memory. */
export interface MemoryAge {
  readonly memoryId: string;
  /** Of its last version. */
  readonly versionId: string;
  readonly isArchived: boolean;
  readonly factType: string;
  readonly tags: readonly string[];
  /** When its oldest version was written. */
  readonly storedAt: number;
  /** When it was last written or restored, or it or anything derived from it recalled. */
  readonly usedAt: number;
}

/** A stretch of a bank's order of writing. `after` is excluded, and `through` included. */
export interface SequenceRange {
  readonly after: number;
  readonly through: number;
}

/** The range that holds the next `size` versions of a bank, or undefined if there are none. */
export async function findNextRange(
  { db }: Session,
  bankId: string,
  after: number,
  size: number,
): Promise<SequenceRange | undefined> {
  const rows = await db
    .selectFrom("memories")
    .select("sequence")
    .where("bank_id", "=", bankId)
    .where("sequence", ">", after)
    .orderBy("sequence")
    .limit(size)
    .execute();
  const last = rows.at(-1);
  return last && { after, through: last.sequence };
}

/** The current and archived memories whose last version is in a range. Derived ones follow their sources. */
export async function loadAges(
  { db }: Session,
  bankId: string,
  range: SequenceRange,
): Promise<MemoryAge[]> {
  const storedAt = sql<number>`(
    select valid_from from memories as oldest
    where oldest.bank_id = memories.bank_id and oldest.memory_id = memories.memory_id
    order by oldest.version limit 1
  )`;
  const recalledAt = sql<number | null>`(
    select last_recalled_at from memory_usage
    where memory_usage.bank_id = memories.bank_id and memory_usage.memory_id = memories.memory_id
  )`;
  const derivedRecalledAt = sql<number | null>`(
    select max((
      select last_recalled_at from memory_usage
      where memory_usage.bank_id = lineage.bank_id and memory_usage.memory_id = lineage.derived_id
    ))
    from lineage where lineage.bank_id = memories.bank_id and source_version_id = memories.id
  )`;
  const isLast = sql<SqlBool>`(valid_until = ${STILL_CURRENT} or id = (
    select version_id from archive
    where archive.bank_id = memories.bank_id and archive.memory_id = memories.memory_id
  ))`;
  const rows = await db
    .selectFrom("memories")
    .select(["id", "memory_id", "valid_from", "valid_until", "fact_type", "tags"])
    .select([storedAt.as("stored_at"), recalledAt.as("recalled_at")])
    .select(derivedRecalledAt.as("derived_recalled_at"))
    .where("bank_id", "=", bankId)
    .where("sequence", ">", range.after)
    .where("sequence", "<=", range.through)
    .where(isLast)
    .where(IS_RETAINED)
    .orderBy("sequence")
    .execute();
  return rows.map((row) => ({
    memoryId: row.memory_id,
    versionId: row.id,
    isArchived: row.valid_until !== STILL_CURRENT,
    factType: row.fact_type,
    tags: JSON.parse(row.tags),
    storedAt: row.stored_at,
    usedAt: Math.max(row.valid_from, row.recalled_at ?? 0, row.derived_recalled_at ?? 0),
  }));
}
