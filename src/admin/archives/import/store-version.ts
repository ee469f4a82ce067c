import { invalidField, ServiceError } from "../../../errors/service-error.js";
import type { BankWriter, NewVersion } from "../../../ledger/bank-writer.js";
import { insertLineage } from "../../../ledger/derivation/lineage.js";
import { isLegalHold } from "../../../ledger/holds.js";
import { insertKey } from "../../../ledger/idempotency-keys.js";
import type { Session } from "../../../ledger/ledger.js";
import { loadRevisions } from "../../../ledger/read-memories.js";
import type { MemoryRecord, MemoryVersion } from "../../../ledger/records.js";
import { isTurnTaken, listArchived } from "../../../ledger/transfer/import-rows.js";
import { STILL_CURRENT } from "../../../spi/index-entry.js";
import { tieToSources } from "./derived-draft.js";
import type { Plan } from "./plan-version.js";
import type { VersionEntry } from "./read-entry.js";
import type { ImportRun } from "./run.js";

/** An open transaction on the locked bank. */
export interface Importing extends ImportRun {
  readonly session: Session;
  readonly writer: BankWriter;
  readonly now: number;
}

type Storing = Extract<Plan, { previous: unknown }>;

/** A turn keeps its number unless the conversation has one there, and then goes to its end. */
async function chooseTurn(
  { session, writer, bank }: Importing,
  { draft: { sessionId }, fields: { turn } }: VersionEntry,
  previous: MemoryRecord | undefined,
): Promise<number> {
  if (previous?.sessionId === sessionId) {
    return previous.turn;
  }
  if (sessionId === "") {
    return 0;
  }
  const isFree = turn > 0 && !(await isTurnTaken(session, bank.bankId, sessionId, turn));
  return isFree ? turn : (await writer.lastTurn(sessionId)) + 1;
}

/** A file's times hold, as far as they are not in the future and keep the versions in order. */
function chooseValidity(
  { writer: { writtenAt } }: Importing,
  { createdAt = writtenAt, fields }: VersionEntry,
  { action, previous }: Storing,
  latestEnd: number,
): Pick<MemoryVersion, "validFrom" | "validUntil"> {
  const earliest = action === "overwrite" ? writtenAt : (previous?.validUntil ?? createdAt);
  const clamp = (instant: number, from: number): number =>
    Math.min(writtenAt, Math.max(from, instant));
  const validFrom = clamp(createdAt, earliest);
  const end = Math.min(fields.ended_at ?? STILL_CURRENT, latestEnd);
  const isCurrent = fields.ended_at === undefined && end === STILL_CURRENT;
  return { validFrom, validUntil: isCurrent ? STILL_CURRENT : clamp(end, validFrom) };
}

async function addVersion(
  importing: Importing,
  entry: VersionEntry,
  plan: Storing,
): Promise<MemoryVersion | ServiceError> {
  const { session, writer, bank, dependencies } = importing;
  const { fields, category, embedding } = entry;
  const { previous } = plan;
  const id = fields.version_id ?? fields.id;
  const isTaken = (await loadRevisions(session, bank.bankId, [id])).size > 0;
  const derived = fields.rests_on.length > 0 ? await tieToSources(session, bank, entry) : undefined;
  if (derived instanceof ServiceError) {
    return derived;
  }
  if (derived && (isTaken || previous || id !== fields.id || fields.version > 1)) {
    return invalidField("id", "must be that of a derived memory's only version");
  }
  const placement: NewVersion["placement"] = {
    memoryId: previous?.memoryId ?? fields.id,
    version: Math.max(fields.version, (previous?.version ?? 0) + 1),
    turn: derived ? 0 : await chooseTurn(importing, entry, previous),
    ...chooseValidity(importing, entry, plan, derived?.validUntil ?? STILL_CURRENT),
  };
  const follows = previous?.validUntil === STILL_CURRENT ? "replaces" : "revives";
  const version = await writer.add({
    id: isTaken ? dependencies.newId() : id,
    draft: derived?.draft ?? entry.draft,
    category,
    embedding,
    placement,
    ...(plan.action === "overwrite" && { [follows]: previous }),
  });
  if (derived) {
    await insertLineage(session, bank.bankId, id, derived.sourceVersionIds);
  }
  return version;
}

/** Writes one line's version. An error leaves the transaction fit for the other lines. */
export async function storeVersion(
  importing: Importing,
  entry: VersionEntry,
  plan: Storing,
): Promise<MemoryVersion | ServiceError> {
  const { session, bank, now } = importing;
  const version = await addVersion(importing, entry, plan).catch((error) => {
    if (isLegalHold(error)) {
      return error;
    }
    throw error;
  });
  if (version instanceof ServiceError) {
    return version;
  }
  if (entry.fields.archived) {
    await listArchived(session, version);
  }
  if (entry.key !== undefined) {
    await insertKey(session, {
      bank_id: bank.bankId,
      key_digest: entry.key.keyDigest,
      item_digest: entry.key.itemDigest,
      created_at: now,
      memory_id: version.memoryId,
      deduplicated: 0,
    });
  }
  return version;
}
