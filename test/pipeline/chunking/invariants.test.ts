import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { type ChunkTextOptions, chunkText } from "../../../src/pipeline/chunking/chunk-text.js";
import { loadTokenizer } from "../../../src/providers/onnx/tokenizer.js";
import { estimateTokens } from "../../../src/text/token-estimate.js";
import { modelFolder } from "../../support/model.js";

const tokenizer = await loadTokenizer(join(await modelFolder(), "tokenizer.json"));

const COUNTERS: Record<string, (text: string) => number> = {
  "the real tokenizer": tokenizer.count,
  "the estimate": estimateTokens,
  "a tokenizer that charges for every byte": (text) => Buffer.byteLength(text),
};

const FRAGMENTS = [
  ...[" ", " ", "\n", "\n\n", "\r\n", "\t", "\u00a0", "\u2028", "\ufeff", " ".repeat(40)],
  ...["word", "unbelievably", "Dr.", "3.14", ". ", "! ", ", ", "。", "库存", "한국어", "e\u0301"],
  ...["\nAnn: ", "\nassistant: ", "\nuser:\n", "\nMary Jane Wolfeschlegelstein: ", "[SEP]"],
  ...["\n# ", "\n- ", "\n```\n", "\n---\n", "😀", "👩‍👩‍👧", "\u200b", "x9".repeat(70)],
];

async function expectSoundChunks(text: string, options: ChunkTextOptions): Promise<void> {
  const chunks = await chunkText(text, options);
  const bodies = chunks.map(({ start, end }) => text.slice(start, end));
  const gaps = [...chunks, { start: text.length }].map(({ start }, index) => {
    const previousEnd = chunks[index - 1]?.end ?? 0;
    return start < previousEnd ? "overlap" : text.slice(previousEnd, start).trim();
  });
  const counts = await options.countTokens(
    chunks.map(({ prefix }, index) => prefix + bodies[index]),
  );
  expect(chunks.length).toBeGreaterThan(0);
  expect(gaps.join("")).toBe("");
  expect(bodies.filter((body) => body !== body.trim() || !body.isWellFormed())).toEqual([]);
  expect(bodies.includes("")).toBe(text.trim() === "");
  expect(counts.filter((count) => count > options.maxTokens)).toEqual([]);
}

describe.each(Object.entries(COUNTERS))("with %s", (_, count) => {
  it("chunks fit, are trimmed and in order, and leave nothing out", async () => {
    const fragment = fc.oneof(
      { arbitrary: fc.constantFrom(...FRAGMENTS), weight: 9 },
      { arbitrary: fc.string({ unit: "binary" }), weight: 1 },
    );
    const property = fc.asyncProperty(
      fc.array(fragment, { maxLength: 200, size: "max" }),
      fc.constantFrom("", "conversation", "code"),
      fc.integer({ min: 4, max: 128 }),
      (fragments, contentType, maxTokens) =>
        expectSoundChunks(fragments.join(""), {
          contentType,
          maxTokens,
          countTokens: async (texts) => texts.map(count),
        }),
    );
    await fc.assert(property, { seed: 3, numRuns: 300 });
  });
});

// Anything quadratic in these would outlast the runner's time limit.
it.each([
  "x",
  ".",
  "Dr. ",
  "# heading\n",
  "Ann: hello\n",
  "`",
  "库",
  "😀",
  "\u0301\u0323",
  " ",
  "\n",
])("chunks 512 KB of %j", async (unit) => {
  const text = `a${unit.repeat((512 * 1024) / Buffer.byteLength(unit))}z`;
  const countTokens = async (texts: readonly string[]): Promise<number[]> =>
    texts.map(estimateTokens);
  await expectSoundChunks(text, { contentType: "", maxTokens: 128, countTokens });
});

it("lets other work run while it chunks a long text", async () => {
  const countTokens = async (texts: readonly string[]): Promise<number[]> =>
    texts.map(estimateTokens);
  const text = "One more sentence. ".repeat(5000);
  const otherWork = new Promise((resolve) => setImmediate(resolve, "other work"));
  const chunking = chunkText(text, { contentType: "", maxTokens: 128, countTokens });
  expect(await Promise.race([chunking, otherWork])).toBe("other work");
  await chunking;
});
