import { sql } from "kysely";
import { isNamed } from "../filter-sql.js";
import type { Session } from "../ledger.js";
import { loadVersions } from "../read-memories.js";
import type { MemoryRecord, MemoryVersion } from "../records.js";
import type { UsageRow } from "../schema.js";
import type { JobProgress } from "./export-derivation.js";

/* The queries that only an import needs. Those that write need the bank locked. */

/** A memory's version with the highest number, be it current or not. */
export async function findLastVersion(
  session: Session,
  bankId: string,
  memoryId: string,
): Promise<MemoryRecord | undefined> {
  const last = await session.db
    .selectFrom("memories")
    .select("id")
    .where("bank_id", "=", bankId)
    .where("memory_id", "=", memoryId)
    .orderBy("version", "desc")
    .limit(1)
    .executeTakeFirst();
  return last && (await loadVersions(session, { bankId }, [last.id]))[0];
}

/** Those of these memories that have any version. */
export async function findKnownMemories(
  { db, dialect }: Session,
  bankId: string,
  memoryIds: readonly string[],
): Promise<Set<string>> {
  const rows = await db
    .selectFrom("memories")
    .select("memory_id")
    .where("bank_id", "=", bankId)
    .where(dialect.isAnyOf("memory_id", [...new Set(memoryIds)]))
    .execute();
  return new Set(rows.map((row) => row.memory_id));
}

export async function isTurnTaken(
  { db }: Session,
  bankId: string,
  sessionId: string,
  turn: number,
): Promise<boolean> {
  const holder = await db
    .selectFrom("memories")
    .select("id")
    .where("bank_id", "=", bankId)
    .where(isNamed("session_id", sessionId))
    .where("turn", "=", turn)
    .limit(1)
    .executeTakeFirst();
  return holder !== undefined;
}

/** Lists a memory as archived, whose last version was stored as one that has ended. */
export async function listArchived({ db }: Session, version: MemoryVersion): Promise<void> {
  await db
    .insertInto("archive")
    .values({ bank_id: version.bankId, memory_id: version.memoryId, version_id: version.id })
    .execute();
}

/** Sets memories' counts, where `addUsage` adds to them. No memory may be given twice. */
export async function setUsage({ db }: Session, rows: readonly UsageRow[]): Promise<void> {
  if (rows.length > 0) {
    await db
      .insertInto("memory_usage")
      .values([...rows])
      .onConflict((conflict) =>
        conflict.columns(["bank_id", "memory_id"]).doUpdateSet({
          recall_count: sql`excluded.recall_count`,
          last_recalled_at: sql`excluded.last_recalled_at`,
          feedback: sql`excluded.feedback`,
        }),
      )
      .execute();
  }
}

/** Records work that an LLM did elsewhere, so that queueing it adds nothing. */
export async function insertJobs(
  { db }: Session,
  jobs: readonly (JobProgress & { readonly version: MemoryVersion })[],
  now: number,
): Promise<void> {
  if (jobs.length === 0) {
    return;
  }
  const unclaimed = { available_at: now, claim_id: "", attempts: 0, problem: "", piece_tokens: 0 };
  await db
    .insertInto("derivation_jobs")
    .values(
      jobs.map(({ version, kind, done, read_length }) => ({
        ...unclaimed,
        bank_id: version.bankId,
        version_id: version.id,
        memory_id: version.memoryId,
        kind,
        state: done ? "done" : "pending",
        read_length,
      })),
    )
    .onConflict((conflict) => conflict.doNothing())
    .execute();
}
