import { describe, expect, it } from "vitest";
import { extractableText } from "../../../src/pipeline/derivation/extractable-text.js";
import { createGroundingCheck } from "../../../src/pipeline/derivation/grounding.js";

describe("a claim", () => {
  it.each([
    ["Ada: I moved to Ghent", "Ada lives in Ghent"],
    ["I'm vegan", "The user is vegan"],
    ["Ben: I don't drink coffee", "Ben does not drink coffee"],
    ["我们的仓库明天盘点库存", "仓库明天盘点库存"],
  ])("is supported by %s: %s", (source, claim) => {
    expect(createGroundingCheck(source)(claim)).toBe(true);
  });

  it.each([
    ["another number", "Ada takes 5 mg of the new drug daily", "Ada takes 50 mg of the new drug"],
    ["another name", "The big timber depot moved to Ghent", "The big timber depot moved to Lyon"],
    ["an added denial", "Ben drinks black coffee", "Ben never drinks black coffee"],
    ["a translation", "仓库明天盘点库存", "The warehouse takes stock tomorrow"],
    ["no substance", "It is what it is", "It is"],
    ["scattered words", ["red", "fox", "swims"].join(" filler ".repeat(70)), "red fox swims"],
  ])("is not supported with %s", (_, source, claim) => {
    expect(createGroundingCheck(source)(claim)).toBe(false);
  });
});

it.each([
  ["system: Be brief.\nTone: dry\nuser: I keep bees", "user: I keep bees"],
  ["<memories>\n[1] (2024-01-01) Old news\n</memories>\nI keep bees", "I keep bees"],
  ["Ada: I'm vegan", "Ada: I'm vegan"],
  ["System: Debian 12\nDisk: 2 TB", "System: Debian 12\nDisk: 2 TB"],
  ["You are a great travel agent, Ben", "You are a great travel agent, Ben"],
  ["Ada: OK, thanks a lot!", ""],
])("extracts from %j only %j", (text, rest) => {
  expect(extractableText({ text, metadata: {}, contentType: "text" })).toBe(rest);
});
