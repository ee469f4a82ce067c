import { type Expression, type SqlBool, sql } from "kysely";
import { STILL_CURRENT } from "../spi/index-entry.js";
import { findArchived, unlistArchived } from "./archive.js";
import { eraseLineage } from "./derivation/lineage.js";
import { IS_RETAINED } from "./derivation/origin.js";
import { eraseLearning } from "./erase-learning.js";
import { holdsAnyOf, isNamed } from "./filter-sql.js";
import type { Session } from "./ledger.js";
import { updateStatistics } from "./term-statistics.js";

/** Conditions that must all hold. With none, everything in the bank matches. */
export interface ErasureSelector {
  readonly memoryIds?: readonly string[];
  readonly tags?: readonly string[];
  readonly documentId?: string;
  readonly sessionId?: string;
  readonly saidBefore?: number;
}

/** A selector within a few memories. */
export type SliceSelector = ErasureSelector & { readonly memoryIds: readonly string[] };

export interface Erasure {
  /** How many memories are wholly gone, not counting those that went with their sources. */
  readonly memoryCount: number;
  /** The memories that lost any version. */
  readonly memoryIds: readonly string[];
  readonly versionIds: readonly string[];
}

function conditionsOf({ dialect }: Session, selector: ErasureSelector): Expression<SqlBool>[] {
  const conditions: Expression<SqlBool>[] = [];
  if (selector.memoryIds !== undefined) {
    conditions.push(dialect.isAnyOf("memories.memory_id", selector.memoryIds));
  }
  if (selector.tags !== undefined) {
    conditions.push(holdsAnyOf(dialect, "memories.tags", selector.tags));
  }
  if (selector.documentId !== undefined) {
    conditions.push(isNamed("document_id", selector.documentId));
  }
  if (selector.sessionId !== undefined) {
    conditions.push(isNamed("session_id", selector.sessionId));
  }
  if (selector.saidBefore !== undefined) {
    conditions.push(sql`memories.said_at < ${selector.saidBefore}`);
  }
  return conditions;
}

/**
 * The ids of the memories that have a version that matches. A derived memory is found only by its id:
 * any other selector that matches it matches its sources, which take it with them.
 */
export async function findErasable(
  session: Session,
  bankId: string,
  selector: ErasureSelector,
): Promise<string[]> {
  const rows = await session.db
    .selectFrom("memories")
    .select("memory_id")
    .where("bank_id", "=", bankId)
    .where((eb) => eb.and(conditionsOf(session, selector)))
    .$if(selector.memoryIds === undefined, (query) => query.where(IS_RETAINED))
    .execute();
  return [...new Set(rows.map((row) => row.memory_id))];
}

/** Whether a bank holds any version, be it current, archived or replaced. */
export async function hasVersions({ db }: Session, bankId: string): Promise<boolean> {
  const version = await db
    .selectFrom("memories")
    .select("id")
    .where("bank_id", "=", bankId)
    .limit(1)
    .executeTakeFirst();
  return version !== undefined;
}

/**
 * Deletes, from a locked bank, each memory whose current or archived version matches, with
 * everything derived from it. Of other memories it deletes the earlier versions that match.
 */
export async function eraseMemories(
  session: Session,
  bankId: string,
  selector: SliceSelector,
): Promise<Erasure> {
  const { db, dialect } = session;
  const matching = await db
    .deleteFrom("memories")
    .where("bank_id", "=", bankId)
    .where((eb) => eb.and(conditionsOf(session, selector)))
    .returning([
      "id",
      "memory_id",
      "valid_until",
      "terms",
      "term_count as termCount",
      "speaker",
      "links",
      "derived_from",
    ])
    .execute();
  const current = matching.filter((row) => row.valid_until === STILL_CURRENT);
  const archived = await findArchived(session, bankId, selector.memoryIds);
  const archivedIds = new Set(archived.map((row) => row.version_id));
  // A derived memory has only one version, be it current or retired.
  const last = matching.filter(
    (row) =>
      row.valid_until === STILL_CURRENT || archivedIds.has(row.id) || row.derived_from !== "[]",
  );
  const goneIds = last.map((row) => row.memory_id);
  const isGone = dialect.isAnyOf("memory_id", goneIds);
  const history = await db
    .deleteFrom("memories")
    .where("bank_id", "=", bankId)
    .where(isGone)
    .returning("id")
    .execute();
  const versionIds = [...matching, ...history].map((row) => row.id);

  await db
    .deleteFrom("embeddings")
    .where("bank_id", "=", bankId)
    .where(dialect.isAnyOf("version_id", versionIds))
    .execute();
  await eraseLearning(session, bankId, goneIds);
  await db
    .updateTable("idempotency_keys")
    .set({ item_digest: "" })
    .where("bank_id", "=", bankId)
    .where(isGone)
    .execute();
  await unlistArchived(session, bankId, goneIds);
  const removed = current.map((row) => ({ ...row, links: JSON.parse(row.links) }));
  await updateStatistics(session, bankId, { added: [], removed });
  const memoryIds = [...new Set(matching.map((row) => row.memory_id))];
  const derivedIds = await eraseLineage(session, bankId, versionIds);
  const derived =
    derivedIds.length > 0
      ? await eraseMemories(session, bankId, { memoryIds: derivedIds })
      : undefined;
  return {
    memoryCount: goneIds.length,
    memoryIds: [...memoryIds, ...(derived?.memoryIds ?? [])],
    versionIds: [...versionIds, ...(derived?.versionIds ?? [])],
  };
}
