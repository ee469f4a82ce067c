import { sql } from "kysely";
import { STILL_CURRENT } from "../../spi/index-entry.js";
import type { Session } from "../ledger.js";
import type { MemoryRow } from "../schema.js";

/** What a census reads of one version. */
export interface CensusRow
  extends Pick<
    MemoryRow,
    "memory_id" | "version" | "valid_until" | "fact_type" | "tags" | "links"
  > {
  readonly is_archived: number;
  readonly recall_count: number | null;
  readonly last_recalled_at: number | null;
  /** 0 unless sizes were asked for. */
  readonly bytes: number;
}

export interface CensusPage {
  readonly after: Pick<CensusRow, "memory_id" | "version"> | undefined;
  readonly limit: number;
  readonly withSizes: boolean;
}

const BYTES = sql`octet_length(text) + octet_length(metadata) + octet_length(terms) + coalesce((
  select sum(octet_length(vectors) + coalesce(octet_length(signs), 0)) from embeddings
  where embeddings.bank_id = memories.bank_id and embeddings.version_id = memories.id
), 0)`;

/** The next versions of a bank, by memory id. */
export async function loadCensusRows(
  { db }: Session,
  bankId: string,
  { after, limit, withSizes }: CensusPage,
): Promise<CensusRow[]> {
  const { rows } = await sql<CensusRow>`
    select memories.memory_id, version, valid_until, fact_type, tags, links,
      recall_count, last_recalled_at, ${withSizes ? BYTES : sql`0`} as bytes,
      case when valid_until = ${STILL_CURRENT} then 0 else (
        select count(*) from archive
        where archive.bank_id = memories.bank_id and archive.memory_id = memories.memory_id
          and archive.version_id = memories.id
      ) end as is_archived
    from memories
    left join memory_usage
      on memory_usage.bank_id = memories.bank_id and memory_usage.memory_id = memories.memory_id
    where memories.bank_id = ${bankId}
      and (memories.memory_id, version) > (${after?.memory_id ?? ""}, ${after?.version ?? 0})
    order by memories.memory_id, version
    limit ${limit}
  `.execute(db);
  return rows;
}

/** The first characters of those of these memories that are current, by memory id. */
export async function loadExcerpts(
  { db, dialect }: Session,
  bankId: string,
  memoryIds: readonly string[],
  length: number,
): Promise<Map<string, string>> {
  const rows = await db
    .selectFrom("memories")
    .select(["memory_id", sql<string>`substr(text, 1, ${sql.lit(length)})`.as("excerpt")])
    .where("bank_id", "=", bankId)
    .where(dialect.isAnyOf("memory_id", memoryIds))
    .where("valid_until", "=", STILL_CURRENT)
    .execute();
  return new Map(rows.map((row) => [row.memory_id, row.excerpt]));
}
