import { findDerived, findSourceVersions, retireDerived } from "../../ledger/derivation/lineage.js";
import { findSuccessors } from "../../ledger/derivation/successors.js";
import { appendEvents } from "../../ledger/events/append-events.js";
import { isHeld } from "../../ledger/holds.js";
import type { Session } from "../../ledger/ledger.js";
import type { MemoryDraft, MemoryRecord } from "../../ledger/records.js";
import { createGroundingCheck } from "../../pipeline/derivation/grounding.js";
import { inheritContent, type Sources } from "../../pipeline/derivation/inherit.js";
import { CONSOLIDATE_PROMPT } from "../../pipeline/derivation/prompts/consolidate.js";
import { contentTerms } from "../../pipeline/derivation/wording.js";
import { embedDrafts } from "../embed-drafts.js";
import { askModel, maskFor, requireValue } from "./ask-model.js";
import { addDerived, draftDerived } from "./derived-memories.js";
import { chooseShown, findRelatedFacts, loadCurrent } from "./related-facts.js";
import { Postponement, type Result, type Work } from "./work.js";

/** The current observations that rest on any of these facts. */
async function loadObservations(
  session: Session,
  bankId: string,
  factIds: readonly string[],
): Promise<MemoryRecord[]> {
  return loadCurrent(session, bankId, await findDerived(session, bankId, factIds));
}

/** Those of these facts that are current, and that no other has superseded. */
async function keepStanding(
  session: Session,
  bankId: string,
  facts: readonly MemoryRecord[],
): Promise<MemoryRecord[]> {
  const ids = facts.map((fact) => fact.id);
  const successions = await findSuccessors(session, bankId, ids, {});
  const current = await loadCurrent(session, bankId, ids);
  return current.filter(({ id }) => successions.every(({ versionId }) => versionId !== id));
}

async function needsObservation(session: Session, fact: MemoryRecord): Promise<boolean> {
  const standing = await keepStanding(session, fact.bankId, [fact]);
  const observations = await loadObservations(session, fact.bankId, [fact.id]);
  return standing.length > 0 && observations.length === 0;
}

/** One memory's facts, summed up, would only be that memory again. */
function spansSources(facts: readonly MemoryRecord[]): boolean {
  return new Set(facts.flatMap((fact) => fact.derivedFrom)).size > 1;
}

/** The facts that the model cited, and any whose words it took without citing, so that none outlives a forget. */
function findSources(
  subject: MemoryRecord,
  shown: readonly MemoryRecord[],
  answer: { readonly observation: string; readonly sources: readonly number[] },
): Sources<MemoryRecord> {
  // The subject is number 1.
  const cited = shown.filter((_, index) => answer.sources.includes(index + 2));
  const known = new Set([subject, ...cited].flatMap((fact) => contentTerms(fact.text)));
  const unexplained = new Set(contentTerms(answer.observation).filter((term) => !known.has(term)));
  const isUsed = (fact: MemoryRecord): boolean =>
    cited.includes(fact) || contentTerms(fact.text).some((term) => unexplained.has(term));
  return [subject, ...shown.filter(isUsed)];
}

/** An observation gives way to a new one that has most of its facts. */
function isOvertaken(earlier: MemoryRecord, next: MemoryDraft): boolean {
  const kept = earlier.derivedFrom.filter((id) => next.derivedFrom.includes(id));
  return kept.length > earlier.derivedFrom.length / 2;
}

async function keepObservation(
  work: Work,
  draft: MemoryDraft,
  facts: Sources<MemoryRecord>,
): Promise<Result> {
  const embeddings = await embedDrafts(work.dependencies, [draft], work.call, work.policy);
  const factIds = facts.map((fact) => fact.id);
  return {
    isUnembedded: embeddings === undefined,
    async write(session, bank) {
      if (!(await needsObservation(session, work.subject))) {
        return [];
      }
      if ((await keepStanding(session, bank.id, facts)).length < facts.length) {
        throw new Postponement("a related fact changed while the LLM was answering", 0);
      }
      const earlier = await loadObservations(session, bank.id, factIds);
      const overtakenIds = earlier.filter((each) => isOvertaken(each, draft)).map(({ id }) => id);
      const isKept = await isHeld(session, bank.id);
      const retiredIds = await retireDerived(session, bank, isKept ? [] : overtakenIds);
      const sourceVersionIds = [
        ...factIds,
        ...(await findSourceVersions(session, bank.id, factIds)),
      ];
      const added = { drafts: [draft], embeddings, sourceVersionIds };
      const addedIds = await addDerived(session, work, added);
      const origin = { bankId: bank.id, author: work.call, at: work.dependencies.now() };
      const data = { observation_count: 1, source_fact_count: facts.length, memory_ids: addedIds };
      await appendEvents(session, origin, [{ type: "on_consolidation", data }]);
      return [...retiredIds, ...addedIds];
    },
  };
}

/** Sums up a fact and those on the same subject in an observation, unless one covers it already. */
export async function consolidateFacts(work: Work): Promise<Result> {
  const { subject } = work;
  const { ledger } = work.dependencies;
  if (!(await ledger.read((session) => needsObservation(session, subject)))) {
    return {};
  }
  const terms = new Set(contentTerms(subject.text));
  const related = (await findRelatedFacts(work)).filter((fact) =>
    contentTerms(fact.text).some((term) => terms.has(term)),
  );
  const standing = await ledger.read((session) => keepStanding(session, subject.bankId, related));
  const shown = chooseShown(work, CONSOLIDATE_PROMPT, standing);
  if (!spansSources([subject, ...shown])) {
    return {};
  }
  const answer = requireValue(await askModel(work, CONSOLIDATE_PROMPT, [subject, ...shown]));
  const facts = findSources(subject, shown, answer);
  if (answer.observation.trim() === "" || !spansSources(facts)) {
    return {};
  }
  const isGrounded = createGroundingCheck(facts.map((fact) => maskFor(work, fact.text)).join("\n"));
  const content = { ...inheritContent(answer.observation, facts), factType: "observation" };
  const draft = isGrounded(content.text) ? draftDerived(work, content, facts) : undefined;
  return draft === undefined ? { droppedCount: 1 } : keepObservation(work, draft, facts);
}
