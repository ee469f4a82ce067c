import { holdsAnyOf } from "./filter-sql.js";
import type { Session } from "./ledger.js";
import { eraseVerdicts } from "./lessons.js";
import { deleteMentions } from "./link-sources.js";
import { eraseLinks } from "./links.js";

/** Deletes the memories' counts, and the cues of the queries that found them, which may give them away. */
async function eraseUsage(
  { db, dialect }: Session,
  bankId: string,
  memoryIds: readonly string[],
): Promise<void> {
  const used = await db
    .deleteFrom("memory_usage")
    .where("bank_id", "=", bankId)
    .where(dialect.isAnyOf("memory_id", memoryIds))
    .returning("memory_id")
    .execute();
  const usedIds = used.map((row) => row.memory_id);
  const other = await db
    .selectFrom("memories")
    .select("id")
    .where("bank_id", "=", bankId)
    .limit(1)
    .executeTakeFirst();
  const isBankEmpty = other === undefined;
  if (isBankEmpty || usedIds.length > 0) {
    await db
      .updateTable("recalls")
      .set({ cue: null })
      .where("bank_id", "=", bankId)
      .where("cue", "is not", null)
      .$if(!isBankEmpty, (query) => query.where(holdsAnyOf(dialect, "recalls.memory_ids", usedIds)))
      .execute();
  }
}

/** Deletes the counts, links and lessons of memories that are wholly gone from a locked bank. */
export async function eraseLearning(
  session: Session,
  bankId: string,
  memoryIds: readonly string[],
): Promise<void> {
  if (memoryIds.length > 0) {
    await eraseUsage(session, bankId, memoryIds);
    await eraseLinks(session, bankId, memoryIds);
    await deleteMentions(session, bankId, memoryIds);
    await eraseVerdicts(session, bankId, memoryIds);
  }
}
