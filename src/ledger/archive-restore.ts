import { STILL_CURRENT } from "../spi/index-entry.js";
import { findArchived, unlistArchived } from "./archive.js";
import type { Session } from "./ledger.js";
import { loadVersions } from "./read-memories.js";
import { type MemoryVersion, toRow } from "./records.js";
import type { BankRow } from "./schema.js";
import { updateStatistics } from "./term-statistics.js";

async function copyEmbeddings(
  { db }: Session,
  from: MemoryVersion,
  versionId: string,
): Promise<void> {
  const copies = db
    .selectFrom("embeddings")
    .select((eb) => [
      "bank_id",
      eb.val(versionId).as("version_id"),
      "model",
      "spans",
      "vectors",
      "signs",
    ])
    .where("bank_id", "=", from.bankId)
    .where("version_id", "=", from.id);
  await db
    .insertInto("embeddings")
    .columns(["bank_id", "version_id", "model", "spans", "vectors", "signs"])
    .expression(copies)
    .execute();
}

/** Gives each of these memories of a locked bank, if it is archived, a copy of its last version. */
export async function restoreArchived(
  session: Session,
  bank: BankRow,
  memoryIds: readonly string[],
  newId: () => string,
): Promise<MemoryVersion[]> {
  const { db } = session;
  const archived = await findArchived(session, bank.id, memoryIds);
  const versionIds = archived.map((row) => row.version_id);
  const records = await loadVersions(session, { bankId: bank.id }, versionIds);
  const added: MemoryVersion[] = [];
  for (const record of records.toSorted((left, right) => left.sequence - right.sequence)) {
    const version: MemoryVersion = {
      ...record,
      id: newId(),
      version: record.version + 1,
      sequence: bank.last_sequence + added.length + 1,
      revision: 1,
      validFrom: bank.written_at,
      validUntil: STILL_CURRENT,
    };
    await db.insertInto("memories").values(toRow(version)).execute();
    await copyEmbeddings(session, record, version.id);
    added.push(version);
  }
  await unlistArchived(session, bank.id, memoryIds);
  await updateStatistics(session, bank.id, { added, removed: [] });
  await db
    .updateTable("banks")
    .set({ last_sequence: bank.last_sequence + added.length })
    .where("id", "=", bank.id)
    .execute();
  return added;
}
