import { type EntryAttributes, matchesFilter, type ScoredId } from "../../spi/index-entry.js";
import type { KeywordEntry, KeywordQuery } from "../../spi/keyword-store.js";
import { termSaturation } from "../../text/bm25.js";

/** Postings of removed entries are swept out when they make up this share of the slots. */
const SWEEP_SHARE = 0.25;

interface Entry {
  readonly id: string;
  readonly attributes: EntryAttributes;
}

/** One bank's terms, searched by BM25. */
export interface InvertedIndex {
  upsert(entry: KeywordEntry): void;
  remove(id: string): void;
  search(query: KeywordQuery): ScoredId[];
}

/** Puts `found` in its place in `best`, which is sorted and stays within `limit`. */
function insertRanked(best: ScoredId[], found: ScoredId, limit: number): void {
  best.splice(best.findLastIndex((other) => other.score >= found.score) + 1, 0, found);
  best.length = Math.min(best.length, limit);
}

export function createInvertedIndex(): InvertedIndex {
  const slotById = new Map<string, number>();
  let slots: (Entry | undefined)[] = [];
  /** The number of terms in each slot. It is apart from the entries, so that scoring reads none of them. */
  let lengths: number[] = [];
  /** For each term, a slot and a count in turn. Flat lists of small integers take least memory. */
  const postings = new Map<string, number[]>();
  let totalLength = 0;

  function sweep(): void {
    const live = slots.filter((entry) => entry !== undefined);
    for (const [slot, entry] of live.entries()) {
      slotById.set(entry.id, slot);
    }
    const newSlots = slots.map((entry) => entry && slotById.get(entry.id));
    for (const [term, list] of postings) {
      const kept: number[] = [];
      for (let index = 0; index < list.length; index += 2) {
        const slot = newSlots[list[index] ?? 0];
        if (slot !== undefined) {
          kept.push(slot, list[index + 1] ?? 0);
        }
      }
      if (kept.length === 0) {
        postings.delete(term);
      } else {
        postings.set(term, kept);
      }
    }
    lengths = lengths.filter((_, slot) => slots[slot] !== undefined);
    slots = live;
  }

  function remove(id: string): void {
    const slot = slotById.get(id);
    if (slot === undefined) {
      return;
    }
    totalLength -= lengths[slot] ?? 0;
    slots[slot] = undefined;
    slotById.delete(id);
    if (slots.length - slotById.size > slots.length * SWEEP_SHARE) {
      sweep();
    }
  }

  function upsert({ id, attributes, terms }: KeywordEntry): void {
    remove(id);
    const slot = slots.length;
    slots.push({ id, attributes });
    lengths.push(terms.length);
    slotById.set(id, slot);
    totalLength += terms.length;
    for (const term of terms) {
      const list = postings.get(term);
      if (list === undefined) {
        postings.set(term, [slot, 1]);
      } else if (list[list.length - 2] === slot) {
        list[list.length - 1] = (list.at(-1) ?? 0) + 1;
      } else {
        list.push(slot, 1);
      }
    }
  }

  function search({ terms, filter, limit }: KeywordQuery): ScoredId[] {
    const averageLength = totalLength / slotById.size;
    const scores = new Float32Array(slots.length);
    for (const { term, weight } of terms) {
      const list = postings.get(term) ?? [];
      for (let index = 0; index < list.length; index += 2) {
        const slot = list[index] ?? 0;
        const relativeLength = (lengths[slot] ?? 0) / averageLength;
        const score = weight * termSaturation(list[index + 1] ?? 0, relativeLength);
        scores[slot] = (scores[slot] ?? 0) + score;
      }
    }
    const best: ScoredId[] = [];
    let floor = 0;
    // Newest first, so that of entries with equal scores the latest are kept.
    for (let slot = slots.length - 1; slot >= 0; slot--) {
      const score = scores[slot] ?? 0;
      const entry = score > floor ? slots[slot] : undefined;
      if (entry !== undefined && matchesFilter(entry.attributes, filter)) {
        insertRanked(best, { id: entry.id, score }, limit);
        floor = best[limit - 1]?.score ?? 0;
      }
    }
    return best;
  }

  return { upsert, remove, search };
}
