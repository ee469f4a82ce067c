import type { Hit } from "../../../gen/astrocyte/v1/memory_pb.js";
import { fitEntries } from "../context.js";
import { findCited, numberHits } from "./citations.js";

/** An extractive answer is read as it stands, and weaker matches would bury the good ones. */
const MAX_PASSAGES = 5;

/** The fields of `ReflectResponse` that depend on how the answer was made. */
export interface Answer {
  readonly answer: string;
  readonly sources: Hit[];
  readonly answered: boolean;
  readonly extractive: boolean;
  readonly truncated: boolean;
}

/** What a model wrote, once the no-answer marker is taken out. */
export interface ModelReply {
  readonly text: string;
  readonly hadMarker: boolean;
  readonly truncated: boolean;
}

/** The answer of a bank that holds none. */
export function noAnswer(): Answer {
  return {
    answer: "The stored memories do not answer this question.",
    sources: [],
    answered: false,
    extractive: false,
    truncated: false,
  };
}

/** Quotes the best passages, numbered and dated, within `maxTokens`. */
export function extractiveAnswer(hits: Hit[], maxTokens: number): Answer {
  const fitted = fitEntries(hits.slice(0, MAX_PASSAGES), maxTokens);
  return {
    answer: fitted.context.trimEnd(),
    sources: numberHits(fitted.hits),
    answered: true,
    extractive: true,
    truncated: fitted.truncated,
  };
}

/** Ties a model's reply to the memories that it was shown. */
export function modelAnswer(reply: ModelReply, shown: readonly Hit[]): Answer {
  const cited = findCited(reply.text, shown);
  // A marker beside citations means that only part of the question went unanswered.
  const answered = !reply.hadMarker || cited.length > 0;
  return {
    answer: reply.text,
    sources: answered && cited.length === 0 ? numberHits(shown) : cited,
    answered,
    extractive: false,
    truncated: reply.truncated,
  };
}
