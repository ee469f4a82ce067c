import type { Random } from "./random.js";

/** One turn of a conversation, which is retained as one memory. */
export interface Turn {
  readonly index: number;
  readonly content: string;
  readonly sessionId: string;
  readonly occurredAtMs: number;
}

/** The turns from `start`, `count` of them. */
export interface Span {
  readonly start: number;
  readonly count: number;
}

/** An endless conversation, any turn of which can be had without those before it. */
export interface Corpus {
  readonly description: string;
  turn(index: number): Turn;
  /** A question about a turn in the span. `attempt` counts the draws that were already taken. */
  question(span: Span, random: Random, attempt: number): string;
}

export function turnsOf(corpus: Corpus, { start, count }: Span): Turn[] {
  return Array.from({ length: count }, (_, offset) => corpus.turn(start + offset));
}
