import { findDerived, retireDerived } from "../../ledger/derivation/lineage.js";
import { queueJobs } from "../../ledger/derivation/queue-jobs.js";
import { insertSuccessors } from "../../ledger/derivation/successors.js";
import { isHeld } from "../../ledger/holds.js";
import type { Session } from "../../ledger/ledger.js";
import type { MemoryRecord } from "../../ledger/records.js";
import type { BankRow } from "../../ledger/schema.js";
import { SUPERSEDE_PROMPT } from "../../pipeline/derivation/prompts/supersede.js";
import { contentTerms, isRestated } from "../../pipeline/derivation/wording.js";
import { canConflict } from "../../pipeline/tensions/can-conflict.js";
import { askModel, requireValue } from "./ask-model.js";
import { chooseShown, findRelatedFacts, loadCurrent } from "./related-facts.js";
import type { Result, Work } from "./work.js";

/** A source with this many times a fact's terms says more than the fact, and need not be analysed. */
const MAX_SOURCE_RATIO = 4;

/** By when they were said, whatever order they came in. Ids rise with time, and break a tie. */
function isSaidBefore(left: MemoryRecord, right: MemoryRecord): boolean {
  const orderOf = ({ derivedFrom, id }: MemoryRecord): string => `${derivedFrom[0]} ${id}`;
  return left.saidAt === right.saidAt ? orderOf(left) < orderOf(right) : left.saidAt < right.saidAt;
}

/** A fact's source, if it says no more than the fact, and so is as outdated. */
async function findOutdatedSource(session: Session, fact: MemoryRecord): Promise<string[]> {
  const sources = await loadCurrent(session, fact.bankId, fact.derivedFrom);
  const stated = new Set(contentTerms(fact.text));
  return sources
    .filter(({ termCount }) => termCount <= MAX_SOURCE_RATIO * fact.termCount)
    .filter(({ text }) => isRestated(contentTerms(text), stated))
    .map(({ id }) => id);
}

/** Records that one fact outdates another, and returns the observations that this retires. */
async function recordSuccession(
  session: Session,
  bank: BankRow,
  older: MemoryRecord,
  newer: MemoryRecord,
): Promise<string[]> {
  const observationIds = await findDerived(session, bank.id, [older.id]);
  const isOwnSource = older.derivedFrom[0] === newer.derivedFrom[0];
  const sourceIds = isOwnSource ? [] : await findOutdatedSource(session, older);
  await insertSuccessors(
    session,
    [older.id, ...sourceIds, ...observationIds].map((id) => ({
      bank_id: bank.id,
      version_id: id,
      successor_id: newer.id,
    })),
  );
  return (await isHeld(session, bank.id)) ? [] : retireDerived(session, bank, observationIds);
}

/** The facts that the model finds in conflict with the job's, among those that could be. */
async function findConflicts(work: Work): Promise<MemoryRecord[]> {
  const { subject } = work;
  // Models call any two facts about one thing a conflict, so they are offered only plausible pairs.
  const rivals = (await findRelatedFacts(work)).filter((fact) =>
    canConflict(subject.text, fact.text),
  );
  const shown = chooseShown(work, SUPERSEDE_PROMPT, rivals);
  if (shown.length === 0) {
    return [];
  }
  const listed = [subject, ...shown];
  const { conflicts } = requireValue(await askModel(work, SUPERSEDE_PROMPT, listed));
  const wordings = new Set(conflicts.map((number) => listed[number - 1]?.terms));
  return rivals.filter(({ terms }) => terms !== subject.terms && wordings.has(terms));
}

/** Marks the earlier of each pair of facts in conflict as superseded. Both stay stored. */
export async function supersedeFacts(work: Work): Promise<Result> {
  const { dependencies, subject, policy } = work;
  const conflictIds = (await findConflicts(work)).map((fact) => fact.id);
  return {
    async write(session, bank) {
      const retiredIds: string[] = [];
      for (const other of await loadCurrent(session, bank.id, conflictIds)) {
        const [older, newer] = isSaidBefore(other, subject) ? [other, subject] : [subject, other];
        retiredIds.push(...(await recordSuccession(session, bank, older, newer)));
      }
      if (policy.derivation.consolidate) {
        const jobs = { bankId: bank.id, versionIds: [subject.id], now: dependencies.now() };
        await queueJobs(session, { ...jobs, kind: "consolidate" });
      }
      return retiredIds;
    },
  };
}
