import assert from "node:assert";
import { CommandError } from "../../../src/cli/command-error.js";
import type { Bank } from "../../../src/cli/eval/bank.js";
import type { Corpus, Span, Turn } from "./corpus.js";
import type { Random } from "./random.js";

/** Each repeat is said a year before the last, on the same days of the week. */
const REPEAT_SHIFT_MS = -364 * 86_400_000;
const UNDATED_START_MS = Date.parse("2023-01-02T08:00:00Z");
const UNDATED_INTERVAL_MS = 60_000;
/** Draws among the questions as written, before words are added to make one new. */
const PLAIN_ATTEMPTS = 20;

interface PlacedQuestion {
  readonly query: string;
  /** The index of its first evidence. */
  readonly about: number;
}

/** The banks' turns end to end, and then again under other sessions and dates. */
export function createConversationCorpus(banks: readonly Bank[]): Corpus {
  const turns: Turn[] = [];
  const questions: PlacedQuestion[] = [];
  for (const [bankNumber, bank] of banks.entries()) {
    const indexes = new Map<string, number>();
    for (const { id, content, sessionId = "", occurredAt } of bank.memories) {
      const index = turns.length;
      const occurredAtMs = occurredAt?.startMs ?? UNDATED_START_MS + index * UNDATED_INTERVAL_MS;
      indexes.set(id, index);
      turns.push({ index, content, sessionId: `${bankNumber}/${sessionId}`, occurredAtMs });
    }
    for (const { query, evidence } of bank.questions) {
      const about = indexes.get(evidence[0] ?? "");
      if (about !== undefined) {
        questions.push({ query, about });
      }
    }
  }
  if (questions.length === 0) {
    throw new CommandError("--conversations: the files hold no question with evidence");
  }

  function turn(index: number): Turn {
    const original = turns[index % turns.length];
    assert(original);
    const repeat = Math.floor(index / turns.length);
    return {
      index,
      content: original.content,
      sessionId: `${repeat}/${original.sessionId}`,
      occurredAtMs: original.occurredAtMs + repeat * REPEAT_SHIFT_MS,
    };
  }

  function wordsFrom(index: number, count: number, random: Random): string {
    const words = turn(index).content.match(/[\p{L}\p{N}]+/gu) ?? ["that"];
    return Array.from({ length: count }, () => random.pick(words)).join(" ");
  }

  const questionsBySpan = new Map<string, PlacedQuestion[]>();

  function questionsIn({ start, count }: Span): PlacedQuestion[] {
    const key = `${start}+${count}`;
    const offsetOf = (index: number): number =>
      (index - (start % turns.length) + turns.length) % turns.length;
    const found =
      questionsBySpan.get(key) ?? questions.filter(({ about }) => offsetOf(about) < count);
    questionsBySpan.set(key, found);
    return found;
  }

  function question(span: Span, random: Random, attempt: number): string {
    const candidates = questionsIn(span);
    if (candidates.length === 0) {
      const index = span.start + random.below(span.count);
      return `What was said about ${wordsFrom(index, 5 + attempt, random)}?`;
    }
    const { query, about } = random.pick(candidates);
    const addedWords = attempt + 1 - PLAIN_ATTEMPTS;
    return addedWords > 0 ? `${query} (${wordsFrom(about, addedWords, random)})` : query;
  }

  const counts = `${turns.length} turns and ${questions.length} questions`;
  return {
    description: `${counts} from ${banks.map((bank) => bank.name).join(", ")}`,
    turn,
    question,
  };
}
