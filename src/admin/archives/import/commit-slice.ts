import { ServiceError } from "../../../errors/service-error.js";
import { appendAudit } from "../../../ledger/audit/append-audit.js";
import { openBankWriter } from "../../../ledger/bank-writer.js";
import { appendEvents } from "../../../ledger/events/append-events.js";
import { announcePii } from "../../../memory/announce-pii.js";
import { SEMANTIC_TARGET } from "../../../memory/embed-drafts.js";
import { type Allowance, lockAllowance } from "../../../policy/homeostasis/allowance.js";
import { planVersion } from "./plan-version.js";
import type { Entry, VersionEntry } from "./read-entry.js";
import { restoreDerivation } from "./restore-derivation.js";
import { restoreLearning, restoreLesson, type StoredMemory } from "./restore-learning.js";
import type { ImportRun } from "./run.js";
import { type Importing, storeVersion } from "./store-version.js";

export interface LineFailure {
  readonly line: number;
  readonly error: ServiceError;
}

/** What became of a slice's lines. Earlier versions and lessons are not counted. */
export interface SliceOutcome {
  readonly imported: VersionEntry[];
  readonly failures: LineFailure[];
  skippedCount: number;
  overwrittenCount: number;
  replayedCount: number;
  /** The line that a limit refused. No later one is stored, so that a resend keeps their order. */
  stopped?: LineFailure;
}

interface Slice {
  readonly outcome: SliceOutcome;
  readonly allowance: Allowance;
  /** By memory id, since a file may have several lines that overwrite one. */
  readonly stored: Map<string, StoredMemory>;
}

async function importVersion(
  importing: Importing,
  { outcome, allowance, stored }: Slice,
  entry: Entry & VersionEntry,
): Promise<void> {
  const { line, fields, isLast } = entry;
  const plan = await planVersion(importing.session, importing, entry);
  if (plan instanceof ServiceError) {
    outcome.failures.push({ line, error: plan });
    return;
  }
  if (!("previous" in plan)) {
    outcome[plan.action === "skip" ? "skippedCount" : "replayedCount"] += Number(isLast);
    return;
  }
  const refusal = allowance.refusal();
  if (refusal !== undefined) {
    outcome.stopped = { line, error: refusal };
    return;
  }
  const version = await storeVersion(importing, entry, plan);
  if (version instanceof ServiceError) {
    outcome.failures.push({ line, error: version });
    return;
  }
  allowance.take();
  announcePii(importing.writer, entry, version.memoryId);
  if (isLast) {
    const previous = plan.action === "overwrite" ? plan.previous : undefined;
    stored.set(version.memoryId, { version, embedding: entry.embedding, previous, fields });
    outcome.imported.push(entry);
    outcome.overwrittenCount += Number(previous !== undefined);
  }
}

async function importEntries(
  importing: Importing,
  entries: readonly Entry[],
): Promise<{ outcome: SliceOutcome; versionIds: string[] }> {
  const { session, writer, bank, now } = importing;
  const allowance = await lockAllowance(session, { banks: [bank], operation: "retain", now });
  const counts = { skippedCount: 0, overwrittenCount: 0, replayedCount: 0 };
  const outcome: SliceOutcome = { imported: [], failures: [], ...counts };
  const slice: Slice = { outcome, allowance, stored: new Map() };
  for (const entry of entries) {
    if (entry.kind === "version") {
      await importVersion(importing, slice, entry);
    } else if (entry.kind === "lesson") {
      await restoreLesson(importing, entry.lesson);
    } else if (entry.kind === "refused") {
      outcome.failures.push(entry);
    }
    if (outcome.stopped !== undefined) {
      break;
    }
  }
  await allowance.save();
  const stored = [...slice.stored.values()];
  // Before `finish`, which drops the jobs of whatever a later line has replaced.
  await restoreDerivation(importing, stored);
  const versionIds = await writer.finish();
  await restoreLearning(importing, stored);
  return { outcome, versionIds };
}

async function record(importing: Importing, outcome: SliceOutcome): Promise<void> {
  const { session, bank, call, onConflict, now } = importing;
  const origin = { bankId: bank.bankId, author: call, at: now };
  const data = {
    imported: outcome.imported.length,
    skipped: outcome.skippedCount,
    errors: outcome.failures.length,
  };
  if (data.imported + data.skipped + data.errors > 0) {
    const details = { ...data, on_conflict: onConflict };
    await appendAudit(session, { ...origin, type: "bank.imported", details });
    await appendEvents(session, origin, [{ type: "on_import", data }]);
  }
}

/** Stores some lines in one transaction, and brings the indexes up to date. */
export async function commitSlice(
  run: ImportRun,
  entries: readonly Entry[],
): Promise<SliceOutcome> {
  const { dependencies, bank, call, degraded } = run;
  const { ledger, outbox, models } = dependencies;
  const { bankId } = bank;
  call.signal.throwIfAborted();
  const { outcome, change } = await ledger.write(async (session) => {
    const now = dependencies.now();
    const writer = await openBankWriter(session, bankId, now, call);
    const importing = { ...run, session, writer, now };
    const { outcome, versionIds } = await importEntries(importing, entries);
    await record(importing, outcome);
    const isUnembedded = models && writer.written.some(({ embedding }) => embedding === undefined);
    const postponed = [...degraded, ...(isUnembedded ? [SEMANTIC_TARGET] : [])];
    return { outcome, change: await outbox.enqueue(session, { bankId, versionIds, postponed }) };
  });
  for (const target of await outbox.apply(change, call.signal)) {
    degraded.add(target);
  }
  return outcome;
}
