import { sql } from "kysely";
import type { Session } from "./ledger.js";

/** What an index should hold of one version. */
export interface VersionStamp {
  readonly id: string;
  readonly revision: number;
  /** False if it has no embedding under the model that was asked about. */
  readonly isEmbedded: boolean;
}

export interface StampQuery {
  readonly bankId: string;
  /** Absent: embeddings do not matter. */
  readonly model: string | undefined;
  /** The last id of the previous page, or "". */
  readonly after: string;
  readonly limit: number;
}

/** One page of a bank's versions, current or not, by id and without their text. */
export async function loadStamps({ db }: Session, query: StampQuery): Promise<VersionStamp[]> {
  const rows = await db
    .selectFrom("memories")
    .leftJoin("embeddings", (join) =>
      join
        .onRef("embeddings.bank_id", "=", "memories.bank_id")
        .onRef("embeddings.version_id", "=", "memories.id")
        .on("embeddings.model", "=", query.model ?? ""),
    )
    .select(["memories.id", "revision", "model"])
    .where("memories.bank_id", "=", query.bankId)
    .where("memories.id", ">", query.after)
    .orderBy("memories.id")
    .limit(query.limit)
    .execute();
  return rows.map(({ id, revision, model }) => ({
    id,
    revision,
    isEmbedded: query.model === undefined || model !== null,
  }));
}

/** The id of the first bank after `after`. Pass "" for the first of all. */
export async function findNextBank({ db }: Session, after: string): Promise<string | undefined> {
  const bank = await db
    .selectFrom("banks")
    .select("id")
    .where("id", ">", after)
    .orderBy("id")
    .limit(1)
    .executeTakeFirst();
  return bank?.id;
}

export interface Backlog {
  readonly pending: number;
  /** Those that no writer is applying itself, and that are left to the workers. */
  readonly overdue: number;
  /** The fewest times that any overdue task has failed. */
  readonly fewestAttempts: number;
}

/** Counts an index's outbox tasks, in one bank or in all. */
export async function countTasks(
  { db }: Session,
  target: string,
  bankId?: string,
): Promise<Backlog> {
  let query = db
    .selectFrom("outbox")
    .select([
      sql<number>`cast(count(*) as integer)`.as("pending"),
      sql<number>`cast(coalesce(sum(overdue), 0) as integer)`.as("overdue"),
      sql<number>`coalesce(min(case when overdue = 1 then attempts end), 0)`.as("fewestAttempts"),
    ])
    .where("target", "=", target);
  if (bankId !== undefined) {
    query = query.where("bank_id", "=", bankId);
  }
  return await query.executeTakeFirstOrThrow();
}

/** Counts the tasks that are left to the workers, of all indexes and banks. */
export async function countOverdueTasks({ db }: Session): Promise<number> {
  const { count } = await db
    .selectFrom("outbox")
    .select(sql<number>`cast(count(*) as integer)`.as("count"))
    .where("overdue", "=", 1)
    .executeTakeFirstOrThrow();
  return count;
}

export interface TaskPage {
  /** The last id of the previous page, or 0. */
  readonly after: number;
  readonly limit: number;
}

/** One page of an index's outbox tasks, by id. */
export function loadTasks(
  { db }: Session,
  target: string,
  page: TaskPage,
): Promise<{ id: number; bankId: string; versionId: string }[]> {
  return db
    .selectFrom("outbox")
    .select(["id", "bank_id as bankId", "version_id as versionId"])
    .where("target", "=", target)
    .where("id", ">", page.after)
    .orderBy("id")
    .limit(page.limit)
    .execute();
}
