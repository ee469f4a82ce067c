import { create } from "@bufbuild/protobuf";
import { describe, expect, it } from "vitest";
import { RetainItemSchema } from "../../gen/astrocyte/v1/memory_service_pb.js";
import { checkContent } from "../../src/memory/validation/content.js";
import { draftMemory } from "../../src/pipeline/draft.js";
import { gistKeyOf } from "../../src/pipeline/duplicates.js";

const keyOf = (content: string) =>
  gistKeyOf(draftMemory(checkContent(create(RetainItemSchema, { content })), 0));

describe("the gist of a text", () => {
  it.each([
    ["The user prefers dark mode.", "User prefers dark-mode"],
    ["The shop isn't open", "The shop is not open"],
    ["I'm sure we can't go", "I am sure we cannot go"],
    ["On Mondays, Ana really works late", "On Mondays Ana works late"],
  ])("joins %j and %j", (first, second) => {
    expect(keyOf(first)).toBe(keyOf(second));
  });

  it.each([
    ["Take 5 mg", "Take 50 mg"],
    ["Take 5 mg", "Take 5 Mg"],
    ["It is -5 outside", "It is 5 outside"],
    ["Rooms 1, 200", "Rooms 1 200"],
    ["The shop is open", "The shop is not open"],
    ["The shop is open", "The shop is open?"],
    ["The shop is open", "The shop was open"],
    ["Ana owes Ben", "Ben owes Ana"],
    ["Close the left valve", "Close the right valve"],
    ["Take it before lunch", "Take it after lunch"],
    ["Take vitamin A daily", "Take vitamin daily"],
    ["Meet on Monday", "Meet on Tuesday"],
    ["No, call Ben", "No call Ben"],
    ["Keep x < y", "Keep x > y"],
    ["店は開いている", "店は開いていない"],
  ])("keeps %j and %j apart", (first, second) => {
    expect(keyOf(first)).not.toBe(keyOf(second));
  });
});
