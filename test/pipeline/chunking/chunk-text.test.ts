import { describe, expect, it, vi } from "vitest";
import { chunkText } from "../../../src/pipeline/chunking/chunk-text.js";

/** A word or a CJK character is one token, which makes the sizes below easy to see. */
async function countWords(texts: readonly string[]): Promise<number[]> {
  return texts.map((text) => text.match(/\p{sc=Han}|[^\s\p{sc=Han}]+/gu)?.length ?? 0);
}

async function passages(text: string, maxTokens: number, contentType = ""): Promise<string[]> {
  const chunks = await chunkText(text, { contentType, maxTokens, countTokens: countWords });
  return chunks.map(({ prefix, start, end }) => prefix + text.slice(start, end));
}

async function expectPassages(
  expected: string[],
  separator: string,
  maxTokens: number,
  contentType = "",
): Promise<void> {
  expect(await passages(expected.join(separator), maxTokens, contentType)).toEqual(expected);
}

describe("a short text", () => {
  it("is one trimmed chunk, with no counting when its bytes show that it fits", async () => {
    const countTokens = vi.fn(countWords);
    const chunks = await chunkText("  Ann: hi \n", { contentType: "", maxTokens: 16, countTokens });
    expect(chunks).toEqual([{ start: 2, end: 9, prefix: "" }]);
    expect(countTokens).not.toHaveBeenCalled();
  });

  it("is one empty chunk when it is blank", async () => {
    expect(await passages(" \n ", 8)).toEqual([""]);
  });
});

describe("prose", () => {
  it("keeps paragraphs whole, with any line ending", async () => {
    const paragraphs = ["One two. Three four five.", "Six seven. Eight nine ten."];
    await expectPassages(paragraphs, "\n\n", 8);
    await expectPassages(paragraphs, "\r\n\r\n", 8);
  });

  it("ends sentences at stops, but not in abbreviations or numbers", async () => {
    const sentences = [
      "Ask Dr. J. Lee about it.",
      "Take 2.5 mg, e.g. at noon.",
      'She said "room No. 5 please."',
      "The U.S. office opens at nine!",
    ];
    await expectPassages(sentences, " ", 9);
  });

  it("ends sentences at CJK punctuation", async () => {
    await expectPassages(["仓库明天，盘点库存。", "后天上午，开门营业！"], "", 16);
  });

  it("prefers the end of a sentence to that of a wrapped line", async () => {
    await expectPassages(["One two three\nfour five.", "Six\nseven eight nine ten."], " ", 8);
  });

  it("falls back on clauses, then words, then characters", async () => {
    await expectPassages(["one two three,", "four five six seven eight nine"], " ", 7);
    await expectPassages(["one two three four", "five six seven eight"], " ", 7);
    await expectPassages(["😀".repeat(32), "😀".repeat(32)], "", 4);
  });

  it("keeps a heading with what follows", async () => {
    await expectPassages(["One two three four.", "## Next\n\nFive six seven eight."], "\n\n", 7);
    await expectPassages(["One two three four.", "Next\n----\nFive six seven eight."], "\n\n", 7);
  });

  it("leaves no tiny last chunk", async () => {
    const sentence = "One two three four five six seven eight.";
    expect(await passages(`${sentence} ${sentence}\n\nThanks.`, 16)).toEqual([
      sentence,
      `${sentence}\n\nThanks.`,
    ]);
  });

  it("does not take a stray label for a speaker", async () => {
    const text = "Bake it well.\nIt is easy.\nIngredients: flour and eggs. Add some milk too.";
    expect(await passages(text, 6)).toContain("Add some milk too.");
  });
});

describe("dialogue", () => {
  it("keeps turns whole", async () => {
    await expectPassages(["Ann: Hi.\nBob: Hello there.", "Ann: Good. How are you?"], "\n", 8);
  });

  it("says who is speaking in a chunk that starts inside a turn", async () => {
    const text = "Ann: Tell me all of it.\nBob: The pump failed today. We ordered a part.";
    expect(await passages(text, 6)).toEqual([
      "Ann: Tell me all of it.",
      "Bob: The pump failed today.",
      "Bob: We ordered a part.",
    ]);
  });

  it("finds turns after a title when it is told that the text is a transcript", async () => {
    const text = "Weekly call\nRoom four\nAnn: The pump failed today. We ordered a part.";
    expect((await passages(text, 5, "transcript")).at(-1)).toBe("Ann: We ordered a part.");
  });

  it("credits all of an assistant's Markdown and code to the assistant", async () => {
    const blocks = [
      "# Plan\nDo this first.",
      "Pros: it is very fast.",
      "```yaml\nuser: ann\nport: 80\n```",
    ];
    expect(await passages(`assistant: ${blocks.join("\n\n")}`, 8, "conversation")).toEqual(
      blocks.map((block) => `assistant: ${block}`),
    );
  });
});

describe("code", () => {
  const first = "def first():\n    a = 1\n\n    return a";
  const second = "def second():\n    return 2. + x";

  it("keeps top-level blocks whole", async () => {
    await expectPassages([first, second], "\n\n", 11, "code");
  });

  it("cuts a long block between lines, and sees no speakers or headings", async () => {
    await expectPassages(["name: a. b\n# c d", "size: e. f\nkind: g h"], "\n", 7, "code");
  });

  it("keeps a fenced block whole inside prose", async () => {
    await expectPassages(
      ["Run this one now.", `\`\`\`py\n${first}\n\`\`\``, "Then go and rest."],
      "\n",
      10,
    );
  });
});

it("needs few round trips however long the text is", async () => {
  const text = Array.from({ length: 5000 }, (_, index) => `Crate ${index} left.`).join(" ");
  const countTokens = vi.fn(countWords);
  await chunkText(text, { contentType: "", maxTokens: 128, countTokens });
  expect(countTokens).toHaveBeenCalledTimes(2);
});

it("fails when the tokenizer does not count every text", async () => {
  const options = { contentType: "", maxTokens: 4, countTokens: async () => [] };
  await expect(chunkText("one two three", options)).rejects.toThrow("no count");
});
