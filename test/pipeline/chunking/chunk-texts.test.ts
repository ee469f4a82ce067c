import { expect, it } from "vitest";
import { chunkText } from "../../../src/pipeline/chunking/chunk-text.js";
import { chunkTexts } from "../../../src/pipeline/chunking/chunk-texts.js";

function setUp() {
  const trips: string[][] = [];
  async function countTokens(texts: readonly string[]) {
    trips.push([...texts]);
    return texts.map((text) => text.split(/\s+/).length);
  }
  return { trips, options: { maxTokens: 8, countTokens } };
}

it("asks the tokenizer once about all the texts that may fit whole", async () => {
  const { trips, options } = setUp();
  const texts = ["Hi", " The boat is red. ", "Ada lives in Ghent."];
  await chunkTexts(
    texts.map((text) => ({ text, contentType: "text" })),
    options,
  );
  expect(trips).toEqual([["The boat is red.", "Ada lives in Ghent."]]);
});

it("cuts each text as it would be cut alone", async () => {
  const { options } = setUp();
  const texts = ["", "Short.", "One two three four five. ".repeat(3), "Far too long. ".repeat(40)];
  const alone = texts.map((text) => chunkText(text, { ...options, contentType: "text" }));
  const together = await chunkTexts(
    texts.map((text) => ({ text, contentType: "text" })),
    options,
  );
  expect(together).toEqual(await Promise.all(alone));
  expect(together.map((chunks) => chunks.length > 1)).toEqual([false, false, true, true]);
});
