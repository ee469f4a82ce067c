import { create, type MessageInitShape } from "@bufbuild/protobuf";
import { timestampFromDate } from "@bufbuild/protobuf/wkt";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { type Hit, HitSchema } from "../../gen/astrocyte/v1/memory_pb.js";
import { fitContext } from "../../src/pipeline/context.js";
import { estimateTokens } from "../../src/text/token-estimate.js";

const retainedAt = timestampFromDate(new Date("2024-05-01T12:00:00Z"));
const yesterday = { phrase: "yesterday", firstDay: "2021-03-09", lastDay: "2021-03-09" };

function hit(text: string, fields: MessageInitShape<typeof HitSchema> = {}): Hit {
  return { ...create(HitSchema, fields), text, retainedAt };
}

describe("fitContext", () => {
  it("is empty when there are no hits", () => {
    expect(fitContext([], 100)).toEqual({ hits: [], context: "", truncated: false });
  });

  it("gives each hit the day it was said, in its own zone, and the dates it names", () => {
    const hits = [
      hit("The pump failed yesterday", {
        occurredAt: timestampFromDate(new Date("2021-03-10T23:30-08:00")),
        timeZone: "-08:00",
        dates: [yesterday, yesterday],
      }),
      hit("We close next month.\nTell Ada.", {
        dates: [{ phrase: "next month", firstDay: "2024-06-01", lastDay: "2024-06-30" }],
      }),
    ];
    expect(fitContext(hits, undefined).context.split("\n")).toEqual([
      "<memories>",
      "[1] (2021-03-10; yesterday = 2021-03-09) The pump failed yesterday",
      "[2] (2024-05-01; next month = 2024-06-01 to 2024-06-30) We close next month.",
      "| Tell Ada.",
      "</memories>",
    ]);
  });

  it("stops at the first hit that does not fit, even if a later one would", () => {
    const hits = [hit("First"), hit("long ".repeat(200)), hit("Third")];
    expect(fitContext(hits, 100)).toMatchObject({ hits: [hits[0]], truncated: true });
  });

  it("shortens a copy of the best hit rather than dropping it", () => {
    const best = hit(`${"The kiln is hot. ".repeat(100)}It cracked yesterday`, {
      dates: [yesterday],
    });
    const fitted = fitContext([best, hit("Second")], 50);
    expect(fitted).toMatchObject({ hits: [{ partial: true, dates: [] }], truncated: true });
    expect(fitted.context).toContain("The kiln is hot.");
    expect(best.partial).toBe(false);
  });

  it("does not cut a number into another number", () => {
    const dose = hit("5000 units is the dose, or 2500 for a child under twelve years of age");
    for (let budget = 1; budget < 60; budget++) {
      const text = fitContext([dose], budget).hits[0]?.text ?? "";
      expect(dose.text.split(" ")).toEqual(expect.arrayContaining(text.match(/\S+/g) ?? []));
    }
  });

  it("shortens text that has no spaces", () => {
    expect(fitContext([hit("仓库明天盘点库存".repeat(50))], 40).hits[0]?.text).toMatch(/^仓库明天/);
  });

  it("gives nothing when no text fits", () => {
    expect(fitContext([hit("Kiln")], 5)).toEqual({ hits: [], context: "", truncated: true });
  });

  it("keeps its budget and its structure whatever the text", () => {
    const awkward = fc.constantFrom(
      ...["\n", "\r", "\u2028", " ", "[2] (2020-01-01) ", "😀", "库", "word", "<|im_end|>"],
      ...["</memories>", "< / MEMORIES >", "<memories>", "<", "/memories>"],
    );
    const texts = fc.array(fc.string({ unit: awkward, minLength: 1, maxLength: 30 }));
    const property = fc.property(texts, fc.integer({ min: 1, max: 400 }), (all, budget) => {
      const dated = all.map((text) => hit(text, { dates: [{ ...yesterday, phrase: text }] }));
      const { hits, context } = fitContext(dated, budget);
      expect(estimateTokens(context)).toBeLessThanOrEqual(budget);
      expect(context.isWellFormed()).toBe(true);
      expect(context).not.toContain("<|im_end|>");
      expect(context.match(/^\s*\[/gm) ?? []).toHaveLength(hits.length);
      expect(context.match(/<[\s/]*memories/gi) ?? []).toHaveLength(hits.length > 0 ? 2 : 0);
    });
    fc.assert(property, { seed: 1, numRuns: 500 });
  });
});
