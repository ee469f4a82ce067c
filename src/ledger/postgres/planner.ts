import { sql } from "kysely";
import type { Session } from "../ledger.js";
import type { MemoryRow, Schema } from "../schema.js";

/*
 * Each of the ledger's queries is written for one index. Left to itself, the planner takes a bank
 * that its statistics have not met for an empty one, and reads all of it for each look-up. So it
 * is made to plan without seeing the values, and as if every bank were the largest.
 */

/** What every transaction of the ledger runs under. */
export const PLANNER_SETTINGS = {
  plan_cache_mode: "force_generic_plan",
  enable_seqscan: "off",
  enable_bitmapscan: "off",
  enable_hashjoin: "off",
  enable_mergejoin: "off",
};

const TABLES_BY_BANK: readonly (keyof Schema)[] = [
  "memories",
  "embeddings",
  "terms",
  "memory_usage",
  "recalls",
  "memory_links",
  "mentions",
  "lessons",
  "lesson_keys",
  "idempotency_keys",
  "outbox",
  "changes",
  "meters",
  "archive",
  "derivation_jobs",
  "lineage",
  "successors",
  "activity",
  "reports",
  "events",
];

/** Statistics hold sample values, which would outlive a forget. */
const PRIVATE_COLUMNS: readonly (keyof MemoryRow)[] = [
  "text",
  "terms",
  "links",
  "speaker",
  "source",
  "tags",
  "metadata",
  "metadata_tokens",
];

/** Few enough that adding and deleting them does not set off autovacuum, which waits for 50. */
const PLACEHOLDER_ROWS = 10;

/**
 * ANALYZE records nothing of an empty table, so a first import would be planned blindly until
 * autovacuum came by. Placeholders give it the shape to expect: one bank, model and index,
 * and all else distinct.
 */
async function seedStatistics({ db }: Session, name: keyof Schema): Promise<void> {
  const table = sql.table(name);
  const { numAffectedRows } = await sql`
    insert into ${table}
    select placeholder.*
    from generate_series(1, ${sql.lit(PLACEHOLDER_ROWS)}) as number,
      json_populate_record(null::${table}, (
        select json_object_agg(
          attname, case when attname in ('bank_id', 'model', 'target') then '' else number::text end
        )
        from pg_attribute where attrelid = cast(${name} as regclass)
      )) as placeholder
    where not exists (select from ${table})
  `.execute(db);
  await sql`analyze ${table}`.execute(db);
  // In a table that was not empty, rows with no bank are the service's own.
  if (numAffectedRows) {
    await sql`delete from ${table} where bank_id = ''`.execute(db);
  }
}

/** Sets how the tables' statistics are gathered. It follows each migration. */
export async function configureStatistics(session: Session): Promise<void> {
  const { db } = session;
  for (const column of PRIVATE_COLUMNS) {
    await sql`alter table memories alter ${sql.ref(column)} set statistics 0`.execute(db);
  }
  await sql`alter table terms alter term set statistics 0`.execute(db);
  await sql`alter table mentions alter entity set statistics 0`.execute(db);
  await sql`alter table recalls alter cue set statistics 0`.execute(db);
  await sql`alter table lessons alter cue set statistics 0`.execute(db);
  await sql`alter table lesson_keys alter key set statistics 0`.execute(db);
  await sql`alter table embeddings alter vectors set statistics 0`.execute(db);
  await sql`alter table reports alter body set statistics 0`.execute(db);
  for (const table of TABLES_BY_BANK) {
    await sql`alter table ${sql.table(table)} alter bank_id set (n_distinct = 1)`.execute(db);
    await seedStatistics(session, table);
  }
}
