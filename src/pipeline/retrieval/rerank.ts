import type { Reranker } from "../../spi/reranker.js";
import { bestFirst, withSignals } from "../ranking/rank.js";
import { bestPassage } from "./passage.js";
import type { RecallTrace } from "./recall-trace.js";
import type { Match } from "./search-bank.js";

/** Nearly all that a cross-encoder would lift into the top ten is among this many. */
const SHORTLIST_SIZE = 30;

/** Cross-encoders stay within these log-odds. One that does not must not outweigh all else. */
const MAX_LOG_ODDS = 12;

export interface Reranking {
  readonly reranker: Reranker;
  /** The query as a model may see it. */
  readonly query: string;
}

function passageOf(match: Match): string {
  const { start, end } = bestPassage(match);
  return match.record.text.slice(start, end);
}

/**
 * Adds a reranker's verdict to the signals of the best matches. The rest get the worst of those
 * verdicts, which keeps them behind. If the reranker fails, the order stays as it was.
 */
export async function rerank(
  matches: readonly Match[],
  { reranker, query }: Reranking,
  trace: RecallTrace,
): Promise<readonly Match[]> {
  const bankId = matches[0]?.record.bankId;
  if (bankId === undefined) {
    return matches;
  }
  const texts = matches.slice(0, SHORTLIST_SIZE).map(passageOf);
  const scores = await trace.attempt({ arm: "reranker", bankId }, (signal) =>
    reranker.rerank(query, texts, signal),
  );
  if (scores === undefined) {
    return matches;
  }
  const verdicts = scores.map((score) => Math.max(-MAX_LOG_ODDS, Math.min(MAX_LOG_ODDS, score)));
  const worst = Math.min(...verdicts);
  return matches
    .map((match, index) => withSignals(match, { reranker: verdicts[index] ?? worst }))
    .sort(bestFirst);
}
