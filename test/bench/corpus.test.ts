import { describe, expect, it } from "vitest";
import { type Span, turnsOf } from "../../bench/speed/corpus/corpus.js";
import { createGeneratedCorpus } from "../../bench/speed/corpus/generated.js";
import { createQueries } from "../../bench/speed/corpus/queries.js";

const VOCABULARY = Array.from({ length: 2_000 }, (_, rank) => `word${rank}`);
const BANK: Span = { start: 0, count: 500 };

const corpusOf = (seed: number) => createGeneratedCorpus(seed, VOCABULARY);
const contentWordsOf = (text: string) => [...text.matchAll(/word\d+/g)].map(([word]) => word);

function ask(seed: number, span: Span, count: number): string[] {
  const nextQuery = createQueries(corpusOf(1), seed);
  return Array.from({ length: count }, () => nextQuery(span));
}

describe("the generated chat", () => {
  const turns = turnsOf(corpusOf(1), BANK);

  it("is the same for a seed, wherever reading starts, and differs for another", () => {
    const span = { start: 300, count: 20 };

    expect(turnsOf(corpusOf(1), span)).toEqual(turns.slice(300, 320));
    expect(corpusOf(2).turn(300).content).not.toBe(turns[300]?.content);
  });

  it("has turns of about 25 words, which a server cannot skip as duplicates", () => {
    const texts = turns.map(({ content }) => content);
    const meanWords = texts.join(" ").split(" ").length / texts.length;

    expect(meanWords).toBeGreaterThan(22);
    expect(meanWords).toBeLessThan(29);
    expect(new Set(texts).size).toBe(texts.length);
  });

  it("moves forward in time, with two speakers in each session", () => {
    const times = turns.map(({ occurredAtMs }) => occurredAtMs);
    const sessions = new Set(turns.map(({ sessionId }) => sessionId));
    const voices = new Set(turns.map((turn) => `${turn.sessionId} ${turn.content.split(":")[0]}`));

    expect(times).toEqual([...new Set(times)].sort((first, second) => first - second));
    expect(sessions.size).toBeGreaterThan(10);
    expect(voices.size).toBe(2 * sessions.size);
  });
});

describe("the queries", () => {
  it("are the same for a seed, and differ for another", () => {
    expect(ask(1, BANK, 20)).toEqual(ask(1, BANK, 20));
    expect(ask(2, BANK, 20)).not.toEqual(ask(1, BANK, 20));
  });

  it.each([1, 500])("never repeat, even about a bank of %d", (count) => {
    const queries = ask(1, { start: 0, count }, 1_000);

    expect(new Set(queries.map((query) => query.toLowerCase())).size).toBe(1_000);
  });

  it("take their words from one turn of the bank that they are asked of", () => {
    const span = { start: 4_000, count: 20 };
    const said = turnsOf(corpusOf(1), span).map(({ content }) => contentWordsOf(content));
    const isAboutATurn = (words: string[]) =>
      words.length > 0 && said.some((turn) => words.every((word) => turn.includes(word)));

    expect(ask(1, span, 50).filter((query) => !isAboutATurn(contentWordsOf(query)))).toEqual([]);
  });
});
