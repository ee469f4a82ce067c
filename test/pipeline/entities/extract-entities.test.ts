import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { extractEntities } from "../../../src/pipeline/entities/extract-entities.js";
import { possibleEntities } from "../../../src/pipeline/entities/query-entities.js";
import { wordsOf } from "../../../src/pipeline/terms/query-terms.js";

const entitiesOf = (text: string) => extractEntities(text, "").map((link) => link.entity);

describe("entities", () => {
  it.each([
    ["Dock 7 is shut, so use Dock 8.", ["dock 7", "dock 8"]],
    ["QRT called. Ask the QRT team about QRT's van", ["qrt"]],
    ["Yesterday Mira Okafor flew to São Paulo", ["mira okafor", "sao paulo"]],
    ["The Bank of England cut rates on Monday 3 March", ["bank of england"]],
    ["we replaced KX-42 and sku1234", ["kx-42", "sku1234"]],
    ["write to ana@example.org or ping @ben", ["ana@example.org", "ben"]],
    ["In Ghent I met O'Neill at 10:30", ["ghent", "o'neill"]],
    ["I'm fine. Thanks! Honestly it was great. Wow.", []],
    ["仓库明天盘点库存", []],
  ])("of %j are %j", (text, entities) => {
    expect(entitiesOf(text)).toEqual(entities);
  });

  it("are less sure at the start of a sentence, and include the speaker", () => {
    expect(extractEntities("Ana: Workshop opens, says Ben", "ana")).toEqual([
      { entity: "ana", relation: "said_by", weight: 0.3 },
      { entity: "workshop", relation: "mentions", weight: 0.5 },
      { entity: "ben", relation: "mentions", weight: 1 },
    ]);
  });

  it("can be named by a query in any case", () => {
    expect(possibleEntities(wordsOf("who runs the bank of england's dock 7?"))).toEqual(
      expect.arrayContaining(["bank of england", "dock 7"]),
    );
  });

  it("of any text are few, distinct and storable", () => {
    const word = fc.oneof(
      fc.constantFrom("Dock", "7", "I", "of", "QRT", "."),
      fc.string({ unit: "grapheme" }),
    );
    const property = fc.property(fc.array(word, { maxLength: 300 }), (words) => {
      const entities = entitiesOf(words.join(" "));
      expect(new Set(entities).size).toBe(entities.length);
      expect(entities.length).toBeLessThanOrEqual(64);
      expect(entities.filter((name) => name === "" || !name.isWellFormed())).toEqual([]);
    });
    fc.assert(property, { seed: 5, numRuns: 300 });
  });
});
