import { sql } from "kysely";
import type { Session } from "../ledger.js";
import type { ErasureCountRow, ReportRow } from "../tables/analytics.js";

export function findReport(
  { db }: Session,
  bankId: string,
  kind: ReportRow["kind"],
): Promise<ReportRow | undefined> {
  return db
    .selectFrom("reports")
    .selectAll()
    .where("bank_id", "=", bankId)
    .where("kind", "=", kind)
    .executeTakeFirst();
}

/** Stores a report of a locked bank, unless a later one is there. */
export async function saveReport({ db }: Session, row: ReportRow): Promise<void> {
  const { made_at, memory_count, body } = row;
  await db
    .insertInto("reports")
    .values(row)
    .onConflict((conflict) =>
      conflict
        .columns(["bank_id", "kind"])
        .doUpdateSet({ made_at, memory_count, body })
        .where("reports.made_at", "<=", made_at),
    )
    .execute();
}

/** The health reports of the banks with the most memories. */
export function loadLargestHealthReports({ db }: Session, limit: number): Promise<ReportRow[]> {
  return db
    .selectFrom("reports")
    .selectAll()
    .where(sql<boolean>`kind = 'health'`)
    .orderBy("memory_count", "desc")
    .orderBy("bank_id")
    .limit(limit)
    .execute();
}

export async function countErasures({ db }: Session, bankId: string): Promise<ErasureCountRow> {
  const row = await db
    .selectFrom("erasure_counts")
    .selectAll()
    .where("bank_id", "=", bankId)
    .executeTakeFirst();
  return row ?? { bank_id: bankId, erasures: 0, memories: 0 };
}

/** Counts an erasure in a locked bank, and deletes the report that may name what was erased. */
export async function noteErasure(
  { db }: Session,
  bankId: string,
  memories: number,
): Promise<void> {
  await db
    .insertInto("erasure_counts")
    .values({ bank_id: bankId, erasures: 1, memories })
    .onConflict((conflict) =>
      conflict.column("bank_id").doUpdateSet((eb) => ({
        erasures: eb("erasure_counts.erasures", "+", 1),
        memories: eb("erasure_counts.memories", "+", memories),
      })),
    )
    .execute();
  await db
    .deleteFrom("reports")
    .where("bank_id", "=", bankId)
    .where("kind", "=", "utilization")
    .execute();
}
