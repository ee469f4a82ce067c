import { describe, expect, it } from "vitest";
import { createReasoningFilter } from "../../../src/providers/endpoint/reasoning-filter.js";

function filterAll(pieces: string[]): string {
  const filter = createReasoningFilter();
  return pieces.map((piece) => filter.push(piece)).join("") + filter.flush();
}

describe("the reasoning filter", () => {
  it.each([
    ["\n<think>Is 1 < 2?</think>\n\nYes [1].", "Yes [1]."],
    ["<think>a</think> <think>b</think>Yes", "Yes"],
    ["<think>never finished", ""],
    ["</think>Yes", "Yes"],
    ["<thing> is a tag", "<thing> is a tag"],
    ["Ada wrote <think> there", "Ada wrote <think> there"],
    ["<", "<"],
    ['{"tag": "</think>"}', '{"tag": "</think>"}'],
    ['<think>a</think>\n{"tag": "</think>"}', '{"tag": "</think>"}'],
  ])("turns %j into %j wherever it is split", (reply, answer) => {
    expect(filterAll([...reply])).toBe(answer);
    for (let cut = 0; cut <= reply.length; cut++) {
      expect(filterAll([reply.slice(0, cut), reply.slice(cut)])).toBe(answer);
    }
  });

  it("needs no opening tag in a reply that comes whole", () => {
    expect(filterAll(["Let me see.</think>Yes"])).toBe("Yes");
  });
});
