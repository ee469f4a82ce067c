import { create } from "@bufbuild/protobuf";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { HitSchema } from "../../../gen/astrocyte/v1/memory_pb.js";
import {
  estimatePromptTokens,
  MIN_ROOM,
  planCompletion,
  roomBeside,
} from "../../../src/pipeline/reflection/window.js";

describe("planCompletion", () => {
  it("always fits the prompt and the answer in the window, with the best memory", () => {
    const cases = fc.record({
      window: fc.integer({ min: 1024, max: 8192 }),
      queryWords: fc.integer({ min: 1, max: 600 }),
      maxAnswerTokens: fc.integer({ min: 1, max: 20_000 }),
      today: fc.integer({ min: 0, max: 40_000 }),
      lengths: fc.array(fc.integer({ min: 1, max: 2000 }), { minLength: 1 }),
    });
    const property = fc.property(cases, ({ window, queryWords, lengths, ...rest }) => {
      const question = { query: "why ".repeat(queryWords) };
      const room = roomBeside(question, window);
      fc.pre(room >= MIN_ROOM);
      const hits = lengths.map((length) => create(HitSchema, { text: "kiln 库\n".repeat(length) }));
      const { request, shown } = planCompletion({ question, hits, room, ...rest });
      expect(estimatePromptTokens(request.messages) + request.maxTokens).toBeLessThanOrEqual(
        window,
      );
      expect(request.maxTokens).toBeLessThanOrEqual(rest.maxAnswerTokens);
      expect(request.maxTokens).toBeGreaterThanOrEqual(
        Math.min(rest.maxAnswerTokens, MIN_ROOM / 2),
      );
      expect(shown).not.toEqual([]);
    });
    fc.assert(property, { seed: 1, numRuns: 200 });
  });
});
