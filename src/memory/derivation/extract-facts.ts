import { FACT_TOKEN } from "../../ledger/derivation/origin.js";
import { queueJobs } from "../../ledger/derivation/queue-jobs.js";
import type { MemoryDraft } from "../../ledger/records.js";
import { withNamedEntities } from "../../pipeline/derivation/entity-links.js";
import { extractableText } from "../../pipeline/derivation/extractable-text.js";
import { createGroundingCheck } from "../../pipeline/derivation/grounding.js";
import { inheritContent } from "../../pipeline/derivation/inherit.js";
import { nextPiece } from "../../pipeline/derivation/next-piece.js";
import { EXTRACT_PROMPT, type ExtractedFact } from "../../pipeline/derivation/prompts/extract.js";
import { roomForMemories } from "../../pipeline/derivation/prompts/write-question.js";
import { estimateTokens } from "../../text/token-estimate.js";
import { embedDrafts } from "../embed-drafts.js";
import { askModel, maskFor, requireValue } from "./ask-model.js";
import { addDerived, draftDerived } from "./derived-memories.js";
import type { Result, Work } from "./work.js";

/** A sentence or two. If that is too much for the model, splitting is no cure. */
const MIN_PIECE_TOKENS = 32;

/** More than a piece has sentences. It bounds what a model in a loop can add in one transaction. */
const MAX_FACTS_PER_PIECE = 128;

/**
 * A fact's own job looks for related facts in the indexes, and so waits until the fact is in them.
 * It is released then, or after this long if the worker has died.
 */
const INDEXING_WAIT_MS = 15_000;

function draftFact(work: Work, { text, entities = [] }: ExtractedFact): MemoryDraft | undefined {
  const sources = [work.subject] as const;
  const draft = draftDerived(work, inheritContent(text, sources), sources);
  const named = entities.map(({ name, relation }) => ({ name, relation: maskFor(work, relation) }));
  return (
    draft && {
      ...draft,
      links: withNamedEntities(draft.links, draft.text, named),
      metadataTokens: [...draft.metadataTokens, FACT_TOKEN],
    }
  );
}

async function keepFacts(work: Work, piece: string, facts: ExtractedFact[]): Promise<Result> {
  const { dependencies, subject, policy, call } = work;
  const isGrounded = createGroundingCheck(maskFor(work, piece));
  const distinct = [...new Map(facts.map((fact) => [fact.text.trim(), fact])).values()];
  const drafts = distinct
    .slice(0, MAX_FACTS_PER_PIECE)
    .filter((fact) => isGrounded(fact.text))
    .flatMap((fact) => draftFact(work, fact) ?? []);
  const embeddings = await embedDrafts(dependencies, drafts, call, policy);
  const kind = (["supersede", "consolidate"] as const).find((each) => policy.derivation[each]);
  return {
    droppedCount: distinct.length - drafts.length,
    isUnembedded: embeddings === undefined,
    async write(session, bank) {
      const sourceVersionIds = [subject.id];
      const versionIds = await addDerived(session, work, { drafts, embeddings, sourceVersionIds });
      if (kind !== undefined) {
        const now = dependencies.now() + INDEXING_WAIT_MS;
        await queueJobs(session, { bankId: bank.id, kind, versionIds, now });
      }
      return versionIds;
    },
  };
}

/** Reads the next piece of a retained memory. A piece that is too much for the model is halved. */
export async function extractFacts(work: Work): Promise<Result> {
  const { dependencies, job, subject } = work;
  const unread = extractableText(subject).slice(job.read_length);
  if (unread === "") {
    return {};
  }
  const room = roomForMemories(EXTRACT_PROMPT, dependencies.llm.contextWindow);
  const maxTokens = Math.max(MIN_PIECE_TOKENS, Math.min(room, job.piece_tokens || room));
  const piece = nextPiece(unread, maxTokens);
  const answer = await askModel(work, EXTRACT_PROMPT, [{ ...subject, text: piece }]);

  const half = Math.floor(estimateTokens(piece) / 2);
  const isTooMuch = !answer.ok && ["truncated", "context_too_long"].includes(answer.failure);
  if (isTooMuch && half >= MIN_PIECE_TOKENS) {
    return { progress: { piece_tokens: half } };
  }
  const result = await keepFacts(work, piece, requireValue(answer).facts);
  const hasMore = piece.length < unread.length;
  return hasMore
    ? { ...result, progress: { read_length: job.read_length + piece.length } }
    : result;
}
