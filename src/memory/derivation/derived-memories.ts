import { ServiceError } from "../../errors/service-error.js";
import { openBankWriter } from "../../ledger/bank-writer.js";
import { insertLineage } from "../../ledger/derivation/lineage.js";
import type { Session } from "../../ledger/ledger.js";
import type { MemoryContent, MemoryDraft, MemoryRecord } from "../../ledger/records.js";
import { latestOf, type Sources } from "../../pipeline/derivation/inherit.js";
import { draftMemory } from "../../pipeline/draft.js";
import type { DocumentEmbedding } from "../../pipeline/embedding/ready-model.js";
import { linkByContent } from "../../pipeline/learning/link-by-content.js";
import { screenContent } from "../screen-content.js";
import { checkRequiredText } from "../validation/fields.js";
import type { Work } from "./work.js";

/** A few sentences in any script. A model that writes more is copying, not stating a fact. */
const MAX_TEXT_BYTES = 1500;

/** Makes a draft that of a memory derived from these sources. */
export function restOn(draft: MemoryDraft, sources: readonly MemoryRecord[]): MemoryDraft {
  const sourceDates = sources.flatMap((source) => source.dates);
  const ids = sources.map((source) => source.memoryId);
  return {
    ...draft,
    derivedFrom: [...new Set([...ids, ...sources.flatMap((source) => source.derivedFrom)])],
    // No retain may be taken for a duplicate of it, or that would be lost with its sources.
    fingerprint: `derived.${draft.fingerprint}`,
    // One source's "yesterday" must not be read against another's day.
    dates: draft.dates.filter(({ firstDay, lastDay }) =>
      sourceDates.some((date) => date.firstDay === firstDay && date.lastDay === lastDay),
    ),
  };
}

/** Drafts a derived memory as a retain would. Undefined if the bank's barriers refuse it. */
export function draftDerived(
  { dependencies, job, policy, call }: Work,
  given: MemoryContent,
  sources: Sources<MemoryRecord>,
): MemoryDraft | undefined {
  try {
    const text = checkRequiredText(given.text.trim(), "content", MAX_TEXT_BYTES);
    const bank = { bankId: job.bank_id, policy };
    const { content } = screenContent(dependencies, bank, { ...given, text }, call);
    return restOn(draftMemory(content, latestOf(sources).saidAt), sources);
  } catch (error) {
    if (error instanceof ServiceError) {
      return undefined;
    }
    throw error;
  }
}

export interface NewDerived {
  readonly drafts: readonly MemoryDraft[];
  readonly embeddings: readonly DocumentEmbedding[] | undefined;
  /** Every version that they rest on, directly or not. */
  readonly sourceVersionIds: readonly string[];
}

/** Adds derived memories with their lineage, and returns their ids. */
export async function addDerived(
  session: Session,
  { dependencies, job, call }: Work,
  { drafts, embeddings, sourceVersionIds }: NewDerived,
): Promise<string[]> {
  const writer = await openBankWriter(session, job.bank_id, dependencies.now(), call);
  for (const [index, draft] of drafts.entries()) {
    const { category, embedding } = embeddings?.[index] ?? {};
    const { id } = await writer.add({ id: dependencies.newId(), draft, category, embedding });
    await insertLineage(session, job.bank_id, id, sourceVersionIds);
  }
  const scope = { bankId: job.bank_id, settings: dependencies.learning, now: dependencies.now() };
  await linkByContent(session, scope, writer.written);
  return writer.finish();
}
