import type { Signals } from "./weights.js";

/** Each signal times its weight. A loop over their names would take a sixth of a ranking's time. */
export function sumOf(signals: Signals, weights: Signals): number {
  return (
    signals.cosine * weights.cosine +
    signals.keyword * weights.keyword +
    signals.token_match * weights.token_match +
    signals.token_window * weights.token_window +
    signals.token_passage * weights.token_passage +
    signals.identifier * weights.identifier +
    signals.answers_question * weights.answers_question +
    signals.previous_turn * weights.previous_turn +
    signals.linked * weights.linked +
    signals.next_turn * weights.next_turn +
    signals.session * weights.session +
    signals.speaker * weights.speaker +
    signals.said_in_period * weights.said_in_period +
    signals.speaks_of_period * weights.speaks_of_period +
    signals.tells_time * weights.tells_time +
    signals.tells_name * weights.tells_name +
    signals.recency * weights.recency +
    signals.length * weights.length +
    signals.is_question * weights.is_question +
    signals.first_person * weights.first_person +
    signals.second_person * weights.second_person +
    signals.past_tense * weights.past_tense +
    signals.fresh_words * weights.fresh_words +
    signals.repetition * weights.repetition +
    signals.blandness * weights.blandness +
    signals.excess_length * weights.excess_length +
    signals.feedback * weights.feedback +
    signals.follows_hit * weights.follows_hit +
    signals.reranker * weights.reranker +
    signals.importance * weights.importance +
    signals.lesson * weights.lesson +
    signals.spread * weights.spread +
    signals.supersedes * weights.supersedes +
    signals.superseded * weights.superseded
  );
}
