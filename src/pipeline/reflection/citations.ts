import type { Hit } from "../../../gen/astrocyte/v1/memory_pb.js";

/** Models asked for `[1]` also write `[1, 2]`, `[1-3]`, `[^1]` and, in CJK text, `【1】`. */
const CITATION = /[[【［]\^?([\d\s,;，、–-]{1,100})[\]】］]/g;
const NUMBER_OR_RANGE = /(\d+)(?:\s*[–-]\s*(\d+))?/g;
/** A date in brackets would read as a range and a number. */
const ISO_DATE = /\d{4}-\d\d-\d\d/g;

/** Copies hits, giving each the number that it has in a context block. */
export function numberHits(hits: readonly Hit[]): Hit[] {
  return hits.map((hit, index) => ({ ...hit, citation: index + 1 }));
}

function citedNumbers(answer: string, highest: number): Set<number> {
  const numbers = new Set<number>();
  for (const [, list = ""] of answer.matchAll(CITATION)) {
    for (const [, first, last = first] of list.matchAll(NUMBER_OR_RANGE)) {
      // A range that runs past the last memory is something else, such as a span of years.
      const end = Number(last) <= highest ? Number(last) : 0;
      for (let number = Number(first); number <= end; number++) {
        numbers.add(number);
      }
    }
  }
  return numbers;
}

/** The memories that an answer cites, best first. Numbers that match none are passed over. */
export function findCited(answer: string, shown: readonly Hit[]): Hit[] {
  const numbers = citedNumbers(answer.replace(ISO_DATE, ""), shown.length);
  return numberHits(shown).filter((hit) => numbers.has(hit.citation));
}
