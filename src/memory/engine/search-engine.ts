import { type EngineSource, searchEngineBank } from "../../pipeline/engine/search-engine-bank.js";
import { budgetFor } from "../../pipeline/retrieval/effort.js";
import { searchBanks } from "../../pipeline/retrieval/multi-bank.js";
import { isDown } from "../../pipeline/retrieval/recall-trace.js";
import { findTensions } from "../../pipeline/tensions/find-tensions.js";
import { ENGINE_INDEX } from "../../spi/engine.js";
import type { Searcher } from "../searcher.js";
import { toEngineHit } from "./engine-hit.js";

/** Searches through an engine, whose ranking stands. */
export function createEngineSearcher(source: EngineSource, tensionThreshold: number): Searcher {
  return async (inquiry) => {
    const { selection, effort, maxResults, explain, trace } = inquiry;
    const search = {
      ...inquiry,
      query: inquiry.readQuery(),
      limit: budgetFor(effort, maxResults).semantic,
    };
    const { matches, candidateCount } = await searchBanks(selection, (bankId) =>
      searchEngineBank(source, bankId, search),
    );
    return {
      present: () => matches.slice(0, maxResults).map((match) => toEngineHit(match, explain)),
      findConflicts(hits) {
        const shown = matches
          .slice(0, hits.length)
          .map(({ record }, index) => ({ record, text: hits[index]?.text ?? "" }));
        return findTensions(shown, tensionThreshold);
      },
      matchCount: matches.length,
      candidateCount,
      isDown: isDown(trace, ENGINE_INDEX),
    };
  };
}
