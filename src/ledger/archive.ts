import { sql } from "kysely";
import { STILL_CURRENT } from "../spi/index-entry.js";
import { isNamed } from "./filter-sql.js";
import type { Session } from "./ledger.js";
import { loadVersions } from "./read-memories.js";
import type { MemoryRecord } from "./records.js";
import type { BankRow } from "./schema.js";
import type { ArchiveRow } from "./tables/governance.js";
import { updateStatistics } from "./term-statistics.js";

/** Ends these current versions of a locked bank, with none to follow, and lists them as archived. */
export async function archiveVersions(
  session: Session,
  bank: BankRow,
  versionIds: readonly string[],
): Promise<void> {
  const { db, dialect } = session;
  const ended = await db
    .updateTable("memories")
    .set((eb) => ({ valid_until: bank.written_at, revision: eb("revision", "+", 1) }))
    .where("bank_id", "=", bank.id)
    .where(dialect.isAnyOf("id", versionIds))
    .returning(["terms", "term_count as termCount", "speaker", "links"])
    .execute();
  await db
    .insertInto("archive")
    .columns(["bank_id", "memory_id", "version_id"])
    .expression(
      db
        .selectFrom("memories")
        .select(["bank_id", "memory_id", "id"])
        .where("bank_id", "=", bank.id)
        .where(dialect.isAnyOf("id", versionIds)),
    )
    .execute();
  const removed = ended.map((row) => ({ ...row, links: JSON.parse(row.links) }));
  await updateStatistics(session, bank.id, { added: [], removed });
}

/** Those of these memories that are archived. */
export function findArchived(
  { db, dialect }: Session,
  bankId: string,
  memoryIds: readonly string[],
): Promise<ArchiveRow[]> {
  return db
    .selectFrom("archive")
    .selectAll()
    .where("bank_id", "=", bankId)
    .where(dialect.isAnyOf("memory_id", memoryIds))
    .execute();
}

/** Takes memories of a locked bank off the list, as they are erased or get a new version. */
export async function unlistArchived(
  { db, dialect }: Session,
  bankId: string,
  memoryIds: readonly string[],
): Promise<void> {
  await db
    .deleteFrom("archive")
    .where("bank_id", "=", bankId)
    .where(dialect.isAnyOf("memory_id", memoryIds))
    .execute();
}

/** The last version of a document that has no current one, which means that it is archived. */
export async function findArchivedDocument(
  session: Session,
  bankId: string,
  documentId: string,
): Promise<MemoryRecord | undefined> {
  const last = await session.db
    .selectFrom("memories")
    .select("id")
    .where("bank_id", "=", bankId)
    .where(isNamed("document_id", documentId))
    .where("valid_until", "<", STILL_CURRENT)
    .where(
      sql<boolean>`id = (
        select version_id from archive
        where archive.bank_id = memories.bank_id and archive.memory_id = memories.memory_id
      )`,
    )
    .executeTakeFirst();
  return last && (await loadVersions(session, { bankId }, [last.id]))[0];
}

/** One page of a bank's archive, by memory id. */
export async function loadArchivePage(
  session: Session,
  bankId: string,
  page: { readonly after: string; readonly limit: number },
): Promise<MemoryRecord[]> {
  const rows = await session.db
    .selectFrom("archive")
    .select("version_id")
    .where("bank_id", "=", bankId)
    .where("memory_id", ">", page.after)
    .orderBy("memory_id")
    .limit(page.limit)
    .execute();
  const versionIds = rows.map((row) => row.version_id);
  const records = await loadVersions(session, { bankId }, versionIds);
  return records.sort((left, right) => (left.memoryId < right.memoryId ? -1 : 1));
}
