import { FACT_TOKEN, isDerived } from "../../../ledger/derivation/origin.js";
import { insertSuccessors } from "../../../ledger/derivation/successors.js";
import { loadRevisions } from "../../../ledger/read-memories.js";
import { insertJobs } from "../../../ledger/transfer/import-rows.js";
import { queueExtraction } from "../../../memory/derivation/queue-extraction.js";
import { STILL_CURRENT } from "../../../spi/index-entry.js";
import type { StoredMemory } from "./restore-learning.js";
import type { Importing } from "./store-version.js";

/** Like a link, a succession is on the lines of both its ends. */
async function restoreSuccessors(
  { session, bank: { bankId } }: Importing,
  { version: { id }, fields }: StoredMemory,
): Promise<void> {
  const otherIds = [...fields.outdates, ...fields.outdated_by].filter((other) => other !== id);
  if (otherIds.length === 0) {
    return;
  }
  const known = await loadRevisions(session, bankId, otherIds);
  const older = fields.outdates.filter((other) => known.has(other));
  const newer = fields.outdated_by.filter((other) => known.has(other));
  for (const rows of [
    older.map((other) => ({ bank_id: bankId, version_id: other, successor_id: id })),
    newer.map((other) => ({ bank_id: bankId, version_id: id, successor_id: other })),
  ]) {
    await insertSuccessors(session, rows);
  }
}

/** Records what an LLM had concluded and done, and queues only what it had not. */
export async function restoreDerivation(
  importing: Importing,
  stored: readonly StoredMemory[],
): Promise<void> {
  const { session, bank, now } = importing;
  // Under a new id, a version is not the one that the archive's facts rest on.
  const kept = stored.filter(
    ({ version, fields }) => version.id === (fields.version_id ?? fields.id),
  );
  for (const memory of kept) {
    await restoreSuccessors(importing, memory);
  }
  const jobs = kept
    .flatMap(({ version, fields }) => fields.llm_jobs.map((job) => ({ ...job, version })))
    .filter(({ version, kind, done }) => {
      const isSubject =
        kind === "extract" ? !isDerived(version) : version.metadataTokens.includes(FACT_TOKEN);
      const isWanted = done || bank.policy.derivation[kind];
      return isSubject && isWanted && version.validUntil === STILL_CURRENT;
    });
  await insertJobs(session, jobs, now);
  const versionIds = stored.map(({ version }) => version.id);
  await queueExtraction(session, bank, versionIds, now);
}
