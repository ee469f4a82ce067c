import type { Cue } from "../ledger/cues.js";
import { dropRestatements } from "../pipeline/derivation/restatements.js";
import type { ModelSource } from "../pipeline/embedding/model-supervisor.js";
import type { LearningSettings } from "../pipeline/learning/settings.js";
import { budgetFor } from "../pipeline/retrieval/effort.js";
import { searchBanks } from "../pipeline/retrieval/multi-bank.js";
import { bestPassage } from "../pipeline/retrieval/passage.js";
import { isDown, type RecallTrace } from "../pipeline/retrieval/recall-trace.js";
import {
  type EmbeddedQuery,
  type SearchSources,
  searchBank,
} from "../pipeline/retrieval/search-bank.js";
import type { Reranker } from "../spi/reranker.js";
import { toHit } from "./messages.js";
import type { Searcher } from "./searcher.js";

export interface StoreSearcherOptions extends SearchSources {
  readonly models: ModelSource;
  readonly reranker: Reranker | undefined;
  readonly minRelevance: number;
  readonly learning: LearningSettings;
  readonly now: () => number;
  readonly tensionThreshold: number;
}

function embedQuery(
  models: ModelSource,
  query: string,
  trace: RecallTrace,
): Promise<EmbeddedQuery | undefined> {
  const model = models.current();
  if (model === undefined) {
    trace.degrade("semantic", "", "The embedding model is unavailable. The server's log says why");
    return Promise.resolve(undefined);
  }
  const embedding = trace.attempt(
    { arm: "semantic", name: "embed", bankId: "" },
    async (signal) => ({ ...(await model.embedQuery(query, signal)), model }),
  );
  // It rejects only when the call is aborted, which the search reports for itself.
  return embedding.catch(() => undefined);
}

/** Searches the storage tier's indexes, and ranks what they propose. */
export function createStoreSearcher(options: StoreSearcherOptions): Searcher {
  const { models, reranker, minRelevance, tensionThreshold } = options;
  return async (inquiry) => {
    const { selection, maskedQuery, filter, effort, maxResults, explain, trace } = inquiry;
    const embedding = embedQuery(models, maskedQuery, trace);
    const query = inquiry.readQuery();
    const search = {
      embedding,
      reranking: reranker && effort === "thorough" ? { reranker, query: maskedQuery } : undefined,
      query,
      maskedQuery,
      learning: { settings: options.learning, now: options.now() },
      filter,
      budget: budgetFor(effort, maxResults),
      minRelevance,
      supersession: { tensionThreshold, maxResults },
      trace,
    };
    const cues = new Map<string, Cue>();
    const { matches: merged, candidateCount } = await searchBanks(selection, async (bankId) => {
      const { cue, ...result } = await searchBank(options, bankId, search);
      if (cue !== undefined) {
        cues.set(bankId, cue);
      }
      return result;
    });
    await search.embedding;
    const matches = dropRestatements(merged, query.text, maxResults);
    return {
      present: () =>
        matches
          .slice(0, maxResults)
          .map((match) => toHit(match, match.passage ?? bestPassage(match), explain)),
      findConflicts: () => matches.flatMap((match) => match.conflicts ?? []),
      cues,
      matchCount: matches.length,
      candidateCount,
      isDown: isDown(trace, "semantic") && isDown(trace, "keyword"),
    };
  };
}
