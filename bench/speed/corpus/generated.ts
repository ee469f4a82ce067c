import type { Corpus, Span, Turn } from "./corpus.js";
import {
  FUNCTION_WORDS,
  PLACES,
  QUESTION_OPENINGS,
  QUESTIONS,
  SPEAKERS,
  STATEMENT_OPENINGS,
  TIME_PHRASES,
} from "./phrases.js";
import { createRandom, pickZipf, type Random } from "./random.js";

/** Every so many turns are cut into two sessions, of at least `shortest`. */
const SESSION_PAIR = { turns: 48, shortest: 8 };
const START_MS = Date.parse("2020-01-06T08:00:00Z");
const SESSION_INTERVAL_MS = 8 * 3_600_000;
const TURN_INTERVAL_MS = 40_000;
const TOPIC_WORDS = 12;

/** A log-normal length, whose mean comes to about 25 words with the speaker and the openings. */
const WORDS = { median: 17.5, spread: 0.7, most: 300 };
const SENTENCE_WORDS = { fewest: 5, most: 16 };
const ZIPF_OFFSET = { content: 12, fixed: 3 };
const CHANCE = {
  functionWord: 0.45,
  topicWord: 0.25,
  name: 0.015,
  comma: 0.05,
  timePhrase: 0.06,
  endsInQuestion: 0.3,
};

const MONTH = new Intl.DateTimeFormat("en", { month: "long", year: "numeric", timeZone: "UTC" });

interface Session {
  readonly number: number;
  readonly firstTurn: number;
  readonly speakers: readonly [string, string];
  readonly topic: readonly string[];
}

interface Utterance {
  readonly turn: Turn;
  readonly speaker: string;
  readonly contentWords: readonly string[];
}

/** Chat with the statistics of the real thing, and no meaning. `vocabulary` is commonest first. */
export function createGeneratedCorpus(seed: number, vocabulary: readonly string[]): Corpus {
  function sessionOf(index: number): Session {
    const { turns, shortest } = SESSION_PAIR;
    const pair = Math.floor(index / turns);
    const cut = shortest + createRandom(seed, "cut", pair).below(turns - 2 * shortest + 1);
    const isSecond = index % turns >= cut;
    const number = 2 * pair + Number(isSecond);
    const random = createRandom(seed, "session", number);
    const first = pickZipf(SPEAKERS, 1, random);
    const others = SPEAKERS.filter((speaker) => speaker !== first);
    return {
      number,
      firstTurn: pair * turns + (isSecond ? cut : 0),
      speakers: [first, pickZipf(others, 1, random)],
      topic: Array.from({ length: TOPIC_WORDS }, () => random.pick(vocabulary)),
    };
  }

  function utter(index: number): Utterance {
    const session = sessionOf(index);
    const random = createRandom(seed, "turn", index);
    const contentWords: string[] = [];

    function contentWord(): string {
      const word = random.chance(CHANCE.topicWord)
        ? random.pick(session.topic)
        : pickZipf(vocabulary, ZIPF_OFFSET.content, random);
      contentWords.push(word);
      return word;
    }

    function innerWord(): string {
      if (random.chance(CHANCE.name)) {
        return random.pick([...PLACES, ...SPEAKERS]);
      }
      if (random.chance(CHANCE.functionWord)) {
        return pickZipf(FUNCTION_WORDS, ZIPF_OFFSET.fixed, random);
      }
      return contentWord() + (random.chance(CHANCE.comma) ? "," : "");
    }

    function sentence(length: number, isQuestion: boolean): string {
      const openings = isQuestion ? QUESTION_OPENINGS : STATEMENT_OPENINGS;
      const words = [pickZipf(openings, ZIPF_OFFSET.fixed, random)];
      words.push(...Array.from({ length: length - 1 }, innerWord), contentWord());
      if (random.chance(CHANCE.timePhrase)) {
        words.push(random.pick(TIME_PHRASES));
      }
      return words.join(" ") + (isQuestion ? "?" : random.pick([".", ".", "!"]));
    }

    const drawn = Math.round(WORDS.median * Math.exp(WORDS.spread * random.normal()));
    const sentences: string[] = [];
    let left = Math.min(Math.max(drawn - 1, 1), WORDS.most);
    while (left > 0) {
      const { fewest, most } = SENTENCE_WORDS;
      const length = Math.min(left, fewest + random.below(most - fewest + 1));
      left -= length;
      sentences.push(sentence(length, left === 0 && random.chance(CHANCE.endsInQuestion)));
    }

    const position = index - session.firstTurn;
    const speaker = position % 2 === 0 ? session.speakers[0] : session.speakers[1];
    const turn = {
      index,
      content: `${speaker}: ${sentences.join(" ")}`,
      sessionId: `session-${session.number}`,
      occurredAtMs: START_MS + session.number * SESSION_INTERVAL_MS + position * TURN_INTERVAL_MS,
    };
    return { turn, speaker, contentWords };
  }

  function question(span: Span, random: Random, attempt: number): string {
    const { turn, speaker, contentWords } = utter(span.start + random.below(span.count));
    const wordCount = 2 + random.below(3) + attempt;
    const words = new Set(Array.from({ length: wordCount }, () => random.pick(contentWords)));
    // Only a tiny bank runs out of questions made of its own words.
    if (attempt > 2) {
      words.add(random.pick(vocabulary));
    }
    return random
      .pick(QUESTIONS)
      .replace("{who}", speaker)
      .replace("{what}", [...words].join(" "))
      .replace("{month}", MONTH.format(turn.occurredAtMs));
  }

  return {
    description: `generated chat, seed ${seed}`,
    turn: (index) => utter(index).turn,
    question,
  };
}
