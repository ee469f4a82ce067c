import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { analyze, countTerm } from "../../../src/pipeline/terms/analyze.js";
import { findQueryTerms } from "../../../src/pipeline/terms/query-terms.js";

const queryTerms = (query: string) => findQueryTerms(query).map(({ term }) => term);

describe("terms", () => {
  it.each([
    ["She bought Ana’s paintings", "she buy ana paint"],
    ["KX-42 kx42", "kx42 kx 42 kx42 kx 42"],
    ["5mg v1.20", "5mg 5 mg v1.20 v 1 20"],
    ["C++ C# C", "c++ c# c"],
    ["well-known", "well know"],
    ["doesn't", "doesn't"],
    ["Crème Straße ŁÓDŹ", "creme strass lodz"],
    ["ＡＢＣ ﬁsh", "abc fish"],
    ["库存abc", "库 存 库存 abc"],
    ["हिन्दी भाषा", "हिन्दी भाषा"],
    ["ok ❤️", "ok ❤"],
    ['" ( * ^', ""],
  ])("of %j are %j", (text, terms) => {
    expect(analyze(text).join(" ")).toBe(terms);
  });

  it("of a query leave out stop words, unless there is nothing else", () => {
    expect(queryTerms("What is the price of the van?")).toEqual(["price", "van"]);
    expect(queryTerms("The Who")).toEqual(["the", "who"]);
  });

  it("of any text can be stored, counted, and found by that text as a query", () => {
    const property = fc.property(fc.string({ unit: "grapheme", maxLength: 80 }), (text) => {
      const terms = analyze(text);
      expect(terms.filter((term) => /^$|^@|[\s\0]/.test(term) || !term.isWellFormed())).toEqual([]);
      for (const term of queryTerms(text)) {
        const count = terms.filter((other) => other === term).length;
        expect(count).toBeGreaterThan(0);
        expect(countTerm(terms.join(" "), term)).toBe(count);
      }
    });
    fc.assert(property, { seed: 3, numRuns: 1000 });
  });
});
