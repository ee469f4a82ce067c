import { isDerived } from "../../ledger/derivation/origin.js";
import { findSuccessors } from "../../ledger/derivation/successors.js";
import type { Ledger } from "../../ledger/ledger.js";
import type { EmbeddedRecord } from "../../ledger/records.js";
import type { EntryFilter } from "../../spi/index-entry.js";
import type { Conflict } from "../tensions/find-tensions.js";

/**
 * The pairs among a bank's matches in which an LLM has found that one outdates the other. A fact's
 * source counts with it, since it may be shown in the fact's place. With no facts it reads nothing.
 */
export async function findRecordedConflicts(
  ledger: Ledger,
  records: readonly EmbeddedRecord[],
  filter: EntryFilter,
): Promise<Conflict[]> {
  const bankId = records.find(isDerived)?.bankId;
  if (bankId === undefined) {
    return [];
  }
  const byVersion = new Map(records.map((record) => [record.id, record]));
  const byMemory = new Map(records.map((record) => [record.memoryId, record]));
  const successions = await ledger.read((session) =>
    findSuccessors(session, bankId, [...byVersion.keys()], filter),
  );
  return successions.flatMap(({ versionId, successorId }) => {
    const older = byVersion.get(versionId);
    const fact = byVersion.get(successorId);
    if (older === undefined || fact === undefined) {
      return [];
    }
    const sources = fact.derivedFrom
      .filter((id) => id !== older.memoryId && !older.derivedFrom.includes(id))
      .flatMap((id) => byMemory.get(id) ?? []);
    return [fact, ...sources].map((newer) => ({ newer, older }));
  });
}
