import fc from "fast-check";
import { expect, it } from "vitest";
import { priorsOf } from "../../../src/pipeline/ranking/turn-priors.js";
import { createBankCopy } from "../../../src/pipeline/records/bank-copy.js";
import { STILL_CURRENT } from "../../../src/spi/index-entry.js";

function recordOf(sessionId: string, turn: number, words: string[], angle: number) {
  const id = `${sessionId} ${turn}`;
  const text = words.join(" ");
  const vectors = [Float32Array.of(Math.cos(angle), Math.sin(angle))];
  const lists = { tags: [], links: [], dates: [], metadataTokens: [] };
  const content = { text, terms: text, termCount: words.length, embedding: { vectors } };
  return { ...lists, ...content, id, memoryId: id, sessionId, turn, validUntil: STILL_CURRENT };
}

it("gives each turn the neighbours and priors of a fresh copy, after any changes", async () => {
  const change = fc.record({
    sessionId: fc.constantFrom("a", "b"),
    turn: fc.nat(6),
    words: fc.option(fc.subarray(["oak", "elm", "ash", "yew"]), { freq: 3 }),
    angle: fc.nat(6),
  });
  const property = fc.asyncProperty(fc.array(change, { size: "medium" }), async (changes) => {
    const copy = createBankCopy();
    const kept = new Map<string, ReturnType<typeof recordOf>>();
    for (const { sessionId, turn, words, angle } of changes) {
      const record = recordOf(sessionId, turn, words ?? [], angle);
      if (words === null) {
        copy.remove(record.id);
        kept.delete(record.id);
      } else {
        copy.add(record);
        kept.set(record.id, record);
      }
    }
    const fresh = createBankCopy();
    for (const record of [...kept.values()].sort((left, right) => left.turn - right.turn)) {
      fresh.add(record);
    }

    const profiles = await copy.versions([...kept.keys()]);
    expect(profiles.map(priorsOf)).toEqual((await fresh.versions([...kept.keys()])).map(priorsOf));
    for (const { record, beforePrevious, previous, next } of profiles) {
      const near = (offset: number) =>
        record.turn === 0 || record.turn + offset < 1
          ? undefined
          : kept.get(`${record.sessionId} ${record.turn + offset}`);
      expect([beforePrevious?.record, previous?.record, next?.record]).toEqual(
        [-2, -1, 1].map(near),
      );
    }
  });
  await fc.assert(property, { seed: 3, numRuns: 200 });
});
