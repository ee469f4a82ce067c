import { sql } from "kysely";
import { STILL_CURRENT } from "../spi/index-entry.js";
import { type Cue, packCue, unpackCue } from "./cues.js";
import type { Session } from "./ledger.js";
import { prepareInsert } from "./prepare-query.js";
import type { MemoryRecord } from "./records.js";

/** What one recall returned from one bank. */
export interface RecallEvent {
  readonly recallId: string;
  readonly at: number;
  /** Best first. */
  readonly memoryIds: readonly string[];
  readonly cue: Cue | undefined;
}

export interface UsageChange {
  readonly memoryId: string;
  readonly recalls: number;
  readonly feedback: number;
  /** Of the latest of those recalls, if there are any. */
  readonly recalledAt?: number;
}

export type Usage = Pick<MemoryRecord, "recallCount" | "feedback">;

/** The usage of those of these memories that have any. */
export async function loadUsage(
  { db, dialect }: Session,
  bankId: string,
  memoryIds: readonly string[],
): Promise<Map<string, Usage>> {
  const rows = await db
    .selectFrom("memory_usage")
    .select(["memory_id", "recall_count as recallCount", "feedback"])
    .where("bank_id", "=", bankId)
    .where(dialect.isAnyOf("memory_id", memoryIds))
    .execute();
  return new Map(rows.map((row) => [row.memory_id, row]));
}

/** Adds to the counts of a locked bank's memories, and returns the ids of those that still exist. */
export async function addUsage(
  { db, dialect }: Session,
  bankId: string,
  changes: readonly UsageChange[],
): Promise<string[]> {
  const tuples = changes.map((change) => [
    change.memoryId,
    change.recalls,
    change.feedback,
    change.recalledAt ?? null,
  ]);
  const { rows } = await sql<{ memory_id: string }>`
    insert into memory_usage (bank_id, memory_id, recall_count, feedback, last_recalled_at)
    select memories.bank_id, memories.memory_id, cast(change.value ->> 1 as integer),
      cast(change.value ->> 2 as integer), cast(change.value ->> 3 as bigint)
    from ${dialect.jsonElements(JSON.stringify(tuples))} as change
    cross join memories
    where memories.bank_id = ${bankId} and memories.memory_id = change.value ->> 0
      and memories.valid_until = ${STILL_CURRENT}
    on conflict (bank_id, memory_id) do update set
      recall_count = memory_usage.recall_count + excluded.recall_count,
      feedback = memory_usage.feedback + excluded.feedback,
      last_recalled_at = coalesce(excluded.last_recalled_at, memory_usage.last_recalled_at)
    returning memory_id
  `.execute(db);
  return rows.map((row) => row.memory_id);
}

const insertRecall = prepareInsert("recalls", sql`on conflict do nothing`);

/** Records recalls of a locked bank, counts them towards their memories, and returns the new ones. */
export async function insertRecalls(
  session: Session,
  bankId: string,
  events: readonly RecallEvent[],
): Promise<RecallEvent[]> {
  const added: RecallEvent[] = [];
  for (const event of events) {
    const inserted = await insertRecall(session, {
      bank_id: bankId,
      id: event.recallId,
      created_at: event.at,
      memory_ids: JSON.stringify(event.memoryIds),
      cue: event.cue === undefined ? null : packCue(event.cue),
      feedback_at: null,
    });
    // A retry after a commit whose outcome was not heard must not count the recall twice.
    if (inserted.numAffectedRows) {
      added.push(event);
    }
  }
  const changes = new Map<string, UsageChange>();
  for (const { memoryIds, at } of added) {
    for (const memoryId of memoryIds) {
      const recalls = (changes.get(memoryId)?.recalls ?? 0) + 1;
      changes.set(memoryId, { memoryId, recalls, feedback: 0, recalledAt: at });
    }
  }
  await addUsage(session, bankId, [...changes.values()]);
  return added;
}

/** The ids of the memories that a recall returned from a bank, if it is still on record. */
export async function findRecalledIds(
  { db }: Session,
  bankId: string,
  recallId: string,
): Promise<string[] | undefined> {
  const row = await db
    .selectFrom("recalls")
    .select("memory_ids")
    .where("bank_id", "=", bankId)
    .where("id", "=", recallId)
    .executeTakeFirst();
  return row && JSON.parse(row.memory_ids);
}

/** Notes that a recall has had its feedback, and gives its cue. Undefined if it had some already. */
export async function claimFeedback(
  { db }: Session,
  bankId: string,
  recallId: string,
  now: number,
): Promise<Pick<RecallEvent, "cue"> | undefined> {
  const row = await db
    .updateTable("recalls")
    .set({ feedback_at: now })
    .where("bank_id", "=", bankId)
    .where("id", "=", recallId)
    .where("feedback_at", "is", null)
    .returning("cue")
    .executeTakeFirst();
  return row && { cue: row.cue === null ? undefined : unpackCue(row.cue) };
}
