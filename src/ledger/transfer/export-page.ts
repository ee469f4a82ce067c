import { findArchived } from "../archive.js";
import { isDerived } from "../derivation/origin.js";
import type { Session } from "../ledger.js";
import { type Link, loadLinks } from "../links.js";
import { loadPage } from "../read-memories.js";
import type { EmbeddedRecord } from "../records.js";
import type { Cut } from "./cut.js";
import { type Derivation, loadDerivations } from "./export-derivation.js";

/** A version as it stood at a cut, with all that the ledger knows of it. */
export interface ExportedVersion extends Derivation {
  readonly record: EmbeddedRecord;
  /** Undefined if it was current. */
  readonly endedAt: number | undefined;
  readonly isArchived: boolean;
  /** What belongs to the memory and not to a version goes with its last version. */
  readonly learned?: { readonly links: Link[]; readonly lastRecalledAt: number | undefined };
}

export interface ExportQuery {
  readonly model: string | undefined;
  /** The `sequence` of the last version of the previous page, or 0. */
  readonly after: number;
  readonly limit: number;
}

/** Of versions that had ended by the cut, the ids of those that were archived then. */
async function findArchivedAt(
  session: Session,
  cut: Cut,
  ended: readonly EmbeddedRecord[],
): Promise<Set<string>> {
  const memoryIds = ended.map(({ memoryId }) => memoryId);
  const listed = await findArchived(session, cut.bankId, memoryIds);
  const ids = new Set(listed.map((row) => row.version_id));
  const versions = await session.db
    .selectFrom("memories")
    .select(["memory_id", "version", "sequence"])
    .where("bank_id", "=", cut.bankId)
    .where(session.dialect.isAnyOf("memory_id", memoryIds))
    .execute();
  // One whose next version came after the cut has been restored since.
  for (const next of versions.filter(({ sequence }) => sequence > cut.sequence)) {
    for (const { id, memoryId, version } of ended) {
      if (memoryId === next.memory_id && version === next.version - 1) {
        ids.add(id);
      }
    }
  }
  return ids;
}

async function loadRecallTimes(
  { db, dialect }: Session,
  bankId: string,
  memoryIds: readonly string[],
): Promise<Map<string, number | undefined>> {
  const rows = await db
    .selectFrom("memory_usage")
    .select(["memory_id", "last_recalled_at"])
    .where("bank_id", "=", bankId)
    .where(dialect.isAnyOf("memory_id", memoryIds))
    .execute();
  return new Map(rows.map((row) => [row.memory_id, row.last_recalled_at ?? undefined]));
}

/** The next versions from before a cut, in the order of writing. Empty when there are no more. */
export async function loadExportPage(
  session: Session,
  cut: Cut,
  { model, after, limit }: ExportQuery,
): Promise<ExportedVersion[]> {
  const { bankId } = cut;
  const page = await loadPage(session, { bankId, model, withSigns: true }, { after, limit });
  const records = page.filter(({ sequence }) => sequence <= cut.sequence);
  const memoryIds = records.map(({ memoryId }) => memoryId);
  const hasEnded = ({ validUntil }: EmbeddedRecord): boolean => validUntil <= cut.at;
  const archivedIds = await findArchivedAt(session, cut, records.filter(hasEnded));
  const links = await loadLinks(session, bankId, memoryIds);
  const recallTimes = await loadRecallTimes(session, bankId, memoryIds);
  const derivationOf = await loadDerivations(session, cut, records);

  return records.map((record) => {
    const { memoryId } = record;
    const isArchived = archivedIds.has(record.id);
    const isLast = !hasEnded(record) || isArchived || isDerived(record);
    const learned = { links: links.get(memoryId) ?? [], lastRecalledAt: recallTimes.get(memoryId) };
    return {
      ...derivationOf(record),
      record,
      endedAt: hasEnded(record) ? record.validUntil : undefined,
      isArchived,
      learned: isLast ? learned : undefined,
    };
  });
}
