import { type Expression, type SqlBool, sql } from "kysely";
import { type EntryFilter, STILL_CURRENT, validityInstant } from "../spi/index-entry.js";
import { IS_RETAINED } from "./derivation/origin.js";
import { filterConditions, isEmbeddingUnder, isNamed, isValidAt } from "./filter-sql.js";
import type { Session } from "./ledger.js";
import { type EmbeddedRecord, fromRow, type MemoryRecord } from "./records.js";

/** Every read of memories names its bank here, which is what keeps banks apart. */
export interface Scope {
  readonly bankId: string;
  /** The model whose embeddings to load, if any. */
  readonly model?: string | undefined;
  /** Whether to load their token signs too. */
  readonly withSigns?: boolean;
}

/** A place in a conversation: its session id and turn. */
export type Turn = readonly [sessionId: string, turn: number];

interface Selection {
  readonly conditions: readonly Expression<SqlBool>[];
  /** Reads the first `limit` rows in the order of writing. */
  readonly limit?: number;
}

async function select(
  { db }: Session,
  scope: Scope,
  selection: Selection,
): Promise<EmbeddedRecord[]> {
  let query = db
    .selectFrom("memories")
    .leftJoin("memory_usage", (join) =>
      join
        .onRef("memory_usage.bank_id", "=", "memories.bank_id")
        .onRef("memory_usage.memory_id", "=", "memories.memory_id"),
    )
    .leftJoin("embeddings", (join) => join.on(isEmbeddingUnder(scope.model)))
    .selectAll("memories")
    .select(["recall_count", "feedback", "model", "spans", "vectors"])
    .$if(scope.withSigns === true, (selection) => selection.select("signs"))
    .where("memories.bank_id", "=", scope.bankId)
    .where((eb) => eb.and(selection.conditions));
  if (selection.limit !== undefined) {
    query = query.orderBy("memories.sequence").limit(selection.limit);
  }
  const rows = await query.execute();
  return rows.map(fromRow);
}

/** The versions with these ids, current or not, in no set order. Unknown ids are passed over. */
export function loadVersions(
  session: Session,
  scope: Scope,
  ids: readonly string[],
): Promise<EmbeddedRecord[]> {
  return select(session, scope, { conditions: [session.dialect.isAnyOf("memories.id", ids)] });
}

/** The versions of these memories that are current, or were at `asOf`, in no set order. */
export function loadMemories(
  session: Session,
  scope: Scope,
  memoryIds: readonly string[],
  asOf?: number,
): Promise<EmbeddedRecord[]> {
  const conditions = [
    session.dialect.isAnyOf("memories.memory_id", memoryIds),
    isValidAt(validityInstant({ asOf })),
  ];
  return select(session, scope, { conditions });
}

/** The memories at these places in their conversations, as they are or were at `asOf`. */
export function loadTurns(
  session: Session,
  scope: Scope,
  turns: readonly Turn[],
  asOf?: number,
): Promise<EmbeddedRecord[]> {
  // A cross join fixes SQLite's order of work: one look-up for each turn, never a scan of the bank.
  const wantedIds = sql`(
    select near.id
    from ${session.dialect.jsonElements(JSON.stringify(turns))} as wanted
    cross join memories as near
    where near.bank_id = ${scope.bankId} and near.session_id <> ''
      and near.session_id = wanted.value ->> 0 and near.turn = cast(wanted.value ->> 1 as integer)
  )`;
  const isWanted = session.dialect.isAmong("memories.id", wantedIds);
  return select(session, scope, { conditions: [isWanted, isValidAt(validityInstant({ asOf }))] });
}

export async function findDocument(
  session: Session,
  bankId: string,
  documentId: string,
): Promise<MemoryRecord | undefined> {
  const isCurrent = sql<SqlBool>`memories.valid_until = ${STILL_CURRENT}`;
  const conditions = [isNamed("document_id", documentId), isCurrent, IS_RETAINED];
  const [current] = await select(session, { bankId }, { conditions });
  return current;
}

export interface PageQuery {
  /** Absent: every version, current or not. */
  readonly filter?: EntryFilter;
  readonly documentId?: string | undefined;
  /** The `sequence` of the last version of the previous page, or 0. */
  readonly after: number;
  readonly limit: number;
}

/** One page of a bank, in the order of writing. */
export function loadPage(
  session: Session,
  scope: Scope,
  page: PageQuery,
): Promise<EmbeddedRecord[]> {
  const conditions = page.filter ? filterConditions(session.dialect, page.filter) : [];
  conditions.push(sql`memories.sequence > ${page.after}`);
  if (page.documentId !== undefined) {
    conditions.push(isNamed("document_id", page.documentId));
  }
  return select(session, scope, { conditions, limit: page.limit });
}

/** A memory's versions after the one numbered `after`, oldest first. */
export async function loadHistory(
  session: Session,
  bankId: string,
  { memoryId, after, limit }: { memoryId: string; after: number; limit: number },
): Promise<MemoryRecord[]> {
  // The ids are chosen apart, so that the order of writing cannot tempt a scan of the whole bank.
  const wantedIds = sql`(
    select kept.id from memories as kept
    where kept.bank_id = ${bankId} and kept.memory_id = ${memoryId} and kept.version > cast(${after} as bigint)
    order by kept.version limit ${limit}
  )`;
  const conditions = [session.dialect.isAmong("memories.id", wantedIds)];
  const versions = await select(session, { bankId }, { conditions });
  return versions.sort((left, right) => left.version - right.version);
}

/** The ids of the versions that pass a filter and were said last, latest first. */
export async function findLatest(
  { db, dialect }: Session,
  bankId: string,
  filter: EntryFilter,
  limit: number,
): Promise<string[]> {
  const rows = await db
    .selectFrom("memories")
    .select("id")
    .where("bank_id", "=", bankId)
    .where((eb) => eb.and(filterConditions(dialect, filter)))
    .orderBy("said_at", "desc")
    .limit(limit)
    .execute();
  return rows.map((row) => row.id);
}

/** The `revision` of each of these versions that still exists. */
export async function loadRevisions(
  { db, dialect }: Session,
  bankId: string,
  ids: readonly string[],
): Promise<Map<string, number>> {
  const rows = await db
    .selectFrom("memories")
    .select(["id", "revision"])
    .where("bank_id", "=", bankId)
    .where(dialect.isAnyOf("id", ids))
    .execute();
  return new Map(rows.map((row) => [row.id, row.revision]));
}
