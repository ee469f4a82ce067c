import { invalidField, type ServiceError } from "../../../errors/service-error.js";
import { findSourceVersions } from "../../../ledger/derivation/lineage.js";
import { FACT_TOKEN, isDerived } from "../../../ledger/derivation/origin.js";
import type { Session } from "../../../ledger/ledger.js";
import { loadVersions } from "../../../ledger/read-memories.js";
import type { MemoryDraft } from "../../../ledger/records.js";
import { restOn } from "../../../memory/derivation/derived-memories.js";
import { withNamedEntities } from "../../../pipeline/derivation/entity-links.js";
import { maskText } from "../../../policy/barriers/find-pii.js";
import type { GovernedBank } from "../../../policy/homeostasis/allowance.js";
import type { VersionEntry } from "./read-entry.js";

export interface DerivedDraft {
  readonly draft: MemoryDraft;
  /** Every version that it rests on, directly or not. */
  readonly sourceVersionIds: readonly string[];
  /** When the first of them ended, which it cannot outlast. */
  readonly validUntil: number;
}

/** Ties a derived memory to its sources in the bank. Without them, no forget would reach it. */
export async function tieToSources(
  session: Session,
  { bankId, policy }: GovernedBank,
  { fields, draft }: VersionEntry,
): Promise<DerivedDraft | ServiceError> {
  const ids = [...new Set(fields.rests_on)];
  const loaded = await loadVersions(session, { bankId }, ids);
  if (loaded.length < ids.length) {
    return invalidField("rests_on", "names a source that the bank lacks, so this is left out too");
  }
  const byId = new Map(loaded.map((source) => [source.id, source]));
  const sources = ids.flatMap((id) => byId.get(id) ?? []);
  const facts = sources.filter(isDerived);
  if (facts.some((fact) => !fact.metadataTokens.includes(FACT_TOKEN))) {
    return invalidField("rests_on", "names an observation, on which nothing can rest");
  }
  const named = fields.entities.map(({ name, relation }) => ({
    name,
    relation: maskText(relation, [policy.barriers.pii]),
  }));
  const asFact = {
    links: withNamedEntities(draft.links, draft.text, named),
    metadataTokens: [...draft.metadataTokens, FACT_TOKEN],
  };
  return {
    draft: facts.length > 0 ? restOn(draft, facts) : { ...restOn(draft, sources), ...asFact },
    sourceVersionIds: [...new Set([...ids, ...(await findSourceVersions(session, bankId, ids))])],
    validUntil: Math.min(...sources.map((source) => source.validUntil)),
  };
}
